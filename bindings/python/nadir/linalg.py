"""Factors, solves and determinants of matrices of formulas.

The four functions here are for a positive definite matrix, and take about n**3 / 3 operations.
NumPy's own `cholesky`, `solve`, `inv`, `det` and `slogdet` work on formulas too. The last four
serve any matrix, by pivots that each evaluation chooses, in about ten times as many operations.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nadir import _core
from nadir._arrays import _REPLACED, array, plain
from nadir._types import Operand

__all__ = ["cholesky", "inverse", "log_determinant", "solve"]

_Entries = NDArray[np.object_]


def _square(a: Operand) -> _Entries:
    matrix = plain(a)
    if matrix.ndim < 2 or matrix.shape[-1] != matrix.shape[-2]:
        raise np.linalg.LinAlgError(f"the matrix must be square, and has the shape {matrix.shape}")
    return matrix


def _each(function: Callable[..., Any], shape: tuple[int, ...], *stacks: _Entries) -> Operand:
    """Applies a native function to each matrix of a stack. Each result has this shape."""
    outer = np.broadcast_shapes(*(stack.shape[:-2] for stack in stacks))
    spread = [np.broadcast_to(stack, outer + stack.shape[-2:]) for stack in stacks]
    results = np.empty(outer + shape, dtype=object)
    for place in np.ndindex(outer):
        entries = function(*(stack[place].T.tolist() for stack in spread))
        results[(*place, ...)] = plain(entries).reshape(shape, order="F")
    return array(results) if results.ndim else results.item()


def _solve(method: Callable[..., Any], a: Operand, b: Operand) -> Operand:
    matrix, side = _square(a), plain(b)
    if side.ndim == 1:
        return _solve(method, matrix, side[:, None])[..., 0]
    if side.ndim == 0 or side.shape[-2] != matrix.shape[-1]:
        raise ValueError(f"the shapes {matrix.shape} and {side.shape} do not fit in a system")
    return _each(method, side.shape[-2:], matrix, side) if side.size else array(side)


def cholesky(a: Operand) -> Operand:
    """The lower triangular L with L @ L.T == a, from the lower triangle of `a`."""
    matrix = _square(a)
    return _each(_core.matrices.cholesky, matrix.shape[-2:], matrix)


def solve(a: Operand, b: Operand) -> Operand:
    """The x with a @ x == b, for a vector or a matrix b."""
    return _solve(_core.matrices.solve_definite, a, b)


def inverse(a: Operand) -> Operand:
    return solve(a, np.eye(_square(a).shape[-1]))


def log_determinant(a: Operand) -> Operand:
    """Undefined where `a` is not positive definite."""
    return _each(_core.matrices.log_determinant_definite, (), _square(a))


class _SignedLogarithm(NamedTuple):
    sign: Operand
    logabsdet: Operand


def _slogdet(a: Operand) -> _SignedLogarithm:
    pairs = _each(_core.matrices.signed_log_determinant, (2,), _square(a))
    return _SignedLogarithm(*np.moveaxis(pairs, -1, 0))


def _numpy_cholesky(a: Operand, *, upper: bool = False) -> Operand:
    return np.swapaxes(cholesky(np.swapaxes(a, -1, -2)), -1, -2) if upper else cholesky(a)


def _inv(a: Operand) -> Operand:
    return _solve(_core.matrices.solve_any, a, np.eye(_square(a).shape[-1]))


def _matrix_power(a: Operand, n: int) -> Operand:
    factor = array(_square(a)) if n >= 0 else _inv(a)
    product: Operand = array(np.broadcast_to(np.eye(factor.shape[-1]), factor.shape))
    for _ in range(abs(n)):
        product = product @ factor
    return product


def _refuse(*_: Any, **__: Any) -> Operand:
    raise TypeError(
        "this iterates on the values of the entries, which formulas do not have yet; "
        "use solve, inv, det, slogdet or cholesky, or state the result by constraints"
    )


_REPLACED.update(
    {
        np.linalg.cholesky: _numpy_cholesky,
        np.linalg.det: lambda a: _each(_core.matrices.determinant, (), _square(a)),
        np.linalg.inv: _inv,
        np.linalg.matrix_power: _matrix_power,
        np.linalg.slogdet: _slogdet,
        np.linalg.solve: lambda a, b: _solve(_core.matrices.solve_any, a, b),
    }
)
for _name in ("eig", "eigh", "eigvals", "eigvalsh", "lstsq", "matrix_rank", "pinv", "qr", "svd"):
    _REPLACED[getattr(np.linalg, _name)] = _refuse
