"""SciPy's robust losses, as a change of the residuals that leaves a plain sum of squares.

With z = (r / s)**2, the loss s**2 rho(z) is the square of r sqrt(rho(z) / z), which is smooth.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse

from nadir import losses
from nadir._checks import as_number, with_shape
from nadir._statement import Block, as_matrix
from nadir._types import Floats, Operand

# Keeps rho(z) / z from 0 / 0. A user's own rho may lose its digits well before that.
_LEAST_SQUARE = 1e-100
_LEAST_OWN_SQUARE = 1e-8

# rho and its two derivatives.
_RHOS: dict[str, tuple[Callable[[Floats], Any], ...]] = {
    "huber": (
        lambda z: np.where(z <= 1, z, 2 * np.sqrt(z) - 1),
        lambda z: np.maximum(z, 1) ** -0.5,
        lambda z: (z > 1) * -0.5 * np.maximum(z, 1) ** -1.5,
    ),
    "soft_l1": (
        lambda z: 2 * z / (1 + np.sqrt(1 + z)),
        lambda z: (1 + z) ** -0.5,
        lambda z: -0.5 * (1 + z) ** -1.5,
    ),
    "cauchy": (np.log1p, lambda z: 1 / (1 + z), lambda z: -1 / (1 + z) ** 2),
    "arctan": (np.arctan, lambda z: 1 / (1 + z**2), lambda z: -2 * z / (1 + z**2) ** 2),
}


def scale_rows(factors: Floats, matrix: Any) -> Any:
    if scipy.sparse.issparse(matrix):
        return scipy.sparse.csr_array(matrix.multiply(factors[:, None]))
    return factors[:, None] * matrix


class Loss:
    def __init__(self, loss: Any, scale: Any) -> None:
        if not callable(loss) and loss not in _RHOS:
            raise ValueError(f"loss must be 'linear', one of {list(_RHOS)} or a callable: {loss!r}")
        self._loss = loss
        self._scale = as_number(scale, "f_scale")
        if not 0 < self._scale < np.inf:
            raise ValueError(f"f_scale must be positive, and is {scale}")
        self.has_formula = not callable(loss)

    def _squares(self, residuals: Floats) -> Any:
        least = _LEAST_SQUARE if self.has_formula else _LEAST_OWN_SQUARE
        return np.maximum((residuals / self._scale) ** 2, least)

    def _rho(self, z: Floats, order: int) -> Any:
        if self.has_formula:
            return _RHOS[self._loss][order](z)
        return with_shape(self._loss(z), (3, z.size), "the value of loss")[order]

    def roots(self, residuals: Floats) -> Any:
        z = self._squares(residuals)
        return residuals * np.sqrt(self._rho(z, 0) / z)

    def slopes(self, residuals: Floats) -> Any:
        """Of the roots."""
        z = self._squares(residuals)
        return self._rho(z, 1) / np.sqrt(self._rho(z, 0) / z)

    def curvatures(self, residuals: Floats) -> Any:
        """Half the second derivative of the loss, where that is positive (Triggs et al. 2000)."""
        z = self._squares(residuals)
        return np.maximum(self._rho(z, 1) + 2 * z * self._rho(z, 2), 0)

    def formulas(self, residuals: Operand) -> Operand:
        if self._loss == "arctan":
            return self._scale**2 * np.arctan((residuals / self._scale) ** 2)
        return getattr(losses, self._loss)(residuals, self._scale)

    def applied_to(self, block: Block) -> Block:
        """The block of the roots."""
        given = block.jacobian

        def jacobian(x: Floats) -> Any:
            assert given is not None
            factors = self.slopes(block.values(x))
            return scale_rows(factors, as_matrix(given(x), (block.size, x.size), "jac"))

        def roots(x: Floats) -> Any:
            return self.roots(block.values(x))

        return Block(block.name, roots, (), jacobian if given else None, size=block.size)


def read_loss(loss: Any, scale: Any) -> Loss | None:
    """None for plain squares."""
    return None if loss == "linear" else Loss(loss, scale)
