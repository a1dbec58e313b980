"""scipy.optimize.minimize, solved by nadir."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from nadir._arrays import between
from nadir._callbacks import Callbacks
from nadir._options import Options
from nadir._results import Result, Status
from nadir._scipy_options import adapt_callback, known_only, read_options
from nadir._solver import solve
from nadir._statement import Statement, read_objective, read_statement
from nadir._tracing import Trace, TraceError
from nadir._types import Floats

SOLVED = (Status.optimal, Status.loosely_optimal)


def _solve_traced(statement: Statement, options: Options) -> tuple[Result, Floats]:
    trace = Trace(statement)
    trace.model.minimize(trace.formulas[0])
    for block, formulas in zip(statement.constraints, trace.formulas[1:], strict=True):
        trace.model.subject_to(between(block.lower, formulas, block.upper), block.name)
    result = solve(trace.model, options)
    trace.check(result.x, "the answer")
    return result, trace.objective_jacobian(result.x)[0]


def _solve_by_calls(statement: Statement, options: Options) -> tuple[Result, Floats]:
    callbacks = Callbacks(statement)
    result = callbacks.solve(options)
    return result, callbacks.gradient(result.x)


def _report(statement: Statement, result: Result, **more: Any) -> OptimizeResult:
    rows = statement.constraints
    ends = np.cumsum([block.size for block in rows], dtype=int)
    values = np.split(result.constraints, ends)[:-1]
    excesses = [np.maximum(b.lower - v, v - b.upper) for b, v in zip(rows, values, strict=True)]
    violation = float(np.concatenate([[0], *excesses]).max())
    return OptimizeResult(
        x=result.x,
        fun=result.objective,
        success=result.status in SOLVED,
        status=0 if result.status in SOLVED else list(Status).index(result.status),
        message=f"{result.status}: {result.message}",
        nit=result.iterations,
        niter=result.iterations,
        nfev=statement.objective.calls,
        njev=result.counts.gradients,
        nhev=result.counts.hessians,
        constr=values,
        optimality=result.stationarity,
        maxcv=violation,
        constr_violation=violation,
        multipliers=result.multipliers,
        bound_multipliers=result.bound_multipliers,
        verdict=result.status,
        minima=result.minima,
        **more,
    )


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    method: Any = None,
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    tol: float | None = None,
    callback: Callable[..., Any] | None = None,
    options: dict[str, Any] | None = None,
    **keywords: Any,
) -> OptimizeResult:
    """Takes the arguments of scipy.optimize.minimize, and serves as its `method` too.

    Options are SciPy's or nadir's, in `options` or as keywords. Unless every function has its jac,
    the functions are traced: called once on formulas, which gives exact sparse derivatives. The
    option trace=True tries that in any case, and trace=False never does. The result's
    `derivatives` is "traced", "given" or "differences", and its `notes` say why a trace failed.
    """
    options = dict(options or {})
    wants_trace = options.pop("trace", keywords.pop("trace", None))
    # The name of one of SciPy's methods is left over from a call that was written for SciPy.
    if method in (
        "automatic",
        "nullspace",
        "fullspace",
        "direct",
        "cg",
        "filter",
        "projection",
        "slqp",
    ):
        options["method"] = method
    settings = read_options({"tol": tol, **options, **known_only(keywords)})
    if callback is not None:
        settings = settings.replace(callback=adapt_callback(callback))
    objective = read_objective(fun, args, jac, hess, hessp)
    statement = read_statement(objective, x0, bounds, constraints)
    if objective.size != 1:
        raise ValueError(f"fun must return a scalar value, and returned {objective.size} values")

    all_given = all(block.jacobian is not None for block in statement.blocks)
    found, derivatives, notes = None, "given" if all_given else "differences", []
    if wants_trace or (wants_trace is None and not all_given):
        try:
            found, derivatives = _solve_traced(statement, settings), "traced"
        except TraceError as error:
            notes.append(f"not traced: {error}")
    result, gradient = found or _solve_by_calls(statement, settings)
    notes += result.notes
    return _report(statement, result, jac=gradient, derivatives=derivatives, notes=notes)
