"""scipy.optimize.minimize, solved by nadir."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from nadir._callbacks import MinimizationByCalls
from nadir._inverse_hessian import inverse_hessian, measured_pairs, remembered_pairs
from nadir._results import Result, Status
from nadir._scipy_options import SOLVED, Settings, known_only, own_method
from nadir._statement import Statement, read_objective, read_pairs, read_start, read_statement
from nadir._tracing import Trace, TraceError
from nadir._types import Floats

_STATUS_CODES = {status: code for code, status in enumerate(Status)}
# The Hessian is measured for hess_inv up to the first number of variables, and up to the second if
# that calls no Python, or if the user has named a method for it. A dense hess_inv has the third.
_FEW_VARIABLES = 4
_MOST_MEASURED = 100
_MOST_DENSE = 1000


class _Solution:
    """A result, and the means to find gradients near it."""

    def __init__(self, statement: Statement, settings: Settings) -> None:
        all_given = all(block.jacobian is not None for block in statement.blocks)
        self.notes: list[str] = []
        if settings.trace or (settings.trace is None and not all_given):
            try:
                trace = Trace(statement)
                trace.model.minimize(trace.formulas)
                self.result = trace.solve(settings)
            except TraceError as error:
                self.notes.append(f"not traced: {error}")
            else:
                self.derivatives = "traced"
                self.gradients: Callable[[Floats], Floats] = trace.gradients
                self.history: Callable[[], list[tuple[Floats, Floats]]] = list
                return
        self.derivatives = "given" if all_given else "differences"
        self.result, problem = MinimizationByCalls(statement, settings).solve()
        self.gradients = lambda points: np.array(list(map(problem.gradient_at, points)))
        self.history = problem.history


def _hess_inv(solution: _Solution, statement: Statement, method: Any, has_bounds: bool) -> Any:
    """None unless SciPy's method would give one."""
    name = method.upper() if isinstance(method, str) else method
    if name is None and not statement.constraints:
        name = "L-BFGS-B" if has_bounds else "BFGS"
    if name not in ("BFGS", "L-BFGS-B"):
        return None
    x = solution.result.x
    is_cheap = solution.derivatives == "traced" or method == name == "BFGS"
    is_solved = solution.result.status in SOLVED
    if is_solved and 0 < x.size <= (_MOST_MEASURED if is_cheap else _FEW_VARIABLES):
        pairs = measured_pairs(solution.gradients, x, statement)
    else:
        pairs = remembered_pairs(solution.history(), x.size)
    return inverse_hessian(pairs, name == "BFGS" and x.size <= _MOST_DENSE)


def describe(statement: Statement, result: Result, is_success: bool) -> OptimizeResult:
    """The fields that minimize and least_squares have in common."""
    values, violation, first = [], 0.0, 0
    for block in statement.constraints:
        values.append(result.constraints[first : first + block.size])
        first += block.size
        excesses = np.maximum(block.lower - values[-1], values[-1] - block.upper)
        violation = float(np.max(excesses, initial=violation))
    return OptimizeResult(
        x=result.x,
        success=is_success,
        message=f"{result.status}: {result.message}",
        nit=result.iterations,
        nfev=statement.objective.callee.calls,
        njev=result.counts.gradients,
        constr=values,
        maxcv=violation,
        constr_violation=violation,
        multipliers=result.multipliers,
        bound_multipliers=result.bound_multipliers,
        verdict=result.status,
        minima=result.minima,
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
    functions that write to nothing outside themselves are traced: called once on formulas, which
    gives exact sparse derivatives. The option trace=True tries that even with a jac, and
    trace=False never does. The result's `derivatives` is "traced", "given" or "differences", and
    its `notes` say why there was no trace.
    """
    given = {"tol": tol, **(options or {}), **known_only(keywords), **own_method(method)}
    settings = Settings(given, callback, jac)
    start = read_start(x0)
    objective = read_objective(fun, args, jac, hess, hessp)
    statement = read_statement(objective, start, read_pairs(bounds, start.size), constraints)

    solution = _Solution(statement, settings)
    result = solution.result
    with np.errstate(all="ignore"):
        gradient = solution.gradients(result.x[None])[0]
        hess_inv = _hess_inv(solution, statement, method, bounds is not None)
    found = describe(statement, result, settings.is_success(result))
    found.update(
        fun=result.objective,
        jac=gradient,
        status=0 if found.success else _STATUS_CODES[result.status],
        niter=result.iterations,
        nhev=result.counts.hessians,
        optimality=result.stationarity,
        derivatives=solution.derivatives,
        notes=solution.notes + result.notes,
    )
    if hess_inv is not None:
        found.hess_inv = hess_inv
    if settings.iterates is not None:
        found.allvecs = settings.iterates
    return found
