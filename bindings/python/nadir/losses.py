"""Robust losses, which take the place of squares in a fit.

Each is about r**2 while abs(r) is below the scale s, and grows more slowly beyond. Like NumPy's
functions they go entry by entry, so the objective of a fit is `huber(residuals, s).sum()`.
"""

from nadir import _core
from nadir._arrays import elementwise
from nadir._types import Operand

__all__ = ["cauchy", "huber", "soft_l1"]


def huber(residuals: Operand, scale: Operand = 1.0) -> Operand:
    """r**2 up to abs(r) = s, and 2 s abs(r) - s**2 beyond."""
    return elementwise(_core.binary._huber, residuals, scale)


def soft_l1(residuals: Operand, scale: Operand = 1.0) -> Operand:
    """2 s**2 (sqrt(1 + (r / s)**2) - 1), a smooth form of Huber's loss."""
    return elementwise(_core.binary._soft_l1, residuals, scale)


def cauchy(residuals: Operand, scale: Operand = 1.0) -> Operand:
    """s**2 log(1 + (r / s)**2), which all but ignores a far outlier. It is not convex."""
    return elementwise(_core.binary._cauchy, residuals, scale)
