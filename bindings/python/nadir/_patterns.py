"""The places of a matrix's entries, which the solver needs before it sees their values."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse

from nadir._types import Floats, Indices

# The cube root of the precision balances the two errors of a central difference.
_CENTRAL_STEP = np.finfo(float).eps ** (1 / 3)


class OutgrownError(Exception):
    """A matrix had an entry outside its pattern, which now includes it."""


class Pattern:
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
        self.places = self._entries(np.ones(self._shape))[0]

    def values(self, matrix: Any) -> Floats:
        if isinstance(matrix, np.ndarray) and matrix.size == self.places.size:
            return matrix.ravel()
        places, values = self._entries(matrix)
        slots = np.searchsorted(self.places, places)
        if (slots == self.places.size).any() or (self.places[slots] != places).any():
            if not np.isfinite(values).all():
                return np.full(self.places.size, np.nan)
            self.include(matrix)
            raise OutgrownError
        return np.bincount(slots, values, self.places.size).astype(float)


def _group_columns(pattern: Any) -> Indices:
    """No two columns of a group share a row (Curtis, Powell and Reid 1974)."""
    touches = (pattern.T @ pattern).tocsr()
    groups = np.full(pattern.shape[1], -1)
    for j in range(groups.size):
        taken = set(groups[touches.indices[touches.indptr[j] : touches.indptr[j + 1]]].tolist())
        groups[j] = min(set(range(len(taken) + 1)) - taken)
    return groups


def grouped_differences(
    values: Callable[[Floats], Floats], sparsity: Any, bounds: tuple[Floats, Floats], share: Any
) -> Callable[[Floats], Any]:
    """A sparse Jacobian at two calls for each group of columns. `share` is a relative step."""
    pattern = scipy.sparse.csc_array(sparsity).astype(bool).astype(float)
    groups, (rows, columns) = _group_columns(pattern), pattern.nonzero()

    def jacobian(x: Floats) -> Any:
        step = (_CENTRAL_STEP if share is None else share) * np.maximum(abs(x), 1)
        ahead, behind = np.minimum(x + step, bounds[1]), np.maximum(x - step, bounds[0])
        changes = np.array(
            [
                values(np.where(groups == k, ahead, x)) - values(np.where(groups == k, behind, x))
                for k in range(groups.max() + 1)
            ]
        )
        widths = np.where(ahead > behind, ahead - behind, np.inf)
        slopes = changes[groups[columns], rows] / widths[columns]
        return scipy.sparse.csr_array((slopes, (rows, columns)), pattern.shape)

    return jacobian
