"""The settings of a solve. docs/options.md describes each."""

import numbers
from collections.abc import Callable
from typing import Any

import numpy as np

from nadir import _core
from nadir._results import Iterate


def _spell(value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "1" if value else "0"
    return repr(float(value)) if isinstance(value, numbers.Real) else str(value)


def _read(text: str) -> Any:
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            pass
    return {"yes": True, "no": False}.get(text, text)


class Options:
    """Checked options, to keep or to pickle. Each reads as an attribute, such as `tolerance`.

    `callback` sees each Iterate, and stops the solve by returning False. `log` takes each line of
    the log in place of `print`, and gets none unless `log_level` is above 0.
    """

    __slots__ = ("_given", "callback", "log")

    def __init__(
        self,
        *,
        callback: Callable[[Iterate], object] | None = None,
        log: Callable[[str], object] | None = None,
        **options: Any,
    ) -> None:
        for name, function in (("callback", callback), ("log", log)):
            if function is not None and not callable(function):
                raise TypeError(f"{name} must be callable, and is {function!r}")
        self.callback = callback
        self.log = log
        self._given = options
        if options:
            _core.describe_options(self._texts())

    def _texts(self) -> list[tuple[str, str]]:
        return [(name, _spell(value)) for name, value in self._given.items()]

    def replace(self, **changes: Any) -> "Options":
        """A copy with these changes."""
        return Options(**{"callback": self.callback, "log": self.log, **self._given, **changes})

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_"):
            for known, text, _, _ in _core.describe_options(self._texts()):
                if known == name:
                    return _read(text)
        raise AttributeError(f"there is no option {name}")

    def __repr__(self) -> str:
        return f"Options({', '.join(f'{name}={value!r}' for name, value in self._given.items())})"


NAMES = frozenset(row[0] for row in _core.describe_options([])) | {"log"}
