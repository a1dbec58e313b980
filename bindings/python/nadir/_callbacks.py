"""A problem that the solver evaluates by calling the user's functions.

native/callback_problem.cpp reads the attributes and calls the methods of Callbacks.
"""

from typing import Any

import numpy as np
import scipy.sparse

from nadir import _core
from nadir._options import Options
from nadir._results import Result, make_result
from nadir._solver import listeners
from nadir._statement import Block, Statement, as_matrix
from nadir._types import Floats, Indices

# The cube root of the precision balances the two errors of a second-order difference.
_DIFFERENCE_STEP = np.finfo(float).eps ** (1 / 3)
# Patterns are read at a point this far from the start too, since round numbers hide entries.
_NEARBY = 1e-3
# After this many solves have met an entry outside their pattern, the patterns become dense.
_MOST_RESTARTS = 3
# The most variables for which a dense approximation of the Hessian pays.
_MOST_DENSE = 300


def differences(block: Block, x: Floats, statement: Statement) -> Floats:
    """The Jacobian, from a parabola through x and two more points within the bounds."""
    centre = block.values(x)
    below, above = x - statement.lower, statement.upper - x
    # A start below 1 is the only hint that its variable is small by nature.
    least = np.where(statement.start == 0, 1, np.minimum(abs(statement.start), 1))
    step = np.minimum(_DIFFERENCE_STEP * np.maximum(abs(x), least), np.maximum(below, above) / 4)
    first = np.where(above >= below, step, -step)
    second = np.where(np.minimum(below, above) > step, -first, 2 * first)
    points = x + np.array([first, second])
    a, b = points - x
    free = np.flatnonzero(a * b * (a - b))
    changes = np.zeros((2, block.size, x.size))
    moved = x.copy()
    for j in free:
        for side in (0, 1):
            moved[j] = points[side, j]
            changes[side, :, j] = block.values(moved)
        moved[j] = x[j]
    jacobian = np.zeros((block.size, x.size))
    a, b = a[free], b[free]
    with np.errstate(invalid="ignore", over="ignore"):
        rises = changes[:, :, free] - centre[:, None]
        jacobian[:, free] = (rises[0] * (b / a) - rises[1] * (a / b)) / (b - a)
    return jacobian


class _OutgrownError(Exception):
    """A matrix had an entry outside its pattern, which now includes it."""


class _Pattern:
    """The places, counted row by row, at which some matrices have had entries."""

    def __init__(self, shape: tuple[int, int], lower_triangle: bool = False) -> None:
        self._shape = shape
        self._lower_triangle = lower_triangle
        self.places: Indices = np.empty(0, np.int64)

    def _entries(self, matrix: Any) -> tuple[Indices, Floats]:
        if scipy.sparse.issparse(matrix):
            entries = matrix.tocoo()
            places, values = entries.row * np.int64(self._shape[1]) + entries.col, entries.data
        else:
            places = np.flatnonzero(matrix)
            values = matrix.ravel()[places]
        if not self._lower_triangle:
            return places, values
        kept = places // self._shape[1] >= places % self._shape[1]
        return places[kept], values[kept]

    def include(self, matrix: Any) -> None:
        self.places = np.union1d(self.places, self._entries(matrix)[0])

    def make_dense(self) -> None:
        self.include(np.ones(self._shape))

    def values(self, matrix: Any) -> Floats:
        places, values = self._entries(matrix)
        slots = np.searchsorted(self.places, places)
        if (slots == self.places.size).any() or (self.places[slots] != places).any():
            if not np.isfinite(values).all():
                return np.full(self.places.size, np.nan)
            self.include(matrix)
            raise _OutgrownError
        return np.bincount(slots, values, self.places.size).astype(float)


def _joined(vectors: list[Any]) -> Any:
    return np.concatenate(vectors) if vectors else np.empty(0)


class Callbacks:
    """Derivatives are the user's where given.

    If no function has a jac, the solver takes differences itself, and allows for their error. If
    only some lack one, `differences` fills the gaps.
    """

    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        self._rows = statement.constraints
        self.start, self.lower, self.upper = statement.start, statement.lower, statement.upper
        self.constraint_lower = _joined([block.lower for block in self._rows])
        self.constraint_upper = _joined([block.upper for block in self._rows])
        self.linear_constraints = all(block.matrix is not None for block in self._rows)
        self._firsts = np.cumsum([0] + [block.size for block in self._rows])
        n = self.start.size
        self._patterns = [_Pattern((block.size, n)) for block in self._rows]
        curved = [block for block in statement.blocks if block.matrix is None]
        self.has_jacobians = any(block.jacobian is not None for block in curved)
        self._has_gaps = any(block.jacobian is None for block in curved)
        has_hessians = all(block.hessian is not None for block in curved)
        self.has_jacobians |= has_hessians
        self._hessian_pattern = _Pattern((n, n), lower_triangle=True) if has_hessians else None
        self._read_patterns()

    def _read_patterns(self) -> None:
        random = np.random.default_rng(0)
        reach = _NEARBY * np.where(self.start == 0, 1, abs(self.start))
        nearby = random.uniform(
            np.maximum(self.start - reach, self.lower), np.minimum(self.start + reach, self.upper)
        )
        for x in (self.start, nearby):
            for block, pattern in zip(self._rows, self._patterns, strict=True):
                if self.has_jacobians or block.matrix is not None:
                    pattern.include(self._jacobian_of(block, x))
                else:
                    pattern.make_dense()
            if self._hessian_pattern is not None:
                for matrix in self._hessians(x, 1, random.uniform(1, 2, self._firsts[-1])):
                    self._hessian_pattern.include(matrix)

    @property
    def jacobian_places(self) -> Indices:
        offsets = self._firsts[:-1] * self.start.size
        places = [p.places + offset for p, offset in zip(self._patterns, offsets, strict=True)]
        return np.asarray(_joined(places), np.int64)

    @property
    def hessian_places(self) -> Indices | None:
        return None if self._hessian_pattern is None else self._hessian_pattern.places

    def _jacobian_of(self, block: Block, x: Floats) -> Any:
        if block.jacobian is None:
            return differences(block, x, self._statement)
        return as_matrix(block.jacobian(x.copy()), (block.size, x.size), f"the jac of {block.name}")

    def _hessians(self, x: Floats, objective_weight: float, weights: Floats) -> list[Any]:
        shares = np.split(np.append(objective_weight, weights), self._firsts[:-1] + 1)
        return [
            as_matrix(block.hessian(x.copy(), share), (x.size,) * 2, f"the hess of {block.name}")
            for block, share in zip(self._statement.blocks, shares, strict=True)
            if block.hessian is not None
        ]

    def objective(self, x: Floats) -> float:
        return float(self._statement.objective.values(x)[0])

    def constraints(self, x: Floats) -> Any:
        return _joined([block.values(x) for block in self._rows])

    def gradient(self, x: Floats) -> Any:
        row = self._jacobian_of(self._statement.objective, x)
        return (row.toarray() if scipy.sparse.issparse(row) else row).ravel()

    def jacobian(self, x: Floats) -> Any:
        pairs = zip(self._rows, self._patterns, strict=True)
        return _joined([pattern.values(self._jacobian_of(block, x)) for block, pattern in pairs])

    def hessian(self, x: Floats, objective_weight: float, weights: Floats) -> Any:
        assert self._hessian_pattern is not None
        return sum(map(self._hessian_pattern.values, self._hessians(x, objective_weight, weights)))

    def solve(self, options: Options) -> Result:
        """The solver needs fixed patterns, so it begins again if one has to grow."""
        if self._has_gaps and self._hessian_pattern is None and options.hessian == "automatic":
            # The solver would take differences of differences, which is slow and inexact.
            options = options.replace(hessian="bfgs" if self.start.size <= _MOST_DENSE else "lbfgs")
        restarts = 0
        while True:
            try:
                session = _core.Session(self, options._texts())
                return make_result(session.solve(*listeners(options), False), "")
            except _OutgrownError:
                restarts += 1
            if restarts == _MOST_RESTARTS:
                for block, pattern in zip(self._rows, self._patterns, strict=True):
                    if block.matrix is None:
                        pattern.make_dense()
                if self._hessian_pattern is not None:
                    self._hessian_pattern.make_dense()
