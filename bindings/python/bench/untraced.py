"""nadir's time over SciPy's, for functions that are only called. docs/python.md has the method.

Usage: OPENBLAS_NUM_THREADS=1 python bindings/python/bench/untraced.py [minimize] [curve_fit]
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy.optimize

import nadir
from problems import CURVES, FAMILIES, FREE_FAMILIES, Problem

SIZES = (2, 6, 10, 20)
POINTS = (50, 2000, 100_000)
# Two variables leave these infeasible, or with nothing to minimise.
NOT_OF_TWO = ("charges", "entropy", "portfolio")
RUNS = 5
FEASIBLE = 1e-6
AS_LOW = 1e-5


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The least processor time of some runs, and the answer."""
    times = []
    for _ in range(RUNS):
        began = time.process_time()
        answer = work()
        times.append(time.process_time() - began)
    return min(times), answer


def opaque(function: Any) -> Any:
    """It refuses formulas, so that nadir pays for finding that out too."""
    return lambda x: function(np.asarray(x, float))


def compare_minimize(problem: Problem, name: str) -> tuple[float, bool]:
    """The ratio of the times, and whether nadir succeeds and ends as low."""
    kinds = {"eq": problem.equal, "ineq": problem.above}
    is_bounded = np.isfinite([problem.lower, problem.upper]).any()
    arguments = {
        "fun": opaque(problem.objective),
        "x0": problem.start,
        "bounds": [(problem.lower, problem.upper)] * problem.start.size if is_bounded else None,
        "constraints": [{"type": kind, "fun": opaque(f)} for kind, f in kinds.items() if f],
    }
    seconds, ours = timed(partial(nadir.minimize, **arguments))
    reference, theirs = timed(partial(scipy.optimize.minimize, **arguments))
    is_as_low = ours.fun <= theirs.fun + AS_LOW * max(1, abs(theirs.fun)) or not theirs.success
    is_good = ours.success and ours.maxcv <= FEASIBLE and is_as_low
    print(
        f"{name:18} {problem.start.size:3} {seconds / reference:5.2f} {1000 * seconds:7.2f} ms",
        f"{ours.nit:4} {theirs.nit:4} iterations {ours.nfev:5} {theirs.nfev:5} calls",
        "" if is_good else f"{ours.verdict} {ours.fun:.7g} {theirs.fun:.7g}",
        file=sys.stderr,
    )
    return seconds / reference, is_good


def minimize() -> None:
    print("| Variables | No constraints, or bounds | Constraints |\n|--:|--:|--:|")
    for size in SIZES:
        cells = []
        for families in (FREE_FAMILIES, FAMILIES):
            fitting = [f for f in families if size > 2 or f.__name__ not in NOT_OF_TWO]
            runs = [compare_minimize(family(size), family.__name__) for family in fitting]
            ratios, goods = zip(*runs, strict=True)
            mean = statistics.geometric_mean(ratios)
            cells.append(f"{mean:.2f}, at worst {max(ratios):.1f}; {sum(goods)} of {len(goods)}")
        print(f"| {size} |", " | ".join(cells), "|", flush=True)


def curve_fit() -> None:
    print(
        "| Points |",
        " | ".join(f.__name__ for f, _, _ in CURVES),
        "|\n|--:|" + "--:|" * len(CURVES),
    )
    for points in POINTS:
        cells = []
        for f, truth, start in CURVES:
            t = np.linspace(0, 4, points)
            y = f(t, *truth) + np.random.default_rng(points).normal(0, 0.05, points)
            seconds, ours = timed(partial(nadir.curve_fit, f, t, y, start, full_output=True))
            reference, theirs = timed(
                partial(scipy.optimize.curve_fit, f, t, y, start, full_output=True)
            )
            sums = [np.sum(found[2]["fvec"] ** 2) for found in (ours, theirs)]
            cells.append(
                f"{seconds / reference:.2f}" if sums[0] <= sums[1] * (1 + AS_LOW) else "miss"
            )
            calls = ours[2]["nfev"], theirs[2]["nfev"]
            print(
                f"{f.__name__:12} {points:6} {1000 * seconds:7.2f} ms, calls {calls}",
                file=sys.stderr,
            )
        print(f"| {points:,} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    for kind in sys.argv[1:] or ["minimize", "curve_fit"]:
        {"minimize": minimize, "curve_fit": curve_fit}[kind]()
