"""scipy.optimize.least_squares, solved by nadir."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from nadir._fitting import Fit
from nadir._minimize import describe
from nadir._results import Status
from nadir._robust import read_loss
from nadir._scipy_options import Settings, own_method
from nadir._statement import Block, read_sides, read_start, read_statement

# SciPy's codes. It has four for success, and -1 stands for every other failure.
_SUCCESS = 1
_FAILURES = {Status.iteration_limit: 0, Status.time_limit: 0, Status.stopped: -2}
# A variable is on its bound if it is nearer than this share of the bound, or of 1.
_ON_BOUND = 1e-10


def least_squares(
    fun: Callable[..., Any],
    x0: ArrayLike,
    jac: Any = "2-point",
    bounds: Any = (-np.inf, np.inf),
    method: str = "trf",
    ftol: float | None = None,
    xtol: float | None = None,
    gtol: float | None = None,
    x_scale: Any = None,
    loss: Any = "linear",
    f_scale: float = 1.0,
    diff_step: Any = None,
    tr_solver: Any = None,
    tr_options: Any = None,
    jac_sparsity: Any = None,
    max_nfev: int | None = None,
    verbose: int = 0,
    args: Any = (),
    kwargs: dict[str, Any] | None = None,
    callback: Callable[..., Any] | None = None,
    workers: Any = None,
    *,
    constraints: Any = (),
    **options: Any,
) -> OptimizeResult:
    """Takes the arguments of scipy.optimize.least_squares, and returns what that does.

    `constraints` are those of `minimize`. Further keywords are options, such as starts=20. The
    arguments x_scale, tr_solver, tr_options and workers have no effect, nor has SciPy's `method`.
    """
    if not callable(fun):
        raise TypeError(f"fun must be callable, and is {fun!r}")
    given = {"ftol": ftol, "xtol": xtol, "gtol": gtol, "diff_step": diff_step}
    given |= {"max_nfev": max_nfev, "verbose": verbose, **own_method(method)}
    settings = Settings(given | options, callback, jac)
    robust = read_loss(loss, f_scale)
    arguments, keywords = tuple(args), dict(kwargs or {})

    def bound(function: Callable[..., Any]) -> Callable[[Any], Any]:
        return (lambda x: function(x, *arguments, **keywords)) if args or kwargs else function

    block = Block(
        "fun", bound(fun), (fun, arguments, keywords), bound(jac) if callable(jac) else None
    )
    start = read_start(x0)
    statement = read_statement(block, start, read_sides(bounds, start.size), constraints)
    if not np.isfinite(block.values(statement.start)).all():
        raise ValueError("Residuals are not finite in the initial point")

    fit = Fit(statement, settings, robust).solve(jac_sparsity)
    result, points = fit.result, fit.points
    with np.errstate(all="ignore"):
        residuals, jacobian = fit.residuals(), fit.jacobian()
        gradient = fit.jacobian_of_roots().T @ (robust.roots(residuals) if robust else residuals)
        near = [
            abs(result.x - side) < _ON_BOUND * np.maximum(abs(side), 1)
            for side in (statement.lower, statement.upper)
        ]
    if jac_sparsity is not None:
        jacobian = scipy.sparse.csr_array(jacobian)
    found = describe(statement, result, settings.is_success(result))
    # The solver minimises twice the cost.
    found.update(
        cost=result.objective / 2,
        fun=residuals,
        jac=jacobian,
        grad=gradient,
        optimality=result.stationarity,
        active_mask=np.where(near[0], -1, near[1].astype(int)),
        nfev=points,
        status=_SUCCESS if found.success else _FAILURES.get(result.status, -1),
        multipliers=result.multipliers / 2,
        bound_multipliers=result.bound_multipliers / 2,
        derivatives=fit.derivatives,
        notes=fit.notes,
    )
    return found
