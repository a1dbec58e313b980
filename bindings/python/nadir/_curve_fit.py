"""scipy.optimize.curve_fit, solved by nadir."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike

from nadir._checks import as_floats, finite
from nadir._covariance import find_covariance
from nadir._fitting import Fit
from nadir._results import Iterate
from nadir._robust import read_loss
from nadir._scipy_options import Settings, own_method, takes_result
from nadir._statement import Block, Statement, as_dense, read_sides, read_start, read_statement
from nadir._tracing import (
    Rehearsal,
    TraceError,
    new_formulas,
    require_agreement,
    require_no_rounding,
)
from nadir._types import Floats


def _count_parameters(f: Callable[..., Any]) -> int:
    parameters = inspect.signature(f).parameters.values()
    count = sum(parameter.kind <= parameter.POSITIONAL_OR_KEYWORD for parameter in parameters) - 1
    if count < 1:
        raise ValueError("Unable to determine number of fit parameters; give p0")
    return count


def _default_start(lower: Floats, upper: Floats) -> Floats:
    """SciPy's: the middle of a range, 1 inside a single bound, and otherwise 1."""
    has_lower, has_upper = lower > -np.inf, upper < np.inf
    low, high = np.where(has_lower, lower, 0), np.where(has_upper, upper, 0)
    return np.where(has_upper, np.where(has_lower, (low + high) / 2, high - 1), low + 1)


def _read_data(
    xdata: Any, ydata: Any, sigma: Any, check_finite: bool | None, nan_policy: str | None
) -> tuple[Any, Floats, Floats | None]:
    """Masked data are left out, as are NaNs if the policy says so."""
    if nan_policy not in (None, "raise", "omit"):
        raise ValueError(f'nan_policy must be None, "raise" or "omit", not {nan_policy!r}')
    y = np.atleast_1d(as_floats(ydata, "ydata"))
    errors = None if sigma is None else as_floats(sigma, "sigma")
    # Anything but an array or a list is for f alone to understand.
    is_array = isinstance(xdata, (list, tuple, np.ndarray))
    x = as_floats(xdata, "xdata") if is_array else xdata
    omits = nan_policy == "omit" and not check_finite
    if omits or np.ma.is_masked(xdata) or np.ma.is_masked(ydata):
        x = as_floats(x, "xdata")
        missing_x = np.ma.getmaskarray(xdata) | (omits & np.isnan(x))
        missing = np.ma.getmaskarray(ydata) | (omits & np.isnan(y))
        kept = ~(missing | missing_x.reshape(-1, *y.shape).any(axis=0))
        if errors is not None and errors.shape in ((y.size,), (y.size, y.size)):
            errors = errors[np.ix_(*[kept.ravel()] * errors.ndim)]
        x, y = x[..., kept], y[kept]
    if is_array and (check_finite is not False or nan_policy == "raise"):
        finite(x, "xdata")
    if y.size == 0:
        raise ValueError("ydata must not be empty")
    return x, finite(y, "ydata"), errors


def _whitener(errors: Floats | None, size: int) -> Callable[[Any], Any] | None:
    """Makes residuals, or the rows of their Jacobian, independent and of variance 1."""
    if errors is None:
        return None
    if errors.size == 1 or errors.shape == (size,):
        if not (abs(errors) > 0).all():
            raise ValueError("sigma must hold neither 0 nor NaN")
        weights = 1 / errors.ravel()
        return lambda rows: (rows.T * weights).T
    if errors.shape != (size, size):
        raise ValueError(f"sigma has the incorrect shape {errors.shape} for {size} data")
    try:
        factor = scipy.linalg.cholesky(errors, lower=True)
    except np.linalg.LinAlgError as error:
        raise ValueError("sigma must be positive definite") from error
    return partial(scipy.linalg.solve_triangular, factor, lower=True, check_finite=False)


class _Point(np.ndarray[Any, Any]):
    """The parameters, which have the fields of their Iterate too."""

    def __getattr__(self, name: str) -> Any:
        if name not in Iterate._fields:
            raise AttributeError(name)
        return getattr(vars(self)["iterate"], name)


def _take_scipy_callback(options: dict[str, Any], method: str | None) -> Any:
    """`callback` is a keyword of SciPy's and an option of nadir's. In doubt, it gets a _Point."""
    callback = options.get("callback")
    if callback is None or method in ("trf", "dogbox") or takes_result(callback):
        return options.pop("callback", None)

    def either(iterate: Iterate) -> Any:
        point = iterate.x.view(_Point)
        vars(point)["iterate"] = iterate
        try:
            return callback(point)
        except StopIteration:
            return False

    options["callback"] = either
    return None


class _Curve:
    """The user's function and the data."""

    def __init__(self, f: Callable[..., Any], x: Any, y: Floats, errors: Floats | None) -> None:
        self.f, self.x, self.y = f, x, y
        self._errors = errors
        self._whiten: Callable[[Any], Any] | None = None
        self._is_checked = False

    def misses(self, fitted: Any) -> Any:
        """The residuals of these values. Data of one entry stand for as many as f returns."""
        if not self._is_checked:
            shape = np.shape(fitted)
            if self.y.size > 1 and shape not in (self.y.shape, (), (1,)):
                raise ValueError(f"f returned the shape {shape}, and ydata has {self.y.shape}")
            self._whiten = _whitener(self._errors, max(self.y.size, np.size(fitted)))
            self._is_checked = True
        differences = fitted - self.y
        return differences if self._whiten is None else self._whiten(np.ravel(differences))

    def weighted(self, jacobian: Floats) -> Any:
        return jacobian if self._whiten is None else self._whiten(jacobian)


class _PointTrace:
    """The formula of f for one data point, which the extension runs over all of them."""

    def __init__(self, curve: _Curve, statement: Statement) -> None:
        self._curve, self._block = curve, statement.objective
        rehearsal = Rehearsal(statement, [self._block])
        shape, count = curve.y.shape, statement.start.size
        try:
            x = as_floats(curve.x, "xdata")
            self._data = x.reshape(-1, *shape).reshape(-1, curve.y.size).T
        except ValueError as error:
            raise TraceError("xdata does not hold numbers for each entry of ydata") from error
        model, symbols = new_formulas(np.zeros(count + self._data.shape[1]))
        point = symbols[count:].reshape(x.shape[: x.ndim - len(shape)] + (1,) * len(shape))
        self._recording = model._recording
        self._rows = rehearsal.follow("f", lambda: curve.f(point, *symbols[:count])).tolist()
        require_no_rounding(self._recording)
        if len(self._rows) != 1:
            raise TraceError("f has no one formula for all data points")
        for p, (true,) in rehearsal.all_samples():
            require_agreement("f", true, self._residuals, p, "near the start")

    def _run(self, p: Floats) -> tuple[Floats, Floats, Floats]:
        points = np.hstack([np.broadcast_to(p, (len(self._data), p.size)), self._data])
        return self._recording.differentiate(self._rows, points.ravel())

    def _residuals(self, p: Floats) -> Any:
        return np.ravel(self._curve.misses(self._run(p)[0].reshape(self._curve.y.shape)))

    def jacobian(self, p: Floats) -> Any:
        _, columns, entries = self._run(p)
        slopes = np.zeros((len(self._data), p.size + self._data.shape[1]))
        slopes[:, columns.astype(np.int64)] = entries.reshape(len(slopes), columns.size)
        return self._curve.weighted(slopes[:, : p.size])

    def check_answer(self, p: Floats) -> None:
        require_agreement("f", self._block.values(p), self._residuals, p, "at the answer")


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
    constraints: Any = (),
    loss: Any = "linear",
    f_scale: float = 1.0,
    **options: Any,
) -> tuple[Any, ...]:
    """Takes the arguments of scipy.optimize.curve_fit, and returns what that does.

    `constraints` are those of `minimize`, on the vector of parameters. `loss` and `f_scale` are
    those of least_squares. Further keywords are options, such as starts=20, or trace=True for exact
    derivatives from one formula of f. Raises RuntimeError if no minimum was found.
    """
    curve = _Curve(f, *_read_data(xdata, ydata, sigma, check_finite, nan_policy))
    start = None if p0 is None else read_start(np.ravel(p0), "p0")
    count = _count_parameters(f) if start is None else start.size
    lower, upper = read_sides(bounds, count)
    jac, is_transposed = options.pop("Dfun", jac), options.pop("col_deriv", False)
    sparsity = options.pop("jac_sparsity", None)
    is_for_minpack = method not in ("trf", "dogbox") and not np.isfinite([lower, upper]).any()
    # As in SciPy, the limit counts the calls for differences only where MINPACK would run.
    if "maxfev" in options and not is_for_minpack:
        options["max_nfev"] = options.pop("maxfev")
    callback = None if is_for_minpack else _take_scipy_callback(options, method)
    settings = Settings(options | own_method(method), callback, jac)

    def jacobian(p: Floats) -> Any:
        given = jac(x, *p)
        shape = block.size, count
        return curve.weighted(
            as_dense(np.transpose(given) if is_transposed else given, shape, "jac")
        )

    x, misses = curve.x, curve.misses
    block = Block("f", lambda p: misses(f(x, *p)), (f, x), jacobian if callable(jac) else None)
    start = _default_start(lower, upper) if start is None else start
    statement = read_statement(block, start, (lower, upper), constraints)

    fit = Fit(statement, settings, read_loss(loss, f_scale))
    result = fit.solve(sparsity, partial(_PointTrace, curve)).result
    message = f"{result.status}: {result.message}"
    if not settings.is_success(result):
        raise RuntimeError(f"Optimal parameters not found: {message}")
    covariance = find_covariance(fit, statement, absolute_sigma)
    if not full_output:
        return result.x, covariance
    facts = {"fvec": fit.residuals(), "nfev": block.callee.calls, "derivatives": fit.derivatives}
    return result.x, covariance, facts | {"notes": fit.notes}, message, 1
