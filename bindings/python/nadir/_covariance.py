"""The covariance that curve_fit returns."""

import warnings

import numpy as np
import scipy.linalg
from scipy.linalg import lapack
from scipy.optimize import OptimizeWarning

from nadir._fitting import Fit
from nadir._statement import Statement
from nadir._types import Floats

_EPSILON = np.finfo(float).eps
# Ten times the relative error of a central difference. A smaller singular value may be 0.
_DIFFERENCE_ERROR = 10 * _EPSILON ** (2 / 3)
# A constraint is active if it is this near its bound, relative to its terms.
_ACTIVE = 1e-6


def _active_rows(fit: Fit, statement: Statement) -> Floats:
    """The gradients of the equations, and of the inequalities that hold the answer back."""
    rows, result = fit.constraint_jacobian(), fit.result
    lower, upper = (
        np.concatenate([getattr(block, side) for block in statement.constraints])
        for side in ("lower", "upper")
    )
    slack = np.minimum(result.constraints - lower, upper - result.constraints)
    terms = abs(rows) @ np.maximum(abs(result.x), abs(statement.start)) + abs(result.constraints)
    return np.asarray(rows[(lower == upper) | (slack <= _ACTIVE * terms)])


def find_covariance(fit: Fit, statement: Statement, absolute_sigma: bool) -> Floats:
    """Z (Z^T J^T J Z)^-1 Z^T times the variance of the data. Infinite where it does not exist.

    The columns of Z span the directions that the constraints and the fixed parameters leave.
    """
    factor, data = fit.factor(), statement.objective.size
    count = factor.shape[1]
    # Columns of length 1 keep the rank from depending on the parameters' units.
    lengths = np.hypot.reduce(factor)
    basis = (np.eye(count) / (lengths + (lengths == 0)))[:, statement.lower < statement.upper]
    if statement.constraints and (rows := _active_rows(fit, statement) @ basis).size:
        norms = np.linalg.norm(rows, axis=1, keepdims=True)
        basis = basis @ scipy.linalg.null_space(rows / np.where(norms, norms, 1), _DIFFERENCE_ERROR)
    freedom = basis.shape[1]
    if freedom == 0:
        return np.zeros((count, count))
    if data >= freedom + (not absolute_sigma) and lengths.max() < np.inf:
        # NumPy's svd spends longer on its checks than on a matrix this small.
        _, singular, directions, failed = lapack.dgesvd(factor @ basis, full_matrices=False)
        error = _DIFFERENCE_ERROR if fit.derivatives == "differences" else data * _EPSILON
        if not failed and singular[-1] > error * singular[0]:
            root = basis @ (directions.T / singular)
            variance = 1 if absolute_sigma else fit.result.objective / (data - freedom)
            return np.asarray(root @ root.T * variance)
    warnings.warn("Covariance of the parameters could not be estimated", OptimizeWarning, 3)
    return np.full((count, count), np.inf)
