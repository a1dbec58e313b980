"""SciPy's many ways to state a problem, brought into one form."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from nadir import _core
from nadir._checks import as_floats, bounds_for, finite, with_shape
from nadir._types import Floats


class _Reader:
    """Makes a flat array of what a function returns. The first tells the size, if it is unknown."""

    def __init__(self, name: str, size: int) -> None:
        self.name, self.size = name, size

    def __call__(self, value: Any) -> Floats:
        if value is Ellipsis:  # The extension's sign for "undefined".
            return np.full(self.size, np.nan)
        if isinstance(value, np.ma.MaskedArray):
            value = value.filled(0 if value.ndim else np.nan)
        found = as_floats(value, f"the value of {self.name}").flatten()
        if self.size == 1 and found.size != 1:
            raise ValueError(f"{self.name} must return a scalar, and returned {found.size} values")
        if self.size not in (-1, found.size):
            raise ValueError(f"{self.name} returned {found.size} values in place of {self.size}")
        self.size = found.size
        return found


class Block:
    """The objective, the residuals, or the rows of one constraint: a function of x alone."""

    def __init__(
        self,
        name: str,
        function: Callable[[Any], Any],
        origin: Any = (),
        jacobian: Callable[[Floats], Any] | None = None,
        hessian: Callable[[Floats, Floats], Any] | None = None,
        size: int = -1,
        is_pair: bool = False,
    ) -> None:
        self.name = name
        # With `is_pair`, it returns its Jacobian too.
        self.function = function
        self.is_pair = is_pair
        # The user's own function and its further arguments, of which `function` may be a wrapper.
        self.origin = origin
        self._reader = _Reader(name, size)
        self.callee: _core.Callee = _core.Callee(function, self._reader, is_pair)
        self.jacobian = self.callee.gradient_at if is_pair else jacobian
        # Takes x and a weight for each row.
        self.hessian = hessian
        # Set if the block is this matrix times x.
        self.matrix: Any = None
        self.lower: Any = -np.inf
        self.upper: Any = np.inf

    @property
    def size(self) -> int:
        return self._reader.size

    def values(self, x: Floats) -> Floats:
        return self.callee.values_at(x)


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

    def nearby(self, x: Floats, share: float) -> Floats:
        """A point within the bounds, in a direction in which no two variables move alike."""
        shares = share * (1 - np.arange(1, x.size + 1) * (5**0.5 - 1) / 2 % 1 / 2)
        step = shares * np.where(x == 0, 1, abs(x))
        inside = (self.lower <= x + step) & (x + step <= self.upper)
        return np.asarray(np.where(inside, x + step, x - step).clip(self.lower, self.upper))


def with_arguments(function: Any, arguments: tuple[Any, ...]) -> Any:
    """None for whatever is not callable, such as "2-point" or a quasi-Newton strategy."""
    if not callable(function):
        return None
    return (lambda *leading: function(*leading, *arguments)) if arguments else function


def read_function(fun: Any, args: Any, jac: Any, size: int = -1) -> Block:
    if not callable(fun):
        raise TypeError(f"fun must be callable, and is {fun!r}")
    arguments = args if isinstance(args, tuple) else (args,)
    value, slopes = with_arguments(fun, arguments), with_arguments(jac, arguments)
    return Block("fun", value, (fun, arguments), slopes, None, size, jac is True)


def read_objective(fun: Any, args: Any, jac: Any, hess: Any, hessp: Any) -> Block:
    block = read_function(fun, args, jac, size=1)
    matrix_at, product_at = (with_arguments(each, block.origin[1]) for each in (hess, hessp))

    def hessian(x: Floats, weights: Floats) -> Any:
        if matrix_at is None:
            return weights[0] * np.array([product_at(x, unit) for unit in np.eye(x.size)])
        return weights[0] * as_matrix(matrix_at(x), (x.size, x.size), "hess")

    block.hessian = hessian if matrix_at or product_at else None
    return block


def as_matrix(matrix: Any, shape: tuple[int, int], name: str) -> Any:
    """A sparse matrix as it is, and an operator or anything else as an array."""
    if matrix is Ellipsis:
        return np.full(shape, np.nan)
    if scipy.sparse.issparse(matrix):
        if matrix.shape not in (shape, shape[1:] if shape[0] == 1 else shape):
            raise ValueError(f"{name} has the shape {matrix.shape}, and must have {shape}")
        return matrix.reshape(shape)
    if hasattr(matrix, "matmat"):
        matrix = matrix.matmat(np.eye(matrix.shape[1]))
    return with_shape(matrix, shape, name)


def as_dense(matrix: Any, shape: tuple[int, int], name: str) -> Floats:
    found = as_matrix(matrix, shape, name)
    return np.asarray(found.toarray() if scipy.sparse.issparse(found) else found, float)


def _read_linear(constraint: Any, name: str, variables: int) -> Block:
    given = constraint.A
    is_sparse = scipy.sparse.issparse(given)
    matrix: Any = (
        scipy.sparse.csr_array(given, dtype=float) if is_sparse else as_floats(given, name)
    )
    if matrix.shape[1] != variables:
        raise ValueError(f"{name} has {matrix.shape[1]} columns for {variables} variables")
    finite(matrix.data if is_sparse else matrix, f"the matrix of {name}")
    block = Block(name, lambda x: matrix @ x, (), lambda _: matrix)
    block.matrix = matrix
    return block


def _read_constraint(constraint: Any, name: str, variables: int) -> Block:
    if isinstance(constraint, LinearConstraint):
        block = _read_linear(constraint, name, variables)
    elif isinstance(constraint, NonlinearConstraint):
        parts = [with_arguments(f, ()) for f in (constraint.jac, constraint.hess)]
        block = Block(name, constraint.fun, constraint.fun, *parts)
    elif isinstance(constraint, dict):
        return _read_dictionary(constraint, name)
    else:
        raise TypeError(f"{name} must be a dict, a LinearConstraint or a NonlinearConstraint")
    block.lower, block.upper = constraint.lb, constraint.ub
    return block


def _read_dictionary(constraint: dict[str, Any], name: str) -> Block:
    kind = str(constraint.get("type")).lower()
    if kind not in ("eq", "ineq"):
        raise ValueError(f'the type of {name} must be "eq" or "ineq", not {kind}')
    if not callable(constraint.get("fun")):
        raise ValueError(f'{name} has no callable "fun"')
    arguments = tuple(constraint.get("args", ()))
    function, jacobian = (with_arguments(constraint.get(k), arguments) for k in ("fun", "jac"))
    block = Block(name, function, (constraint["fun"], arguments), jacobian)
    block.lower, block.upper = 0, 0 if kind == "eq" else np.inf
    return block


def read_pairs(bounds: Any, variables: int) -> tuple[Floats, Floats]:
    """The bounds of `minimize`: a pair for each variable."""
    if bounds is None or isinstance(bounds, Bounds):
        return read_sides((-np.inf, np.inf) if bounds is None else bounds, variables)
    pairs = list(bounds)
    if len(pairs) not in (0, 1, variables) or any(len(pair) != 2 for pair in pairs):
        raise ValueError(f"bounds must be {variables} pairs (lower, upper), one for each variable")
    sides = [[np.asarray(pair[k]).item() for pair in pairs] or None for k in (0, 1)]
    return read_sides(sides, variables)


def read_sides(bounds: Any, variables: int) -> tuple[Floats, Floats]:
    """The bounds of a fit: all the lower ones, and all the upper."""
    sides = (bounds.lb, bounds.ub) if isinstance(bounds, Bounds) else bounds
    if len(sides) != 2:
        raise ValueError("bounds must have two elements, the lower bounds and the upper")
    lower, upper = sides
    if isinstance(lower, float) and isinstance(upper, float) and lower < upper:  # The usual case.
        return np.full(variables, lower), np.full(variables, upper)
    return bounds_for(lower, upper, (variables,), "x")


def read_start(x0: Any, name: str = "x0") -> Floats:
    start = finite(np.atleast_1d(as_floats(x0, name)), name)
    if start.ndim != 1:
        raise ValueError(f"{name} must only have one dimension, and has the shape {start.shape}")
    return start


def read_statement(
    objective: Block, start: Floats, bounds: tuple[Floats, Floats], constraints: Any
) -> Statement:
    """Evaluates each function of unknown size at the start."""
    start = np.minimum(np.maximum(start, bounds[0]), bounds[1])
    if isinstance(constraints, dict) or not isinstance(constraints, Iterable):
        constraints = [] if constraints is None else [constraints]
    rows = [_read_constraint(c, f"constraint {k}", start.size) for k, c in enumerate(constraints)]
    if objective.size < 0:
        objective.values(start)
    for block in rows:
        shape = block.values(start).shape
        block.lower, block.upper = bounds_for(block.lower, block.upper, shape, block.name)
    return Statement(start, *bounds, objective, rows)
