"""The hess_inv of a result, which SciPy's BFGS and L-BFGS-B return."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import LbfgsInvHessProduct

from nadir._statement import Statement
from nadir._types import Floats

_STEP = np.finfo(float).eps ** (1 / 3)

# Steps, row by row, and the changes of the gradient along them.
Pairs = tuple[Floats, Floats]


def measured_pairs(gradients: Callable[[Floats], Floats], x: Floats, statement: Statement) -> Pairs:
    """Along the eigenvectors of the Hessian, so that the updates of BFGS give its true inverse."""
    sizes = np.maximum(
        abs(x), np.where(statement.start == 0, 1, np.minimum(abs(statement.start), 1))
    )
    steps = np.where(statement.upper - x >= x - statement.lower, _STEP, -_STEP) * sizes
    points = np.clip(x + np.diag(steps), statement.lower, statement.upper)
    slopes = gradients(np.vstack([x, points]))
    steps = points.diagonal() - x
    scaled = (slopes[1:] - slopes[0]) * sizes * (sizes / np.where(steps, steps, np.inf))[:, None]
    curvatures, directions = np.linalg.eigh(
        np.nan_to_num(scaled + scaled.T, posinf=0, neginf=0) / 2
    )
    return directions.T * sizes, curvatures[:, None] * directions.T / sizes


def remembered_pairs(history: list[tuple[Floats, Floats]], variables: int) -> Pairs:
    """From the last gradients of the solve."""
    steps = np.diff(np.reshape(history, (-1, 2, variables)), axis=0)
    return steps[:, 0], steps[:, 1]


def inverse_hessian(pairs: Pairs, is_dense: bool) -> Any:
    """The identity after a BFGS update for each pair of positive curvature."""
    kept = np.einsum("ij,ij->i", *pairs) > 0
    steps, changes = pairs[0][kept], pairs[1][kept]
    if not is_dense:
        return LbfgsInvHessProduct(steps, changes)
    # The compact form of Byrd, Nocedal and Schnabel (1994): (I - Y^T A)^T (I - Y^T A) + A^T D A,
    # where A = R^-1 S, and R and D are the upper triangle and the diagonal of S Y^T.
    products = steps @ changes.T
    weights = np.linalg.solve(np.triu(products), steps)
    inverse = weights.T @ (products.diagonal()[:, None] * weights)
    if len(steps) < len(inverse) or abs(np.tril(products, -1)).max() > _STEP * products.max():
        crossed = weights.T @ (changes @ changes.T @ weights / 2 - changes)
        inverse += crossed + crossed.T + np.eye(len(inverse))
    return inverse
