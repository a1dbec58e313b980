"""Importing this registers SolverFactory("nadir"), which runs the package's own executable."""

from typing import Any

from pyomo.opt import SolverFactory
from pyomo.solvers.plugins.solvers.ASL import ASL

from nadir._files import executable


class Nadir(ASL):  # type: ignore[misc]  # Pyomo has no type annotations.
    """Pyomo's interface to any solver of .nl files, with what nadir cannot do declared."""

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{"type": "nadir", **keywords})
        self.options.solver = "nadir"
        self._metasolver = False
        self._capabilities.integer = False
        self._capabilities.sos1 = False
        self._capabilities.sos2 = False

    def _default_executable(self) -> str:
        return executable()


SolverFactory.register("nadir", doc="Smooth nonconvex optimization with constraints")(Nadir)
