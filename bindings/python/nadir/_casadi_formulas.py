"""A problem of CasADi's as a Model, from the scalar instructions of its expanded function."""

import operator
from collections.abc import Callable
from typing import Any

import casadi
import numpy as np

from nadir import _core
from nadir._core import binary, if_else, unary
from nadir._model import Model
from nadir._types import Floats
from nadir._ufuncs import UNARY


def _truth(test: Callable[..., Any]) -> Callable[..., Any]:
    """In CasADi a test gives the number 1 or 0."""
    return lambda *operands: if_else(test(*operands), 1.0, 0.0)


def _holds(a: Any) -> Any:
    return _core.not_equal(a, 0.0)


def _copy_sign(a: Any, b: Any) -> Any:
    return if_else(_core.less(b, 0.0), -1.0, 1.0) * unary.fabs(a)


_ANGULAR = ("cos", "cosh", "sin", "sinh", "tan", "tanh")
_SAME_NAME = (*_ANGULAR, "ceil", "erf", "exp", "expm1", "fabs", "floor", "log", "log1p", "sqrt")

_ONE_OPERAND: dict[int, Callable[..., Any]] = {
    **{getattr(casadi, f"OP_{name.upper()}"): UNARY[name] for name in _SAME_NAME},
    **{getattr(casadi, f"OP_A{name.upper()}"): UNARY[f"arc{name}"] for name in _ANGULAR},
    casadi.OP_ASSIGN: operator.pos,
    casadi.OP_INV: UNARY["reciprocal"],
    casadi.OP_NEG: operator.neg,
    casadi.OP_NOT: _truth(lambda a: ~_holds(a)),
    casadi.OP_SIGN: UNARY["sign"],
    casadi.OP_SQ: UNARY["square"],
    casadi.OP_TWICE: lambda a: 2.0 * a,
}

_TWO_OPERANDS: dict[int, Callable[..., Any]] = {
    casadi.OP_ADD: operator.add,
    casadi.OP_AND: _truth(lambda a, b: _holds(a) & _holds(b)),
    casadi.OP_ATAN2: binary.arctan2,
    casadi.OP_CONSTPOW: binary.power,
    casadi.OP_COPYSIGN: _copy_sign,
    casadi.OP_DIV: operator.truediv,
    casadi.OP_EQ: _truth(_core.equal),
    casadi.OP_FMAX: binary.maximum,
    casadi.OP_FMIN: binary.minimum,
    casadi.OP_FMOD: binary.fmod,
    casadi.OP_HYPOT: binary.hypot,
    casadi.OP_IF_ELSE_ZERO: lambda test, a: if_else(_holds(test), a, 0.0),
    casadi.OP_LE: _truth(_core.less_equal),
    casadi.OP_LT: _truth(_core.less),
    casadi.OP_MUL: operator.mul,
    casadi.OP_NE: _truth(_core.not_equal),
    casadi.OP_OR: _truth(lambda a, b: _holds(a) | _holds(b)),
    casadi.OP_POW: binary.power,
    casadi.OP_SUB: operator.sub,
}


class NoFormulaError(Exception):
    """The problem has a part that only CasADi can evaluate, such as an integrator."""


def expanded(function: Any) -> Any:
    if function.is_a("SXFunction"):
        return function
    try:
        return function.expand()
    except RuntimeError as error:
        raise NoFormulaError from error


def _run(function: Any, inputs: list[list[Any]]) -> list[list[Any]]:
    """Carries out the instructions on formulas. They read and write the slots of a work vector."""
    outputs: list[list[Any]] = [[0.0] * function.nnz_out(k) for k in range(function.n_out())]
    work: list[Any] = [0.0] * function.sz_w()
    for k in range(function.n_instructions()):
        code = function.instruction_id(k)
        sources, targets = function.instruction_input(k), function.instruction_output(k)
        if code in _TWO_OPERANDS:
            work[targets[0]] = _TWO_OPERANDS[code](work[sources[0]], work[sources[1]])
        elif code in _ONE_OPERAND:
            work[targets[0]] = _ONE_OPERAND[code](work[sources[0]])
        elif code == casadi.OP_CONST:
            work[targets[0]] = function.instruction_constant(k)
        elif code == casadi.OP_INPUT:
            work[targets[0]] = inputs[sources[0]][sources[1]]
        elif code == casadi.OP_OUTPUT:
            outputs[targets[0]][targets[1]] = work[sources[0]]
        else:
            raise NoFormulaError
    return outputs


class Formulas:
    """Records an expanded function (x, p) -> (f, g) once. `source` is for a _core.Session."""

    def __init__(self, function: Any) -> None:
        model = Model()
        x = model.variables(function.nnz_in(0), name="x")
        p = model.parameters(np.zeros(function.nnz_in(1)), name="p")
        (objective,), rows = _run(function, [x.tolist(), p.tolist()])
        model.minimize(objective)
        model.subject_to([_core.between(0.0, row, 0.0) for row in rows], name="g")
        self.source = model._recording

    def prepare(self, p: Floats, lbx: Floats, ubx: Floats, lbg: Floats, ubg: Floats) -> None:
        self.source.set_parameters(np.arange(p.size), p)
        self.source.set_variable_bounds(np.arange(lbx.size), lbx, ubx)
        self.source.set_constraint_bounds(np.arange(lbg.size), lbg, ubg)
