"""The options and callbacks of SciPy's methods, in nadir's terms."""

import inspect
import warnings
from collections.abc import Callable
from typing import Any

from scipy.optimize import OptimizeResult, OptimizeWarning

from nadir._options import NAMES, Options
from nadir._results import Iterate

# A later name overrides an earlier one, as `tol` gives way to the others in SciPy.
_TOLERANCES = ("tol", "ftol", "gtol")
_LIMITS = ("max_nfev", "maxfev", "maxiter")
# SciPy's tolerances bound other measures than nadir's. A request for less than this gets this.
_FINEST_TOLERANCE = 1e-12
# These steer the inner workings of SLSQP, trust-constr, L-BFGS-B and least_squares.
_WITHOUT_EFFECT = frozenset(
    [
        "barrier_tol",
        "diff_step",
        "eps",
        "epsfcn",
        "factorization_method",
        "finite_diff_rel_step",
        "iprint",
        "initial_barrier_parameter",
        "initial_barrier_tolerance",
        "initial_constr_penalty",
        "initial_tr_radius",
        "jac_sparsity",
        "maxcor",
        "maxfun",
        "maxls",
        "sparse_jacobian",
        "tr_options",
        "tr_solver",
        "workers",
        "x_scale",
        "xtol",
    ]
)
_KNOWN = NAMES | _WITHOUT_EFFECT | {*_TOLERANCES, *_LIMITS, "disp", "verbose"}


def known_only(keywords: dict[str, Any]) -> dict[str, Any]:
    """SciPy may pass a method any keyword, so an unknown one draws a warning, and no error."""
    if unknown := [name for name in keywords if name not in _KNOWN and keywords[name] is not None]:
        warnings.warn(f"Unknown solver options: {', '.join(unknown)}", OptimizeWarning, 3)
    return {name: value for name, value in keywords.items() if name in _KNOWN}


def read_options(given: dict[str, Any]) -> Options:
    rest = {name: value for name, value in given.items() if value is not None}
    ours: dict[str, Any] = {}
    for name in filter(rest.__contains__, _TOLERANCES):
        tolerance = rest.pop(name)
        ours["tolerance"] = _FINEST_TOLERANCE if 0 <= tolerance < _FINEST_TOLERANCE else tolerance
    for name in filter(rest.__contains__, _LIMITS):
        ours["max_iterations"] = rest.pop(name)
    ours["log_level"] = min(max(int(rest.pop("disp", 0)), rest.pop("verbose", 0)), 2)
    return Options(**ours | {k: value for k, value in rest.items() if k not in _WITHOUT_EFFECT})


def adapt_callback(callback: Callable[..., Any]) -> Callable[[Iterate], bool]:
    """SciPy tells three forms apart: f(xk), f(intermediate_result) and f(xk, state)."""
    try:
        parameters = list(inspect.signature(callback).parameters.values())
    except ValueError:  # Some built-in functions have no signature.
        parameters = []
    takes_result = [parameter.name for parameter in parameters] == ["intermediate_result"]
    required = [p for p in parameters if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD]

    def goes_on(iterate: Iterate) -> bool:
        if iterate.iteration == 0:
            return True
        state = OptimizeResult(
            x=iterate.x,
            fun=iterate.objective,
            nit=iterate.iteration,
            niter=iterate.iteration,
            constr_violation=iterate.violation,
            optimality=iterate.stationarity,
        )
        try:
            if takes_result:
                callback(intermediate_result=state)
            elif len(required) == 2:
                return not callback(iterate.x, state)
            else:
                callback(iterate.x)
        except StopIteration:
            return False
        return True

    return goes_on
