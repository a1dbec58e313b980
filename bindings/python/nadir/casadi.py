"""nadir in the place of CasADi's Ipopt: nlpsol, and solve for an Opti. See docs/ipopt.md."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import casadi
import numpy as np

from nadir._casadi_opti import Answer, OptiSolver
from nadir._casadi_solver import Arrays, ArraySolver

__all__ = ["Answer", "Nlpsol", "nlpsol", "solve"]

# The inputs and outputs in CasADi's order, each with the part of the problem whose shape it has.
_INPUTS = {
    "x0": "x",
    "p": "p",
    "lbx": "x",
    "ubx": "x",
    "lbg": "g",
    "ubg": "g",
    "lam_x0": "x",
    "lam_g0": "g",
}
_OUTPUTS = {"x": "x", "f": "f", "g": "g", "lam_x": "x", "lam_g": "g", "lam_p": "p"}
_NO_BOUNDS = {"lbx": -np.inf, "ubx": np.inf, "lbg": -np.inf, "ubg": np.inf}


def _failure(stats: Mapping[str, Any]) -> RuntimeError:
    return RuntimeError(
        f"Solver failed. return_status is '{stats['return_status']}': {stats['message']}"
    )


class Nlpsol(casadi.Callback):  # type: ignore[misc]  # mypy does not follow CasADi.
    """A casadi.Function with the inputs, the outputs and the stats() of casadi.nlpsol."""

    def __init__(self, name: str, problem: Any, options: Mapping[str, Any]) -> None:
        super().__init__()
        self._solver = ArraySolver(problem, options)
        self._options = self._solver.settings.own
        self._error: BaseException | None = None
        self.construct(name, {})

    def stats(self, memory: int = 0) -> dict[str, Any]:
        if not self._solver.stats:
            raise RuntimeError("No stats available: the solver has not been called")
        return self._solver.stats

    def default_in(self, index: int) -> float:
        return _NO_BOUNDS.get(self.name_in(index), 0.0)

    def call(self, arguments: Any, *inlining: bool) -> Any:
        if isinstance(arguments, Mapping):
            arguments = {**_NO_BOUNDS, **arguments}
        self._error = None
        try:
            return super().call(arguments, *inlining)
        except RuntimeError as error:
            raise self._error or error from None

    # CasADi calls the methods below.

    def get_n_in(self) -> int:
        return len(_INPUTS)

    def get_n_out(self) -> int:
        return len(_OUTPUTS)

    def get_name_in(self, index: int) -> str:
        return list(_INPUTS)[index]

    def get_name_out(self, index: int) -> str:
        return list(_OUTPUTS)[index]

    def get_sparsity_in(self, index: int) -> Any:
        return self._sparsity(list(_INPUTS.values())[index])

    def get_sparsity_out(self, index: int) -> Any:
        return self._sparsity(list(_OUTPUTS.values())[index])

    def _sparsity(self, part: str) -> Any:
        function = self._solver.function
        sparsity = function.sparsity_in(part) if part in "xp" else function.sparsity_out(part)
        return casadi.Sparsity(0, 1) if part == "g" and sparsity.is_empty() else sparsity

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, inputs: Sequence[Any], outputs: Sequence[Any]) -> int:
        """An exception cannot pass through CasADi, so `call` raises it afterwards."""
        try:
            given = {
                name: np.array(np.frombuffer(buffer)) if buffer else np.zeros(self.nnz_in(name))
                for name, buffer in zip(_INPUTS, inputs, strict=True)
            }
            answer = self._solver.solve(given, self._watch())
            if self._options.get("error_on_fail") and not self._solver.stats["success"]:
                raise _failure(self._solver.stats)
            answer["lam_p"] = self._solver.lam_p(given["p"], answer)
            for name, buffer in zip(_OUTPUTS, outputs, strict=True):
                if buffer:
                    np.frombuffer(buffer)[:] = answer[name]
        except BaseException as error:
            self._error = error
        return int(self._error is not None)

    def _watch(self) -> Callable[[int, Arrays], bool] | None:
        callback: Any = self._options.get("iteration_callback")
        step = self._options.get("iteration_callback_step", 1)

        def stops(iteration: int, point: Arrays) -> bool:
            if iteration % step != 0:
                return False
            values = [point.get(name, 0) for name in _OUTPUTS]
            wanted: list[Any] = [
                value if callback.numel_in(k) else [] for k, value in enumerate(values)
            ]
            return float(callback.call(wanted)[0]) != 0

        return None if callback is None else stops


def nlpsol(
    name: str, plugin: str, problem: Any, options: Mapping[str, Any] | None = None
) -> Nlpsol:
    """As casadi.nlpsol, for the plugin "ipopt". The problem is translated once, for all calls."""
    if plugin not in ("ipopt", "nadir"):
        raise RuntimeError(f"nadir takes the place of the plugin 'ipopt', and not of {plugin!r}")
    return Nlpsol(name, problem, options or {})


def solve(
    opti: Any,
    options: Mapping[str, Any] | None = None,
    solver_options: Mapping[str, Any] | None = None,
) -> Answer:
    """As opti.solve(), with the two dicts of options that opti.solver takes.

    Raises RuntimeError if the solve fails, and opti.debug.value then gives the last point.
    """
    options = dict(options or {})
    options.update({f"ipopt.{name}": value for name, value in (solver_options or {}).items()})
    stack = casadi.OptiAdvanced(opti)  # Unlike opti.advanced, this is no copy.
    if stack.problem_dirty():
        stack.bake()
    solver: OptiSolver | None = getattr(opti, "_nadir_solver", None)
    if solver is None or not solver.serves(stack, options):
        solver = opti._nadir_solver = OptiSolver(stack, options)
    answer = solver.solve(opti, stack)
    if not answer.stats()["success"]:
        raise _failure(answer.stats())
    return answer
