"""Parts of formulas that NumPy has no name for: tables, and the user's own code."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nadir import _core
from nadir._arrays import elementwise
from nadir._checks import as_floats, as_number, with_shape
from nadir._types import Floats, Operand


def signpow(base: Operand, exponent: Operand) -> Operand:
    """sign(base) * abs(base) ** exponent, as in the loss of pressure along a pipe."""
    return elementwise(_core.binary.signpow, base, exponent)


def _table(knots: ArrayLike, values: ArrayLike) -> tuple[Floats, Floats]:
    points = as_floats(knots, "knots")
    if points.ndim != 1:
        raise ValueError(f"knots has the shape {points.shape}, and must be a vector")
    return points.copy(), with_shape(values, points.shape, "values").copy()


def piecewise_linear(x: Operand, knots: ArrayLike, values: ArrayLike) -> Operand:
    """The broken line through a table. Beyond its ends it goes on straight."""
    table = _table(knots, values)
    return elementwise(lambda a: _core.piecewise_linear(a, *table), x)


def _fit_spline(knots: Floats, values: Floats) -> _core.Callable:
    return _core.fit_spline(knots, values, (_fit_spline, (knots, values)))


def spline(x: Operand, knots: ArrayLike, values: ArrayLike) -> Operand:
    """The natural cubic spline through a table. Beyond its ends it goes on straight."""
    return elementwise(_fit_spline(*_table(knots, values)), x)


@dataclass(frozen=True)
class _Code:
    """The callables of a Function, with checks on what they return."""

    value: Callable[..., Any]
    gradient: Callable[..., Any] | None
    hessian: Callable[..., Any] | None
    name: str

    def compile(self) -> _core.Callable:
        gradient, hessian, name = self.gradient, self.hessian, self.name

        def value_at(x: Floats) -> float:
            return as_number(self.value(*x), f"the value of {name}")

        def gradient_at(x: Floats) -> Floats:
            assert gradient is not None
            return with_shape(gradient(*x), x.shape, f"the gradient of {name}")

        def triangle_at(x: Floats) -> Floats:
            assert hessian is not None
            matrix = with_shape(hessian(*x), x.shape * 2, f"the Hessian of {name}")
            return matrix[np.tril_indices(x.size)]

        return _core.user_function(
            value_at,
            gradient_at if gradient else None,
            triangle_at if hessian else None,
            name,
            (_Code.compile, (self,)),
        )


class Function:
    """Your own code as a part of formulas.

    Each callable takes the arguments as floats. A derivative that is left out comes from
    differences. Where the function is undefined, it returns NaN.
    """

    def __init__(
        self,
        value: Callable[..., Any],
        gradient: Callable[..., Any] | None = None,
        hessian: Callable[..., Any] | None = None,
    ) -> None:
        name = getattr(value, "__name__", "function")
        self._compiled = _Code(value, gradient, hessian, name).compile()

    def __call__(self, *arguments: Operand) -> Operand:
        return elementwise(self._compiled, *arguments)
