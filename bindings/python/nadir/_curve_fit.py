"""scipy.optimize.curve_fit, solved by nadir."""

import inspect
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, OptimizeWarning

from nadir._callbacks import Callbacks, differences
from nadir._checks import as_floats, bounds_for, finite, with_shape
from nadir._minimize import SOLVED
from nadir._options import Options
from nadir._results import Result
from nadir._scipy_options import read_options
from nadir._solver import solve
from nadir._statement import Block, Statement, read_statement
from nadir._tracing import Trace, TraceError
from nadir._types import Floats


def _count_parameters(f: Callable[..., Any]) -> int:
    parameters = inspect.signature(f).parameters.values()
    count = sum(parameter.kind <= parameter.POSITIONAL_OR_KEYWORD for parameter in parameters) - 1
    if count < 1:
        raise ValueError("Unable to determine number of fit parameters; give p0")
    return count


def _default_start(lower: Floats, upper: Floats) -> Floats:
    """SciPy's: the middle of a range, 1 inside a single bound, and otherwise 1."""
    with np.errstate(invalid="ignore"):
        choices = [(lower + upper) / 2, lower + 1, upper - 1]
    return np.select(list(map(np.isfinite, choices)), choices, 1.0)


def _read_data(
    xdata: Any, ydata: Any, sigma: Any, check_finite: bool | None, nan_policy: str | None
) -> tuple[Any, Floats, Floats]:
    if nan_policy not in (None, "raise", "omit"):
        raise ValueError(f'nan_policy must be None, "raise" or "omit", not {nan_policy!r}')
    y = np.atleast_1d(as_floats(ydata, "ydata"))
    errors = as_floats(1 if sigma is None else sigma, "sigma")
    if errors.size == 1:
        errors = np.full(y.size, errors.item())
    if errors.shape not in ((y.size,), (y.size, y.size)):
        raise ValueError(f"sigma has the incorrect shape {errors.shape} for {y.size} data")
    # Anything but an array or a list is for f alone to understand.
    is_array = isinstance(xdata, (list, tuple, np.ndarray))
    x = as_floats(xdata, "xdata") if is_array else xdata
    if nan_policy == "omit" and not check_finite:
        x = as_floats(x, "xdata")
        kept = ~(np.isnan(y) | np.isnan(x).reshape(-1, y.size).any(axis=0))
        x, y, errors = x[..., kept], y[kept], errors[np.ix_(*[kept] * errors.ndim)]
    if is_array and (check_finite is not False or nan_policy == "raise"):
        finite(x, "xdata")
    if y.size == 0:
        raise ValueError("ydata must not be empty")
    return x, finite(y, "ydata"), errors


def _whitener(errors: Floats) -> Callable[[Any], Any]:
    """Makes residuals, or the rows of their Jacobian, independent and of variance 1."""
    if errors.ndim == 1:
        if not (abs(errors) > 0).all():
            raise ValueError("sigma must hold neither 0 nor NaN")
        return lambda rows: (rows.T / errors).T
    try:
        factor = scipy.linalg.cholesky(errors, lower=True)
    except np.linalg.LinAlgError as error:
        raise ValueError("sigma must be positive definite") from error
    inverse = scipy.linalg.solve_triangular(factor, np.eye(len(factor)), lower=True)
    return lambda rows: inverse @ rows


def _fit_traced(statement: Statement, options: Options) -> tuple[Result, Floats]:
    trace = Trace(statement)
    trace.model.minimize((trace.formulas[0] ** 2).sum())
    result = solve(trace.model, options)
    trace.check(result.x, "the answer")
    return result, trace.objective_jacobian(result.x)


def _fit_by_calls(statement: Statement, options: Options) -> tuple[Result, Floats]:
    """With the Gauss-Newton Hessian 2 J^T J."""
    residuals = statement.objective
    kept: dict[bytes, Floats] = {}

    def jacobian(p: Floats) -> Floats:
        if (key := p.tobytes()) not in kept:
            kept.clear()
            given = residuals.jacobian
            kept[key] = given(p) if given else differences(residuals, p, statement)
        return kept[key]

    squares = Block(
        "f",
        lambda p: residuals.values(p) @ residuals.values(p),
        lambda p: 2 * residuals.values(p) @ jacobian(p),
        lambda p, weights: 2 * weights[0] * jacobian(p).T @ jacobian(p),
        size=1,
    )
    result = Callbacks(replace(statement, objective=squares)).solve(options)
    return result, jacobian(result.x)


def _covariance(jacobian: Floats, squares: float, absolute_sigma: bool) -> Floats:
    """The inverse of J^T J, times the variance of the data. Infinite where it does not exist."""
    data, count = jacobian.shape
    lengths = np.linalg.norm(jacobian, axis=0)
    if data >= count + (not absolute_sigma) and np.isfinite(lengths).all() and lengths.all():
        # Columns of length 1 keep the rank from depending on the parameters' units.
        _, singular, directions = np.linalg.svd(jacobian / lengths, full_matrices=False)
        if singular[-1] > data * np.finfo(float).eps * singular[0]:
            root = directions.T / singular / lengths[:, None]
            return np.asarray(root @ root.T * (1 if absolute_sigma else squares / (data - count)))
    warnings.warn("Covariance of the parameters could not be estimated", OptimizeWarning, 3)
    return np.full((count, count), np.inf)


def curve_fit(
    f: Callable[..., Any],
    xdata: Any,
    ydata: ArrayLike,
    p0: ArrayLike | None = None,
    sigma: ArrayLike | None = None,
    absolute_sigma: bool = False,
    check_finite: bool | None = None,
    bounds: Any = (-np.inf, np.inf),
    method: str | None = None,
    jac: Any = None,
    *,
    full_output: bool = False,
    nan_policy: str | None = None,
    trace: bool = True,
    **options: Any,
) -> tuple[Any, ...]:
    """Takes the arguments of scipy.optimize.curve_fit, and returns what that does.

    `method` has no effect. Further keywords are options, such as starts=20. f is traced as in
    nadir.minimize, and jac serves only where that fails or trace is False. Raises RuntimeError if
    no minimum was found.
    """
    settings = read_options(options)
    x, y, errors = _read_data(xdata, ydata, sigma, check_finite, nan_policy)
    whiten = _whitener(errors)
    count = _count_parameters(f) if p0 is None else np.size(p0)
    low, high = (bounds.lb, bounds.ub) if isinstance(bounds, Bounds) else bounds
    lower, upper = bounds_for(low, high, (count,), "the parameters")
    start = _default_start(lower, upper) if p0 is None else finite(as_floats(p0, "p0"), "p0")

    def residuals(p: Any) -> Any:
        fitted = f(x, *p)
        if np.shape(fitted) not in (y.shape, (), (1,)):
            raise ValueError(f"f returned the shape {np.shape(fitted)}, and ydata has {y.shape}")
        return whiten(np.ravel(fitted - y))

    def jacobian(p: Floats) -> Any:
        return whiten(with_shape(jac(x, *p), (y.size, count), "jac"))

    block = Block("f", residuals, jacobian if callable(jac) else None)
    statement = read_statement(block, start.ravel(), Bounds(lower, upper), ())
    found, derivatives, notes = None, "given" if callable(jac) else "differences", []
    if trace:
        try:
            found, derivatives = _fit_traced(statement, settings), "traced"
        except TraceError as error:
            notes.append(f"not traced: {error}")
    result, slopes = found or _fit_by_calls(statement, settings)
    message = f"{result.status}: {result.message}"
    if result.status not in SOLVED:
        raise RuntimeError(f"Optimal parameters not found: {message}")
    covariance = _covariance(slopes, result.objective, absolute_sigma)
    if not full_output:
        return result.x, covariance
    facts = {"fvec": block.values(result.x), "nfev": block.calls, "derivatives": derivatives}
    return result.x, covariance, facts | {"notes": notes + result.notes}, message, 1
