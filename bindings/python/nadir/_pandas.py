"""Comparisons of a pandas Series that holds formulas, such as `table @ x <= limits`.

pandas asks each comparison of objects for its truth, and offers no hook to do otherwise. So three
operators of Series are wrapped, once a user who has imported pandas makes variables. Neither an
import of nadir nor a trace does that, and a comparison without formulas goes on to pandas.
"""

import functools
import operator
import sys
from typing import Any

from nadir._arrays import Array, array
from nadir._core import Expression


def _wrap(series: Any, operation: Any) -> None:
    original = getattr(series, f"__{operation.__name__}__")

    def has_formulas(side: Any) -> bool:
        if isinstance(side, (series, Array)) and side.dtype == object:
            return Expression in {kind.__base__ for kind in set(map(type, side))}
        return isinstance(side, Expression)

    @functools.wraps(original)
    def compare(left: Any, right: Any) -> Any:
        if not has_formulas(left) and not has_formulas(right):
            return original(left, right)
        if isinstance(right, series) and not left.index.equals(right.index):
            raise ValueError("Can only compare identically-labeled Series objects")
        return operation(array(left), right)

    setattr(series, f"__{operation.__name__}__", compare)


@functools.cache
def _wrap_once(series: Any) -> None:
    for operation in (operator.le, operator.ge, operator.eq):
        _wrap(series, operation)


def admit_pandas() -> None:
    if series := getattr(sys.modules.get("pandas"), "Series", None):
        _wrap_once(series)
