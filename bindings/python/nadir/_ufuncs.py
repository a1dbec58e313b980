"""What each of NumPy's and SciPy's elementwise functions does to formulas."""

import math
import operator
from collections.abc import Callable

import numpy as np

from nadir import _core
from nadir._core import Expression, binary, if_else, unary
from nadir._types import Operand

# exp(-40) is lost in the rounding of 1.
_NEGLIGIBLE_EXPONENT = 40


def _sign(a: Operand) -> Operand:
    return if_else(_core.greater(a, 0), 1, if_else(_core.less(a, 0), -1, 0))


def _heaviside(a: Operand, at_zero: Operand) -> Operand:
    return if_else(_core.greater(a, 0), 1, if_else(_core.less(a, 0), 0, at_zero))


def _log_add_exp(a: Operand, b: Operand) -> Operand:
    # The engine computes log(1 + exp(t)) without overflow, and without loss for t far below 0.
    if not isinstance(b, Expression):
        a, b = b, a
    if not isinstance(b, Expression):
        return float(np.logaddexp(a, b))
    if not isinstance(a, Expression) and a == -math.inf:
        return b
    smooth = a + unary.log(1 + unary.exp(b - a))
    if not isinstance(a, Expression) and a > -_NEGLIGIBLE_EXPONENT:
        return smooth
    # Where a is far below b, adding it and taking it away again would round b off.
    return if_else(_core.less(b - a, _NEGLIGIBLE_EXPONENT), smooth, b)


def _remainder(a: Operand, b: Operand) -> Operand:
    """It has the sign of b, whereas fmod has that of a."""
    rest = binary.fmod(a, b)
    return if_else(_core.less(rest * b, 0), rest + b, rest)


def _x_log_y(a: Operand, b: Operand) -> Operand:
    return a * unary.log(b)


UNARY: dict[str, Callable[..., Operand]] = {
    **{name: function for name, function in vars(unary).items() if not name.startswith("_")},
    "absolute": unary.fabs,
    "conjugate": operator.pos,
    "deg2rad": lambda a: a * (math.pi / 180),
    "degrees": lambda a: a * (180 / math.pi),
    "invert": operator.invert,
    "log_expit": lambda a: -unary.log(1 + unary.exp(-a)),
    "logical_not": operator.invert,
    "logit": lambda a: unary.log(a) - unary.log1p(-a),
    "ndtr": lambda a: unary.erfc(-a / math.sqrt(2)) / 2,
    "negative": operator.neg,
    "positive": operator.pos,
    "rad2deg": lambda a: a * (180 / math.pi),
    "radians": lambda a: a * (math.pi / 180),
    "reciprocal": lambda a: 1 / a,
    "sign": _sign,
    "square": lambda a: a**2,
}

_BINARY: dict[str, Callable[..., Operand]] = {
    **{name: function for name, function in vars(binary).items() if not name.startswith("_")},
    "add": operator.add,
    "bitwise_and": operator.and_,
    "bitwise_or": operator.or_,
    "divide": operator.truediv,
    "equal": _core.equal,
    "float_power": binary.power,
    "fmax": binary.maximum,
    "fmin": binary.minimum,
    "greater": _core.greater,
    "greater_equal": _core.greater_equal,
    "heaviside": _heaviside,
    "less": _core.less,
    "less_equal": _core.less_equal,
    "logaddexp": _log_add_exp,
    "logical_and": operator.and_,
    "logical_or": operator.or_,
    "multiply": operator.mul,
    "not_equal": _core.not_equal,
    "remainder": _remainder,
    "subtract": operator.sub,
    "xlogy": _x_log_y,
}

# For single formulas, by the name of the ufunc.
ON_SCALARS: dict[str, Callable[..., Operand]] = {
    **UNARY,
    **_BINARY,
    "clip": lambda a, low, high: binary.minimum(binary.maximum(a, low), high),
}

# For arrays of objects. An identity of None lets a reduction run over several axes.
ON_ARRAYS: dict[str, np.ufunc] = {
    **{name: np.frompyfunc(function, 1, 1) for name, function in UNARY.items()},
    **{name: np.frompyfunc(function, 2, 1, identity=None) for name, function in _BINARY.items()},
    "clip": np.frompyfunc(ON_SCALARS["clip"], 3, 1),
    # NumPy's own loops for objects are quicker, and know the value of an empty sum or product.
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
}
