"""The options of casadi.nlpsol: CasADi's own, and Ipopt's or nadir's under "ipopt"."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import casadi

from nadir import _core
from nadir._options import _spell

_GROUPS = ("ipopt", "nadir")
# Any other name is looked up in CasADi's Ipopt, which takes a while to load.
_COMMON = {"detect_simple_bounds", "error_on_fail", "expand", "print_time", "verbose"}


def _check_names(names: set[str]) -> None:
    if names <= _COMMON:
        return
    x = casadi.SX.sym("x")
    peer = casadi.nlpsol("peer", "ipopt", {"x": x, "f": x})
    for name in sorted(names):
        if not peer.has_option(name.partition(".")[0]):
            raise RuntimeError(f"nlpsol has no option {name}; the solver's go under 'ipopt'")


class Settings:
    """`own` has CasADi's options, and `solver` the fields of ipopt::Settings."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.own: dict[str, Any] = {}
        given: dict[str, Any] = {}
        for key, value in options.items():
            group, _, name = key.partition(".")
            if group in _GROUPS:
                given.update({name: value} if name else value)
            else:
                self.own[key] = value
        _check_names(set(self.own))
        if any(self.own.get("discrete", ())):
            raise RuntimeError("the problem has discrete variables, and nadir's are continuous")

        # Multipliers are used where a call has any, unless the options say otherwise.
        texts = [("warm_start", "yes"), *((name, _spell(value)) for name, value in given.items())]
        try:
            self.solver = _core.ipopt_settings(texts)
        except ValueError as error:
            raise RuntimeError(str(error)) from None
        chosen = self.solver["options"]
        self.takes_multipliers = chosen.pop("warm_start") == "yes"
        self._log_level = 0 if self.solver["silent"] else int(chosen["log_level"])
        self._writes_file = bool(self.solver["output_file"]) and not self.solver["silent"]
        file_level = self.solver["file_log_level"] if self._writes_file else 0
        chosen["log_level"] = str(max(self._log_level, file_level))
        self.texts = list(chosen.items())

    def derivative_order(self) -> int:
        """That of the highest derivatives that the solver would ask callbacks for."""
        if self.solver["takes_differences"]:
            return 0
        return 2 if self.solver["options"]["hessian"] in ("automatic", "exact") else 1

    @contextlib.contextmanager
    def log(self) -> Iterator[Callable[[str], None]]:
        """Gives the function that takes each line of one solve's log."""
        with contextlib.ExitStack() as stack:
            streams: list[Any] = [None] * (self._log_level > 0)  # print takes None for its default.
            if self._writes_file:
                mode = "a" if self.solver["append_to_file"] else "w"
                streams.append(stack.enter_context(open(self.solver["output_file"], mode)))

            def write(line: str) -> None:
                for stream in streams:
                    print(line, file=stream)

            for notice in self.solver["notices"]:
                write(notice)
            yield write
