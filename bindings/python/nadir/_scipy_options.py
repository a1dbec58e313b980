"""The options and callbacks of SciPy's methods, in nadir's terms."""

import dataclasses
import difflib
import inspect
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult, OptimizeWarning

from nadir import _core
from nadir._checks import as_number, spread
from nadir._options import NAMES, Options
from nadir._results import Iterate, Result, Status, make_result
from nadir._solver import listeners
from nadir._types import Floats

SOLVED = (Status.optimal, Status.loosely_optimal)

# A later name overrides an earlier one, as `tol` gives way to the others in SciPy.
_TOLERANCES = ("tol", "ftol", "gtol")
# These bound the error of x or of the objective. They can make the tolerance finer, but no coarser.
_ERRORS = ("fatol", "xatol", "xtol")
_VIOLATIONS = ("catol", "feasibility_tol")
# The last does not count the calls for differences.
_CALL_LIMITS = ("maxfun", "maxfev", "max_nfev")
_RELATIVE_STEPS = ("diff_step", "finite_diff_rel_step")
_OBEYED = frozenset(
    [*_TOLERANCES, *_ERRORS, *_VIOLATIONS, *_CALL_LIMITS, *_RELATIVE_STEPS]
    + ["disp", "eps", "epsfcn", "f_target", "maxiter", "nit", "return_all", "trace", "verbose"]
)
# These steer the inner workings of one of SciPy's methods, or bound a measure that only it has.
_WITHOUT_EFFECT = """
    M accuracy adaptive band barrier_tol c1 c2 diag direc eta eta_strategy factor
    factorization_method final_tr_radius fnorm hess_inv0 inexact initial_barrier_parameter
    initial_barrier_tolerance initial_constr_penalty initial_simplex initial_tr_radius
    initial_trust_radius iprint jac_options line_search maxCGit max_trust_radius maxcor maxls
    mesg_num minfev norm offset rescale rhobeg scale sigma_0 sigma_eps sparse_jacobian stepmx
    subproblem_maxiter tol_norm tr_options tr_solver workers x_scale xrtol
"""
_KNOWN = NAMES | _OBEYED | set(_WITHOUT_EFFECT.split())
# SciPy's tolerances bound other measures than nadir's. A request for less than this gets this.
_FINEST_TOLERANCE = 1e-12
_USUAL_TOLERANCE = Options().tolerance
_METHODS = ("automatic", "nullspace", "fullspace", "direct", "cg", "filter", "projection", "slqp")


def own_method(method: Any) -> dict[str, Any]:
    """As an option. The name of one of SciPy's methods is left over from a call to SciPy."""
    return {"method": method} if method in _METHODS else {}


def known_only(keywords: dict[str, Any]) -> dict[str, Any]:
    """SciPy may pass a method any keyword, so an unknown one draws a warning, and no error."""
    if unknown := [name for name in keywords if name not in _KNOWN and keywords[name] is not None]:
        warnings.warn(f"Unknown solver options: {', '.join(unknown)}", OptimizeWarning, 3)
    return {name: value for name, value in keywords.items() if name in _KNOWN}


def _refuse_unknown(names: Any) -> None:
    for name in sorted(names - _KNOWN):
        guesses = " or ".join(difflib.get_close_matches(name, _KNOWN, 2))
        raise ValueError(f"there is no option {name}" + (guesses and f"; did you mean {guesses}?"))


def _last_of(names: tuple[str, ...], given: dict[str, Any]) -> Any:
    return next((given[name] for name in reversed(names) if name in given), None)


def _parameters_of(callback: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(callback).parameters.values())
    except ValueError:  # Some built-in functions have no signature.
        return []


def takes_result(callback: Callable[..., Any]) -> bool:
    return [parameter.name for parameter in _parameters_of(callback)] == ["intermediate_result"]


def _adapt_callback(callback: Callable[..., Any]) -> Callable[[Iterate], bool]:
    """SciPy tells three forms apart: f(xk), f(intermediate_result) and f(xk, state)."""
    wants_result, parameters = takes_result(callback), _parameters_of(callback)
    required = [p for p in parameters if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD]

    def goes_on(iterate: Iterate) -> bool:
        if iterate.iteration == 0:
            return True
        state = OptimizeResult(
            x=iterate.x,
            fun=iterate.objective,
            cost=iterate.objective / 2,
            nit=iterate.iteration,
            niter=iterate.iteration,
            constr_violation=iterate.violation,
            optimality=iterate.stationarity,
        )
        try:
            if wants_result:
                callback(intermediate_result=state)
            elif len(required) == 2:
                return not callback(iterate.x, state)
            else:
                callback(iterate.x)
        except StopIteration:
            return False
        return True

    return goes_on


class Settings:
    """Options of SciPy's and of nadir's, and SciPy's kind of callback. None is "not given"."""

    def __init__(self, options: dict[str, Any], callback: Any = None, jac: Any = None) -> None:
        given = {name: value for name, value in options.items() if value is not None}
        _refuse_unknown(given.keys())
        self._given = given
        self._is_central = isinstance(jac, str) and jac != "2-point"
        self.trace: bool | None = given.get("trace")
        # For MINPACK, a limit of 0 means its default.
        self._most_calls = _last_of(_CALL_LIMITS, given) or None
        self.counts_differences = "max_nfev" not in given
        self.iterates: list[Floats] | None = [] if given.get("return_all") else None
        self._callback = None if callback is None else _adapt_callback(callback)
        self._ending: tuple[Status, str] | None = None

        ours: dict[str, Any] = {}
        tolerance = _last_of(_TOLERANCES, given)
        if errors := [given[name] for name in _ERRORS if name in given]:
            tolerance = min(_USUAL_TOLERANCE if tolerance is None else tolerance, *errors)
        if tolerance is not None:
            is_too_fine = 0 <= tolerance < _FINEST_TOLERANCE
            ours["tolerance"] = _FINEST_TOLERANCE if is_too_fine else tolerance
        if violation := _last_of(_VIOLATIONS, given):
            ours["max_violation"] = violation
        if (limit := given.get("maxiter", given.get("nit", self._most_calls))) is not None:
            ours["max_iterations"] = int(min(limit, np.iinfo(np.int32).max))
        if level := max(int(given.get("disp", 0)), given.get("verbose", 0)):
            ours["log_level"] = min(level, 2)
        self.options = Options(**ours | {name: given[name] for name in given.keys() & NAMES})

    def steps(self, variables: int) -> tuple[Floats | None, Floats | None, bool]:
        """Of differences: the absolute ones, the relative ones, and whether all are central."""
        relative = _last_of(_RELATIVE_STEPS, self._given)
        if relative is None and self._given.get("epsfcn"):  # This is the error of the values.
            relative = max(self._given["epsfcn"], np.finfo(float).eps) ** 0.5
        absolute = self._given.get("eps") if relative is None else None
        steps = [
            None if step is None else abs(spread(step, (variables,), "the step of differences"))
            for step in (absolute, relative)
        ]
        # To SciPy, a step of 0 means the default.
        absolute, relative = (step if step is not None and step.all() else None for step in steps)
        return absolute, relative, self._is_central

    def _watcher(self, calls: Callable[[], int] | None) -> Callable[[Iterate], bool] | None:
        """The solver's callback, if anything needs one."""
        target = as_number(self._given.get("f_target", -np.inf), "f_target")
        most_calls = self._most_calls if calls else None
        own = self.options.callback
        if (
            not (most_calls or self._callback or own)
            and self.iterates is None
            and target == -np.inf
        ):
            return None

        def goes_on(iterate: Iterate) -> bool:
            if self.iterates is not None:
                self.iterates.append(iterate.x.copy())
            if self._callback and not self._callback(iterate):
                return False
            if own and ((answer := own(iterate)) is False or answer is np.False_):
                return False
            if iterate.objective <= target and iterate.violation <= self.options.tolerance:
                self._ending = Status.stopped, "the objective has reached f_target"
            elif calls and most_calls and calls() >= most_calls:
                self._ending = Status.iteration_limit, f"the limit of {most_calls} calls is reached"
            return self._ending is None

        return goes_on

    def solve(
        self, source: Any, calls: Callable[[], int] | None = None, identity: str = ""
    ) -> Result:
        """Solves a recording, or a problem whose count of `calls` may be limited."""
        self._ending = None
        if self.iterates:
            self.iterates.clear()
        watcher = self._watcher(calls)
        options = self.options.replace(callback=watcher) if watcher else self.options
        # The solver tries points that the user never chose, and copes where they overflow.
        quiet = {kind: "ignore" for kind, action in np.geterr().items() if action == "warn"}
        with np.errstate(**quiet):  # type: ignore[arg-type]
            fields = _core.Session(source, options._texts()).solve(*listeners(options), False)
        result = make_result(fields, identity)
        if self._ending is None or result.status != Status.stopped:
            return result
        return dataclasses.replace(result, status=self._ending[0], message=self._ending[1])

    def is_success(self, result: Result) -> bool:
        has_target = self._ending is not None and result.status == Status.stopped
        return result.status in SOLVED or has_target
