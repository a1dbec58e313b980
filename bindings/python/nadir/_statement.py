"""SciPy's many ways to state a problem, brought into one form."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from nadir._checks import as_floats, as_number, bounds_for, finite, with_shape
from nadir._types import Floats


@dataclass
class Block:
    """The objective, or the rows of one constraint: a function with a vector of values."""

    name: str
    # As the user wrote it, so that it can be traced. It takes x alone.
    function: Callable[[Any], Any]
    jacobian: Callable[[Floats], Any] | None = None
    # Takes x and a weight for each row.
    hessian: Callable[[Floats, Floats], Any] | None = None
    # Set if the block is this matrix times x.
    matrix: Any = None
    lower: Any = -np.inf
    upper: Any = np.inf
    size: int = -1
    calls: int = 0
    _last: tuple[bytes, Floats] | None = None

    def values(self, x: Floats) -> Floats:
        key = x.tobytes()
        if self._last is None or self._last[0] != key:
            self.calls += 1
            found = as_floats(self.function(x.copy()), f"the value of {self.name}").flatten()
            if self.size not in (-1, found.size):
                raise ValueError(f"{self.name} returned {found.size} values after {self.size}")
            self.size = found.size
            self._last = key, found
        return self._last[1]


@dataclass
class Statement:
    start: Floats
    lower: Floats
    upper: Floats
    objective: Block
    constraints: list[Block]

    @property
    def blocks(self) -> list[Block]:
        return [self.objective, *self.constraints]


def _with_arguments(function: Any, arguments: tuple[Any, ...]) -> Any:
    """None for whatever is not callable, such as "2-point" or a quasi-Newton strategy."""
    if not callable(function):
        return None
    return (lambda *leading: function(*leading, *arguments)) if arguments else function


def _split_pair(function: Callable[[Any], Any]) -> tuple[Any, Any]:
    """For jac=True. The gradient at the last point is kept, since it is asked for next."""
    kept: dict[bytes, Any] = {}

    def value(x: Any) -> Any:
        key = x.tobytes()
        pair = function(x)
        if not isinstance(pair, (tuple, list)) or len(pair) != 2:
            raise ValueError("with jac=True, fun must return its value and its gradient")
        kept.clear()
        kept[key] = pair[1]
        return pair[0]

    def gradient(x: Floats) -> Any:
        key = x.tobytes()
        if key not in kept:
            value(x)
        return kept[key]

    return value, gradient


def read_objective(fun: Any, args: Any, jac: Any, hess: Any, hessp: Any) -> Block:
    if not callable(fun):
        raise TypeError(f"fun must be callable, and is {fun!r}")
    arguments = args if isinstance(args, tuple) else (args,)
    value, gradient = _with_arguments(fun, arguments), _with_arguments(jac, arguments)
    if jac is True:
        value, gradient = _split_pair(value)
    matrix_at, product_at = _with_arguments(hess, arguments), _with_arguments(hessp, arguments)

    def hessian(x: Floats, weights: Floats) -> Any:
        if matrix_at is None:
            return weights[0] * np.array([product_at(x, unit) for unit in np.eye(x.size)])
        return weights[0] * as_matrix(matrix_at(x), (x.size, x.size), "hess")

    return Block("fun", value, gradient, hessian if matrix_at or product_at else None)


def as_matrix(matrix: Any, shape: tuple[int, int], name: str) -> Any:
    """A sparse matrix as it is, and an operator or anything else as an array."""
    if scipy.sparse.issparse(matrix):
        if matrix.shape not in (shape, shape[1:] if shape[0] == 1 else shape):
            raise ValueError(f"{name} has the shape {matrix.shape}, and must have {shape}")
        return matrix.reshape(shape)
    if hasattr(matrix, "matmat"):
        matrix = matrix.matmat(np.eye(matrix.shape[1]))
    return with_shape(matrix, shape, name)


def _read_constraint(constraint: Any, name: str, variables: int) -> Block:
    if isinstance(constraint, LinearConstraint):
        matrix: Any = scipy.sparse.csr_array(constraint.A, dtype=float)
        if matrix.shape[1] != variables:
            raise ValueError(f"{name} has {matrix.shape[1]} columns for {variables} variables")
        finite(matrix.data, f"the matrix of {name}")
        bounds = constraint.lb, constraint.ub
        return Block(name, lambda x: matrix @ x, lambda _: matrix, None, matrix, *bounds)
    if isinstance(constraint, NonlinearConstraint):
        parts = [_with_arguments(f, ()) for f in (constraint.jac, constraint.hess)]
        return Block(name, constraint.fun, parts[0], parts[1], None, constraint.lb, constraint.ub)
    if not isinstance(constraint, dict):
        raise TypeError(f"{name} must be a dict, a LinearConstraint or a NonlinearConstraint")
    kind = str(constraint.get("type")).lower()
    if kind not in ("eq", "ineq"):
        raise ValueError(f'the type of {name} must be "eq" or "ineq", not {kind}')
    if not callable(constraint.get("fun")):
        raise ValueError(f'{name} has no callable "fun"')
    arguments = tuple(constraint.get("args", ()))
    function, jacobian = (_with_arguments(constraint.get(k), arguments) for k in ("fun", "jac"))
    return Block(name, function, jacobian, lower=0, upper=0 if kind == "eq" else np.inf)


def _read_bounds(bounds: Any, variables: int) -> tuple[Floats, Floats]:
    if bounds is None or isinstance(bounds, Bounds):
        lower, upper = (None, None) if bounds is None else (bounds.lb, bounds.ub)
        return bounds_for(lower, upper, (variables,), "x")
    pairs = list(bounds)
    if len(pairs) not in (0, 1, variables) or any(len(pair) != 2 for pair in pairs):
        raise ValueError(f"bounds must be {variables} pairs (lower, upper), one for each variable")
    sides = [
        [missing if pair[k] is None else as_number(pair[k], "a bound") for pair in pairs] or None
        for k, missing in enumerate((-np.inf, np.inf))
    ]
    return bounds_for(sides[0], sides[1], (variables,), "x")


def read_statement(objective: Block, x0: Any, bounds: Any, constraints: Any) -> Statement:
    """Evaluates each function once, at the start, to learn its size."""
    start = finite(np.atleast_1d(as_floats(x0, "x0")), "x0")
    if start.ndim != 1:
        raise ValueError(f"x0 must only have one dimension, and has the shape {start.shape}")
    lower, upper = _read_bounds(bounds, start.size)
    start = np.clip(start, lower, upper)
    if isinstance(constraints, dict) or not isinstance(constraints, Iterable):
        constraints = [] if constraints is None else [constraints]
    rows = [_read_constraint(c, f"constraint {k}", start.size) for k, c in enumerate(constraints)]
    objective.values(start)
    for block in rows:
        shape = block.values(start).shape
        block.lower, block.upper = bounds_for(block.lower, block.upper, shape, block.name)
    return Statement(start, lower, upper, objective, rows)
