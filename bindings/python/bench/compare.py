"""Sets nadir.minimize beside SciPy's SLSQP and trust-constr. docs/python.md has the method.

Usage: OPENBLAS_NUM_THREADS=1 python bindings/python/bench/compare.py [size]...
"""

import math
import statistics
import sys
import time
import warnings
from typing import Any, NamedTuple

import numpy as np
import scipy.optimize

import nadir
from problems import FAMILIES, Problem

SECONDS = 5
FEASIBLE = 1e-6
NEAR_BEST = 1e-4
SOLVERS: dict[str, tuple[Any, dict[str, Any]]] = {
    "nadir": (nadir.minimize, {}),
    "nadir, trace=False": (nadir.minimize, {"trace": False}),
    "SLSQP": ("SLSQP", {}),
    "trust-constr": ("trust-constr", {}),
}


class Run(NamedTuple):
    objective: float  # Infinite unless the solver reported success in time, at a feasible point.
    seconds: float


def run(problem: Problem, method: Any, options: dict[str, Any]) -> Run:
    began = time.process_time()

    def watch(intermediate_result: Any) -> None:
        if time.process_time() - began > SECONDS:
            raise StopIteration

    kinds = {"eq": problem.equal, "ineq": problem.above}
    constraints: Any = [{"type": kind, "fun": fun} for kind, fun in kinds.items() if fun]
    try:
        found = scipy.optimize.minimize(
            problem.objective,
            problem.start,
            method=method,
            bounds=[(problem.lower, problem.upper)] * problem.start.size,
            constraints=constraints,
            callback=watch,
            options={"maxiter": 3000, **options},
        )
    except ValueError:  # trust-constr leaves the bounds, and raises this if it meets a NaN there.
        return Run(math.inf, time.process_time() - began)
    seconds = time.process_time() - began
    excesses = [problem.lower - found.x, found.x - problem.upper]
    excesses += [abs(problem.equal(found.x))] if problem.equal else []
    excesses += [-problem.above(found.x)] if problem.above else []
    is_feasible = all(np.max(excess) <= FEASIBLE for excess in excesses)
    return Run(
        found.fun if found.success and is_feasible and seconds <= SECONDS else math.inf, seconds
    )


def compare(size: int) -> str:
    """A row of the table. Each problem's own figures go to standard error."""
    solved = dict.fromkeys(SOLVERS, 0)
    times: dict[str, list[float]] = {name: [] for name in SOLVERS}
    for family in FAMILIES:
        runs = {name: run(family(size), *solver) for name, solver in SOLVERS.items()}
        best = min(each.objective for each in runs.values())
        for name, each in runs.items():
            solved[name] += each.objective - best <= NEAR_BEST * abs(best)
            times[name].append(each.seconds)
        figures = (f"{each.objective:13.7g} {each.seconds:6.3f} s" for each in runs.values())
        print(f"{family.__name__:18} {size:4}", *figures, file=sys.stderr)
    means = {name: 1000 * statistics.geometric_mean(times[name]) for name in SOLVERS}
    return f"| {size} | " + " | ".join(f"{solved[n]} in {means[n]:.1f} ms" for n in SOLVERS) + " |"


def main() -> None:
    warnings.simplefilter("ignore")
    print("| Variables |", " | ".join(SOLVERS), "|\n|--:|" + "--:|" * len(SOLVERS))
    for size in map(int, sys.argv[1:] or ["10", "50", "200"]):
        print(compare(size), flush=True)


if __name__ == "__main__":
    main()
