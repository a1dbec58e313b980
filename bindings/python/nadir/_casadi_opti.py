"""Solving a casadi.Opti. It keeps its data, and an OptiAdvanced on it reads and writes them."""

import copy
from collections.abc import Mapping
from typing import Any

import casadi
import numpy as np

from nadir._casadi_callbacks import Evaluator
from nadir._casadi_solver import Arrays, ArraySolver
from nadir._types import Floats


def _flat(matrix: Any) -> Floats:
    return np.array(matrix.nonzeros())


class Answer:
    """What Opti.solve returns: the values of one solve, which later ones do not change."""

    def __init__(self, opti: Any, stats: dict[str, Any]) -> None:
        self.opti = opti.copy()
        self._stats = stats

    def value(self, expression: Any, *assignments: Any) -> Any:
        return self.opti.value(expression, *assignments)

    def value_variables(self) -> Any:
        return self.opti.value_variables()

    def value_parameters(self) -> Any:
        return self.opti.value_parameters()

    def stats(self) -> dict[str, Any]:
        return self._stats


def _check_kinds(stack: Any) -> None:
    for variable in stack.active_symvar(casadi.OPTI_VAR):
        if stack.get_meta(variable).domain != casadi.OPTI_DOMAIN_REAL:
            raise RuntimeError(f"nadir's variables are continuous:\n{stack.describe(variable)}")
    for constraint in stack.constraints():
        if stack.get_meta_con(constraint).type in (casadi.OPTI_PSD, casadi.OPTI_UNKNOWN):
            raise RuntimeError(
                f"a constraint compares vectors by ==, <= or >=:\n{stack.describe(constraint)}"
            )


class OptiSolver:
    """Serves an Opti until its formulas or the options change."""

    def __init__(self, stack: Any, options: Mapping[str, Any]) -> None:
        _check_kinds(stack)
        self._options = {
            name: copy.copy(value) if isinstance(value, (dict, list)) else value
            for name, value in options.items()
        }
        self._problem = {"x": stack.x, "p": stack.p, "f": stack.f, "g": stack.g}
        self._parts = stack.lbg, stack.ubg
        self._x_offset = _flat(stack.x_linear_scale_offset)
        self._x_scale = _flat(stack.x_linear_scale)
        self._lam_scale = _flat(stack.g_linear_scale) / stack.f_linear_scale
        self._solver = ArraySolver(self._problem, options)
        self._bounds_at = Evaluator(
            casadi.Function("bounds", [stack.p], [casadi.densify(casadi.vertcat(*self._parts))])
        )

    def serves(self, stack: Any, options: Mapping[str, Any]) -> bool:
        """Baking a changed problem makes new nodes, and a node's hash is its address."""
        held = (*self._problem.values(), *self._parts)
        present = stack.x, stack.p, stack.f, stack.g, stack.lbg, stack.ubg
        return list(map(hash, held)) == list(map(hash, present)) and options == self._options

    def solve(self, opti: Any, stack: Any) -> Answer:
        x, p, lam_g = (
            _flat(casadi.veccat(*stack.active_values(kind)))
            for kind in (casadi.OPTI_VAR, casadi.OPTI_PAR, casadi.OPTI_DUAL_G)
        )
        if not np.isfinite(p).all():
            raise RuntimeError("a parameter has no finite value; give it one with set_value")
        lbg, ubg = np.split(self._bounds_at(p), 2)
        free = np.full(x.size, np.inf)
        given = {"x0": x, "p": p, "lbx": -free, "ubx": free, "lbg": lbg, "ubg": ubg}
        given.update(lam_x0=np.zeros(x.size), lam_g0=lam_g)

        callback: Any = getattr(opti, "_fh", None)  # Where Opti.callback keeps its function.

        def watch(iteration: int, point: Arrays) -> bool:
            self._store(stack, point)
            callback(iteration)
            return False

        self._store(stack, self._solver.solve(given, watch if callback else None))
        return Answer(opti, self._solver.stats)

    def _store(self, stack: Any, point: Arrays) -> None:
        """Opti expects what a solver of its scaled problem would find."""
        x = (point["x"] - self._x_offset) / self._x_scale
        stack.res({"x": x, "lam_g": point["lam_g"] * self._lam_scale})
