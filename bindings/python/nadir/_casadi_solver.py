"""One problem of CasADi's, solved again and again on arrays, with CasADi's names and signs."""

import time
from collections.abc import Callable, Mapping
from typing import Any

import casadi
import numpy as np

from nadir import _core
from nadir._casadi_callbacks import Callbacks, Evaluator
from nadir._casadi_formulas import Formulas, NoFormulaError, expanded
from nadir._casadi_options import Settings
from nadir._types import Floats

Arrays = dict[str, Floats]

# Each status as Ipopt names it, and as CasADi classes that.
_STATUSES = {
    "optimal": ("Solve_Succeeded", "SUCCESS"),
    "loosely optimal": ("Solved_To_Acceptable_Level", "SUCCESS"),
    "infeasible": ("Infeasible_Problem_Detected", "UNKNOWN"),
    "unbounded": ("Diverging_Iterates", "UNKNOWN"),
    "iteration limit": ("Maximum_Iterations_Exceeded", "LIMITED"),
    "time limit": ("Maximum_WallTime_Exceeded", "LIMITED"),
    "stopped": ("User_Requested_Stop", "UNKNOWN"),
    "undefined": ("Invalid_Number_Detected", "NAN"),
    "stalled": ("Search_Direction_Becomes_Too_Small", "UNKNOWN"),
    "too large": ("Insufficient_Memory", "UNKNOWN"),
}

# The lists in stats()["iterations"], and the field of an iterate that each holds.
_COLUMNS = {
    "alpha_du": "dual_step",
    "alpha_pr": "primal_step",
    "d_norm": "step_norm",
    "inf_du": "stationarity",
    "inf_pr": "violation",
    "mu": "mu",
    "obj": "objective",
}


def _standard(problem: Any, sign: float) -> Any:
    """The function (x, p) -> (sign * f, g), with dense outputs."""
    if isinstance(problem, casadi.NlpBuilder):
        problem = {"x": casadi.vertcat(*problem.x), "f": problem.f, "g": casadi.vertcat(*problem.g)}
    if isinstance(problem, Mapping):
        problem = casadi.Function("nlp", dict(problem), ["x", "p"], ["f", "g"])
    if not isinstance(problem, casadi.Function) or (problem.n_in(), problem.n_out()) != (2, 2):
        raise TypeError("the problem is a dict of x, p, f and g, or a Function (x, p) -> (f, g)")
    if problem.numel_out(0) > 1:
        raise RuntimeError(
            f"the objective must be a scalar, and has the shape {problem.size_out(0)}"
        )
    has_names = problem.name_in() + problem.name_out() == ["x", "p", "f", "g"]
    if has_names and sign == 1 and problem.nnz_out(0) == 1 and problem.sparsity_out(1).is_dense():
        return problem
    inputs = problem.sx_in() if problem.is_a("SXFunction") else problem.mx_in()
    f, g = problem.call(inputs)
    outputs = [casadi.densify(sign * casadi.sum1(casadi.vec(f))), casadi.densify(g)]
    return casadi.Function("nlp", inputs, outputs, ["x", "p"], ["f", "g"])


def _check_bounds(name: str, lower: Floats, upper: Floats) -> None:
    is_sound = (lower <= upper) & (lower < np.inf) & (upper > -np.inf)
    if not is_sound.all():
        k = int(np.argmin(is_sound))
        found = f"lb{name}[{k}] is {lower[k]} and ub{name}[{k}] is {upper[k]}"
        raise RuntimeError(f"Ill-posed problem detected: {found}")


class ArraySolver:
    """Multipliers obey grad f + J^T lam_g + lam_x = 0, so they are the negatives of nadir's."""

    def __init__(self, problem: Any, options: Mapping[str, Any]) -> None:
        self.settings = settings = Settings(options)
        self._sign = -1.0 if settings.solver["reverses_sense"] else 1.0
        self.function = function = _standard(problem, self._sign)
        self._problem: Formulas | Callbacks
        try:
            scalar = expanded(function)
            self._problem, function = Formulas(scalar), scalar
        except NoFormulaError:
            # The user's own derivatives are of f, and so do not serve its negative.
            given = settings.own if self._sign == 1 else {}
            self._problem = Callbacks(function, settings.derivative_order(), given)
        self._quickest = function
        self._session: _core.Session | None = None
        self._constraints: Evaluator | None = None
        self._rates: Evaluator | None = None
        self.stats: dict[str, Any] = {}

    def solve(self, given: Arrays, watch: Callable[[int, Arrays], bool] | None = None) -> Arrays:
        """From nlpsol's inputs to its outputs but lam_p. `watch` returns True to stop the solve."""
        began = time.process_time(), time.perf_counter()
        bounds = (*self._bounds(given, "x"), *self._bounds(given, "g"))
        self._problem.prepare(given["p"], *bounds)
        if self._session is None:
            self._session = _core.Session(self._problem.source, self.settings.texts)

        history: dict[str, list[float]] = {name: [] for name in _COLUMNS}
        is_stopped = False

        def goes_on(iterate: dict[str, Any]) -> bool:
            nonlocal is_stopped
            for name, field in _COLUMNS.items():
                history[name].append(iterate[field])
            if watch is not None and not is_stopped:
                iterate["constraints"] = self._constraints_at(iterate["x"], given["p"])
                is_stopped = watch(iterate["iteration"], self._outputs(iterate))
            return not is_stopped

        x, multipliers = given["x0"], [-self._sign * given[name] for name in ("lam_g0", "lam_x0")]
        with self.settings.log() as log:
            if self.settings.takes_multipliers and any(part.any() for part in multipliers):
                result = self._session.solve_warm(goes_on, log, x, *multipliers)
            else:
                result = self._session.solve_from(goes_on, log, x)
        # Ipopt asks the callback before it tests a point, so a stop counts at the last one too.
        self._record("stopped" if is_stopped else result["status"], result, history, began)
        return self._outputs(result)

    def lam_p(self, p: Floats, answer: Arrays) -> Floats:
        """The negative of the Lagrangian's gradient in the parameters."""
        has_rates = p.size > 0 and self.settings.derivative_order() > 0
        if not has_rates or not self.settings.own.get("calc_lam_p", True):
            return np.zeros(p.size)
        if self._rates is None:
            inputs, outputs = ["x", "p", "lam:f", "lam:g"], ["densify:grad:sum:p"]
            rates = self._quickest.factory("nlp_grad", inputs, outputs, {"sum": ["f", "g"]})
            self._rates = Evaluator(rates)
        return -self._rates(answer["x"], p, self._sign, answer["lam_g"])

    def _bounds(self, given: Arrays, name: str) -> tuple[Floats, Floats]:
        lower, upper, limits = given[f"lb{name}"], given[f"ub{name}"], self.settings.solver
        _check_bounds(name, lower, upper)
        differ = lower != upper
        return (
            np.where(differ & (lower <= limits["no_lower_bound"]), -np.inf, lower),
            np.where(differ & (upper >= limits["no_upper_bound"]), np.inf, upper),
        )

    def _constraints_at(self, x: Floats, p: Floats) -> Floats:
        self._constraints = self._constraints or Evaluator(self._quickest)
        return self._constraints(x, p)

    def _outputs(self, point: dict[str, Any]) -> Arrays:
        return {
            "x": point["x"],
            "f": np.array([self._sign * point["objective"]]),
            "g": point["constraints"],
            "lam_x": -self._sign * point["bound_multipliers"],
            "lam_g": -self._sign * point["multipliers"],
        }

    def _record(
        self,
        status: str,
        result: dict[str, Any],
        history: dict[str, list[float]],
        began: tuple[float, float],
    ) -> None:
        return_status, kind = _STATUSES[status]
        if status == "time limit" and self.settings.solver["limits_processor_time"]:
            return_status = "Maximum_CpuTime_Exceeded"
        history["obj"] = [self._sign * value for value in history["obj"]]
        history["regularization_size"] = [0.0] * len(history["obj"])
        functions, gradients, hessians, *_ = result["counts"]
        calls = {
            "callback_fun": 0,
            "nlp_f": functions,
            "nlp_g": functions,
            "nlp_grad": 0,
            "nlp_grad_f": gradients,
            "nlp_jac_g": gradients,
            "nlp_hess_l": hessians,
        }
        self.stats = {
            "success": kind == "SUCCESS",
            "return_status": return_status,
            "unified_return_status": f"SOLVER_RET_{kind}",
            "message": result["message"],
            "iter_count": result["iterations"],
            "iterations": history,
            **{f"n_call_{name}": count for name, count in calls.items()},
            # Only the whole solve is timed.
            **{f"t_{clock}_{name}": 0.0 for name in calls for clock in ("proc", "wall")},
            "n_call_total": 1,
            "t_proc_total": time.process_time() - began[0],
            "t_wall_total": time.perf_counter() - began[1],
        }
