"""scipy.optimize.root, solved by nadir."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from nadir._callbacks import MinimizationByCalls
from nadir._fitting import Fit, is_worth_a_model
from nadir._results import Result, Status
from nadir._scipy_options import SOLVED, Settings, own_method
from nadir._statement import Block, Statement, read_function, read_sides, read_start, read_statement
from nadir._tracing import Trace, TraceError
from nadir._types import Floats

# SciPy's codes for MINPACK's method. The last stands for every other failure.
_SUCCESS, _LIMIT, _NO_PROGRESS = 1, 2, 5
# An equation holds if its residual is within this many times its noise.
_NOISE_MARGIN = 4


def _as_constraints(statement: Statement) -> Statement:
    """The equations, with nothing to minimise."""
    equations = statement.objective
    equations.lower = equations.upper = np.zeros(equations.size)
    nothing = Block("nothing", lambda _: 0.0, (), np.zeros_like, size=1)
    return replace(statement, objective=nothing, constraints=[equations])


def _is_root(fit: Fit, statement: Statement, tolerance: float) -> bool:
    """Whether each residual is what an error of x within the tolerance could explain."""
    start = abs(statement.start)
    sizes = np.maximum(abs(fit.result.x), np.where(start == 0, 1, np.minimum(start, 1)))
    allowed = tolerance * (abs(fit.jacobian()) @ sizes) + _NOISE_MARGIN * fit.noise
    return bool((abs(fit.residuals()) <= allowed).all())


def _find_root(statement: Statement, settings: Settings, may_miss: bool) -> tuple[Result, str, Any]:
    """The result, the kind of derivatives, and the Jacobian if it is at hand.

    Many equations are traced, and solved as the constraints of a sparse model. Others are fitted,
    and are taken as constraints only if the least sum of squares that is found is not 0.
    """
    if is_worth_a_model(statement, settings):
        with contextlib.suppress(TraceError):
            return Trace(_as_constraints(statement)).solve(settings), "traced", None
        settings.trace = False
    fit = Fit(statement, settings, None).solve(None)
    result = fit.result
    if result.status in SOLVED and (
        may_miss or _is_root(fit, statement, settings.options.tolerance)
    ):
        return result, fit.derivatives, fit.jacobian()
    if result.status in (*SOLVED, Status.stalled):
        result = MinimizationByCalls(_as_constraints(statement), settings).solve()[0]
    return result, fit.derivatives, None


def root(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    method: str = "hybr",
    jac: Any = None,
    tol: float | None = None,
    callback: Callable[..., Any] | None = None,
    options: dict[str, Any] | None = None,
    *,
    bounds: Any = (-np.inf, np.inf),
) -> OptimizeResult:
    """Takes the arguments of scipy.optimize.root, and returns what that does.

    `bounds` are those of least_squares. It succeeds only at a root, except that method="lm" takes
    the least squares of more equations than variables, as in SciPy.
    """
    given = {"tol": tol, **(options or {}), **own_method(method)}
    is_transposed = given.pop("col_deriv", False)
    if given.get("maxiter") == 0:  # For MINPACK that means its default.
        del given["maxiter"]
    # SciPy's methods other than MINPACK's keep the shape of x0.
    shape = np.shape(x0) if np.ndim(x0) > 1 and method not in ("hybr", "lm") else (-1,)
    start = read_start(np.ravel(x0))
    block = read_function(fun, args, jac)
    if len(shape) > 1 or is_transposed:
        plain, slopes = block.function, block.jacobian if callable(jac) else None

        def turned(x: Floats) -> Any:
            assert slopes is not None
            return np.transpose(slopes(x)) if is_transposed else slopes(x.reshape(shape))

        def shaped(x: Any) -> Any:
            found = plain(x.reshape(shape))
            return (found[0], np.transpose(found[1])) if jac is True and is_transposed else found

        block = Block("fun", shaped, block.origin, turned if slopes else None, is_pair=jac is True)
    report = callback and (lambda x: callback(x.reshape(shape), block.values(x).reshape(shape)))
    settings = Settings(given, report)
    statement = read_statement(block, start, read_sides(bounds, start.size), ())

    with np.errstate(all="ignore"):
        may_miss = method == "lm" and block.size > start.size
        result, derivatives, jacobian = _find_root(statement, settings, may_miss)
        residuals = block.values(result.x)
    is_found = result.status in SOLVED
    is_cut_short = result.status in (Status.iteration_limit, Status.time_limit)
    found = OptimizeResult(
        x=result.x.reshape(shape),
        success=is_found,
        status=_SUCCESS if is_found else _LIMIT if is_cut_short else _NO_PROGRESS,
        message=f"{result.status}: {result.message}",
        fun=residuals,
        nfev=block.callee.calls,
        njev=result.counts.gradients,
        nit=result.iterations,
        method=method,
        verdict=result.status,
        derivatives=derivatives,
        notes=result.notes,
    )
    if method == "hybr" and jacobian is not None and not scipy.sparse.issparse(jacobian):
        rotation, triangle = np.linalg.qr(jacobian)
        packed = triangle[np.triu_indices_from(triangle)] if block.size == start.size else triangle
        found.update(fjac=rotation.T, r=packed, qtf=rotation.T @ residuals)
    return found
