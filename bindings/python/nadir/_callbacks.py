"""Problems that the solver evaluates by calling the user's functions.

The extension reads the attributes of these classes, and calls their methods. It calls the user's
functions itself, and takes the differences for those that lack a jac.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np
import scipy.sparse

from nadir import _core
from nadir._patterns import OutgrownError, Pattern
from nadir._results import Result
from nadir._scipy_options import Settings
from nadir._statement import Block, Statement, as_dense, as_matrix
from nadir._types import Floats, Indices

# Patterns are read at a point this far from the start too, since round numbers hide entries.
_NEARBY = 1e-3
# After this many solves have met an entry outside their pattern, the patterns become dense.
_MOST_RESTARTS = 3
# A Jacobian of no more entries is dense in any case.
_FEW_ENTRIES = 400
# The last gradients are kept for hess_inv: at most so many, of so many entries in all, but two.
_MOST_KEPT = 21
_MOST_KEPT_ENTRIES = 20_000
_NOTHING = np.empty(0)

_Problem = TypeVar("_Problem", bound=_core.Problem)


def _joined(vectors: list[Any]) -> Any:
    return np.concatenate(vectors) if vectors else _NOTHING


class _Calls:
    """The start, the bounds and the constraints, which a minimization and a fit have in common."""

    def __init__(self, statement: Statement, settings: Settings) -> None:
        self._statement, self._settings = statement, settings
        self._rows = statement.constraints
        self.fun = statement.objective.callee
        self.start, self.lower, self.upper = statement.start, statement.lower, statement.upper
        self.steps = settings.steps(self.start.size)
        self.blocks = [(block.callee, block.size) for block in self._rows]
        self.constraint_lower = _joined([block.lower for block in self._rows])
        self.constraint_upper = _joined([block.upper for block in self._rows])
        self.linear_constraints = all(block.matrix is not None for block in self._rows)
        self._patterns = [self._read_pattern(block) for block in self._rows]
        # Those that become dense if they keep growing.
        pairs = zip(self._rows, self._patterns, strict=True)
        self._growing = [pattern for block, pattern in pairs if block.matrix is None]

    def _samples(self) -> tuple[Floats, Floats]:
        return self.start, self._statement.nearby(self.start, _NEARBY)

    def _read_pattern(self, block: Block) -> Pattern:
        pattern = Pattern((block.size, self.start.size))
        if block.matrix is not None:
            pattern.include(block.matrix)
        elif block.jacobian is None or block.size * self.start.size <= _FEW_ENTRIES:
            pattern.make_dense()
        else:
            for x in self._samples():
                pattern.include(self._jacobian_of(block, x))
        return pattern

    def _jacobian_of(self, block: Block, x: Floats) -> Any:
        shape = block.size, x.size
        if block.jacobian is None:
            return np.zeros(shape)
        return as_matrix(block.jacobian(x.copy()), shape, f"the jac of {block.name}")

    @property
    def jacobian_places(self) -> Indices | None:
        places, offset = [], 0
        for block, pattern in zip(self._rows, self._patterns, strict=True):
            places.append(pattern.places + offset)
            offset += block.size * self.start.size
        return np.concatenate(places) if places else None

    def jacobian(self, x: Floats) -> Any:
        """With zeros for a function that lacks a jac."""
        pairs = zip(self._rows, self._patterns, strict=True)
        return _joined([pattern.values(self._jacobian_of(block, x)) for block, pattern in pairs])

    def _count(self, problem: Any) -> int:
        return self.fun.calls

    def _solve(self, make: Callable[[], _Problem]) -> tuple[Result, _Problem]:
        """The solver needs fixed patterns, so it begins again if one has to grow."""
        restarts = 0
        while True:
            try:
                problem = make()
                return self._settings.solve(problem, partial(self._count, problem)), problem
            except OutgrownError:
                restarts += 1
            if restarts == _MOST_RESTARTS:
                for pattern in self._growing:
                    pattern.make_dense()


class MinimizationByCalls(_Calls):
    def __init__(self, statement: Statement, settings: Settings) -> None:
        super().__init__(statement, settings)
        objective, n = statement.objective, self.start.size
        self.is_pair = objective.is_pair
        self.jac = None
        if objective.jacobian is not None and not self.is_pair:
            read = lambda slopes: as_dense(slopes, (1, n), "the jac of fun").ravel()  # noqa: E731
            self.jac = _core.Callee(objective.jacobian, read, False)
        self.most_kept = min(_MOST_KEPT, 2 + _MOST_KEPT_ENTRIES // max(n, 1))
        self.has_row_jacobians = any(block.jacobian is not None for block in self._rows)
        self.has_jacobians = all(block.jacobian is not None for block in statement.blocks)
        self._hessian_pattern = None
        if all(block.hessian or block.matrix is not None for block in statement.blocks):
            self._hessian_pattern = Pattern((n, n), lower_triangle=True)
            self._growing.append(self._hessian_pattern)
            weights = np.random.default_rng(0).uniform(1, 2, self.constraint_lower.size)
            for x in self._samples():
                for matrix in self._hessians(x, 1, weights):
                    self._hessian_pattern.include(matrix)

    @property
    def gaps(self) -> list[tuple[_core.Callee, int, int, int]]:
        """Each function without a jac, its size, its first row, and its first entry."""
        gaps = [] if self._statement.objective.jacobian else [(self.fun, 1, -1, 0)]
        row = entry = 0
        for block, pattern in zip(self._rows, self._patterns, strict=True):
            if block.jacobian is None and block.size > 0:
                gaps.append((block.callee, block.size, row, entry))
            row, entry = row + block.size, entry + pattern.places.size
        return gaps

    @property
    def hessian_places(self) -> Indices | None:
        return None if self._hessian_pattern is None else self._hessian_pattern.places

    def gradient(self, x: Floats) -> Floats:
        """For jac=True, where the gradient is not a plain array."""
        return as_dense(self.fun.gradient_at(x), (1, x.size), "the jac of fun").ravel()

    def _hessians(self, x: Floats, objective_weight: float, weights: Floats) -> list[Any]:
        blocks = self._statement.blocks
        ends = np.cumsum([block.size for block in blocks])
        shares = np.split(np.append(objective_weight, weights), ends[:-1])
        return [
            as_matrix(block.hessian(x.copy(), share), (x.size,) * 2, f"the hess of {block.name}")
            for block, share in zip(blocks, shares, strict=True)
            if block.hessian is not None
        ]

    def hessian(self, x: Floats, objective_weight: float, weights: Floats) -> Any:
        assert self._hessian_pattern is not None
        return sum(map(self._hessian_pattern.values, self._hessians(x, objective_weight, weights)))

    def solve(self) -> tuple[Result, _core.Minimization]:
        return self._solve(lambda: _core.Minimization(self))


class FitByCalls(_Calls):
    """The statement's objective gives the residuals."""

    def __init__(self, statement: Statement, settings: Settings) -> None:
        super().__init__(statement, settings)
        self._block = block = statement.objective
        self.size = block.size
        self.has_residual_jacobian = block.jacobian is not None
        self.has_constraint_jacobian = all(row.jacobian is not None for row in self._rows)
        # The Jacobian at the start tells whether it is sparse, and the solver asks for it first.
        self._first = self._jacobian_of(block, self.start) if block.jacobian else None
        self.is_sparse = self._first is not None and scipy.sparse.issparse(self._first)
        self._pattern = self._read_pattern(block) if self.is_sparse else None
        self._growing += [self._pattern] if self._pattern else []

    @property
    def residual_places(self) -> Indices | None:
        return None if self._pattern is None else self._pattern.places

    def residual_matrix(self, x: Floats) -> Any:
        first, self._first = self._first, None
        is_first = first is not None and np.array_equal(x, self.start)
        return first if is_first else self._jacobian_of(self._block, x)

    def residual_jacobian(self, x: Floats) -> Floats:
        matrix = self.residual_matrix(x)
        if self._pattern is not None:
            return self._pattern.values(matrix)
        return as_dense(matrix, (self.size, x.size), "jac").ravel()

    def _count(self, problem: Any) -> int:
        return self.fun.calls if self._settings.counts_differences else int(problem.points)

    def solve(self) -> tuple[Result, _core.Fit]:
        return self._solve(lambda: _core.Fit(_core.Residuals(self)))
