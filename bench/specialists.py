"""nadir beside a solver that is made for one kind of problem. Run it through scripts/bench.

Each time is the least processor time of several turns, which the two solvers take in alternation.
The last line is JSON, with the geometric mean of nadir's time over the specialist's on the
problems where both end at the same objective.
"""

import argparse
import contextlib
import json
import math
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import casadi
import numpy as np
import piqp
from scipy import optimize, sparse

import nadir

MOST_TURNS = 9
SECONDS_FOR_TURNS = 3
SAME_OBJECTIVE = 1e-5

# A solve returns its objective, or NaN if it has failed.
Solve = Callable[[], float]
Contest = tuple[str, Solve, Solve]


def objective_of(model: nadir.Model) -> float:
    result = nadir.solve(model)
    return result.objective if result.status == nadir.Status.optimal else math.nan


def quadratic_contest(name: str, curvature: Any, cost: Any, rows: Any, box: Any) -> Contest:
    """Minimises sum(curvature x^2) / 2 + cost x within `box`, where rows[0] x = rows[1].

    Both times include the way from the matrices into the solver.
    """
    by_rows, by_columns, right_side = (
        sparse.csr_matrix(rows[0]),
        sparse.csc_matrix(rows[0]),
        rows[1],
    )
    lower, upper = (np.broadcast_to(bound, cost.shape).astype(float) for bound in box)
    hessian = sparse.diags(curvature, format="csc")

    def with_nadir() -> float:
        model = nadir.Model()
        x = model.variables(cost.size, lower=lower, upper=upper)
        model.minimize((curvature / 2) @ x**2 + cost @ x)
        model.subject_to(by_rows @ x == right_side)
        return objective_of(model)

    def with_piqp() -> float:
        solver = piqp.SparseSolver()
        solver.setup(hessian, cost, by_columns, right_side, x_l=lower, x_u=upper)
        solved = solver.solve() == piqp.PIQP_SOLVED
        return float(solver.result.info.primal_obj) if solved else math.nan

    return name, with_nadir, with_piqp


def quadratic(sizes: Sequence[int]) -> Iterator[Contest]:
    random = np.random.default_rng(1)
    for size in sizes:
        # Shipments from sources to sinks, with a cost for congestion.
        side = math.isqrt(20 * size)
        ones, identity = np.ones((1, side)), sparse.eye(side)
        sums = sparse.vstack([sparse.kron(identity, ones), sparse.kron(ones, identity)], "csr")[1:]
        plan, curvature, cost = random.random((3, side * side))
        rows = (sums, sums @ plan)
        yield quadratic_contest(f"transport {side}", curvature, cost, rows, (0, np.inf))

        # A signal within limits that follows noisy data, with small second differences.
        count = 10 * size
        data = np.sin(np.arange(count) / 40) + random.normal(0, 0.3, count)
        bend = sparse.diags([1.0, -2, 1], [0, 1, 2], (count - 2, count))
        rows = (sparse.hstack([bend, -sparse.eye(count - 2)]), np.zeros(count - 2))
        parts = [count, count - 2]
        limit = np.repeat([0.8, np.inf], parts)
        cost = np.r_[-data, np.zeros(count - 2)]
        curvature = np.repeat([1.0, 300], parts)
        yield quadratic_contest(f"smoothing {count}", curvature, cost, rows, (-limit, limit))

        # A support vector machine: weights, hinge losses and margins.
        samples, features = 5 * size, 10 + size // 5
        points = sparse.random(samples, features, 5 / features, random_state=random)
        points.data = random.normal(0.3, 1, points.nnz)
        identity = sparse.eye(samples)
        rows = (sparse.hstack([points, identity, -identity]), np.ones(samples))
        parts = [features, samples, samples]
        curvature, cost = np.repeat([1.0, 0, 0], parts), np.repeat([0.0, 1, 0], parts)
        box = (np.repeat([-np.inf, 0, 0], parts), np.inf)
        yield quadratic_contest(f"classifier {samples}", curvature, cost, rows, box)


def bounds_contest(
    name: str, value_and_slope: Callable[[Any], Any], start: Any, box: Any
) -> Contest:
    """Both get the same function with its gradient. L-BFGS-B's limits give it a like accuracy."""
    arguments = {"fun": value_and_slope, "x0": start, "jac": True, "bounds": optimize.Bounds(*box)}
    limits = {"ftol": 1e-14, "gtol": 1e-7, "maxiter": 10**5, "maxfun": 10**5}

    def with_nadir() -> float:
        found = nadir.minimize(**arguments)
        return float(found.fun) if found.success else math.nan

    def with_scipy() -> float:
        return float(optimize.minimize(**arguments, method="L-BFGS-B", options=limits).fun)

    return name, with_nadir, with_scipy


def tomography(size: int, random: np.random.Generator) -> Contest:
    """Positive intensities from Poisson counts, each of which sees a few of them."""
    seen = random.integers(size, size=(3 * size, 6))
    rays = sparse.csr_matrix(
        (np.ones(seen.size), seen.ravel(), np.arange(0, seen.size + 1, 6)), (3 * size, size)
    )
    counts = random.poisson(1 + rays @ random.choice([0, 10], size))

    def deviance(x: Any) -> Any:
        means = 1 + rays @ x
        return np.sum(means - counts * np.log(means)), rays.T @ (1 - counts / means)

    return bounds_contest(f"tomography {size}", deviance, np.ones(size), (0, np.inf))


def denoising(size: int, random: np.random.Generator) -> Contest:
    """A signal between 0 and 1, with a rounded penalty on its jumps."""
    data = (np.sin(np.arange(size) / 9) > 0) + random.normal(0, 0.3, size)

    def cost(x: Any) -> Any:
        jumps = np.diff(x)
        lengths = np.hypot(jumps, 0.1)
        pulls = np.diff(jumps / lengths, prepend=0, append=0)
        return np.sum((x - data) ** 2) + lengths.sum(), 2 * (x - data) - pulls

    return bounds_contest(f"denoising {size}", cost, np.full(size, 0.5), (0, 1))


def bounds(sizes: Sequence[int]) -> Iterator[Contest]:
    random = np.random.default_rng(1)
    return (family(size, random) for size in sizes for family in (tomography, denoising))


@dataclass
class Plant:
    """To be steered to the state 0, at the least sum of squares of its states and controls."""

    name: str
    rates: Callable[[Any, Any, Any], list[Any]]  # of the state, the controls and a module with sin
    start: list[float]
    limits: list[float]  # of each control, either way
    horizon: float

    def advance(self, state: Any, control: Any, step: float, functions: Any) -> list[Any]:
        """The midpoint rule."""
        slopes = self.rates(state, control, functions)
        middle = [value + step / 2 * slope for value, slope in zip(state, slopes, strict=True)]
        slopes = self.rates(middle, control, functions)
        return [value + step * slope for value, slope in zip(state, slopes, strict=True)]


def oscillator(x: Any, u: Any, _: Any) -> list[Any]:
    return [x[1], (1 - x[0] * x[0]) * x[1] - x[0] + u[0]]


def crane(x: Any, u: Any, functions: Any) -> list[Any]:
    return [x[1], u[0], x[3], -9.81 * functions.sin(x[2]) - u[0] * functions.cos(x[2])]


def drone(x: Any, u: Any, functions: Any) -> list[Any]:
    thrust, tilt = 9.81 + u[0] + u[1], x[2]
    lift = thrust * functions.cos(tilt) - 9.81
    return [x[3], x[4], x[5], -thrust * functions.sin(tilt), lift, 4 * (u[0] - u[1])]


PLANTS = [
    Plant("oscillator", oscillator, [2, 0], [0.8], 10),
    Plant("crane", crane, [3, 0, 0.6, 0], [1.5], 6),
    Plant("drone", drone, [2, -1, 0.3, 0, 0, 0], [2, 2], 4),
]


def steer_with_nadir(plant: Plant, stages: int) -> Solve:
    step, limits = plant.horizon / stages, np.array(plant.limits)
    model = nadir.Model()
    states = model.variables((stages + 1, len(plant.start)), start=plant.start)
    controls = model.variables((stages, limits.size), lower=-limits, upper=limits)
    model.subject_to(states[0] == np.array(plant.start))
    for entry, following in enumerate(plant.advance(states[:-1].T, controls.T, step, np)):
        model.subject_to(states[1:, entry] == following)
    model.minimize(step * ((states**2).sum() + (controls**2).sum()))
    return lambda: objective_of(model)


def steer_with_fatrop(plant: Plant, stages: int) -> Solve:
    """fatrop wants the variables and the rows stage by stage."""
    step, size = plant.horizon / stages, len(plant.start)
    width = size + len(plant.limits)
    x = casadi.MX.sym("x", stages * width + size)
    stage = casadi.SX.sym("stage", width)
    entries = casadi.vertsplit(stage)
    following = plant.advance(entries[:size], entries[size:], step, casadi)
    advance = casadi.Function("advance", [stage], [casadi.vertcat(*following)])
    table = casadi.reshape(x[: stages * width], width, stages)
    gaps = casadi.horzcat(table[:size, 1:], x[-size:]) - advance.map(stages)(table)
    rows = casadi.vertcat(gaps[:, 0], x[:size] - casadi.DM(plant.start), casadi.vec(gaps[:, 1:]))
    options = {
        "structure_detection": "auto",
        "equality": [True] * rows.numel(),
        "expand": True,
        "jit": True,
        "jit_options": {"flags": ["-O1"]},
        "print_time": False,
        "fatrop": {"print_level": 0, "tol": 1e-8},
    }
    problem = {"x": x, "f": step * casadi.sumsqr(x), "g": rows}
    solver = casadi.nlpsol("steer", "fatrop", problem, options)
    limit = casadi.DM(np.resize(np.r_[np.full(size, np.inf), plant.limits], x.numel()))
    start = casadi.DM(np.resize(np.r_[plant.start, np.zeros(width - size)], x.numel()))

    def solve() -> float:
        answer = solver(x0=start, lbx=-limit, ubx=limit, lbg=0, ubg=0)
        return float(answer["f"]) if solver.stats()["success"] else math.nan

    return solve


def control(sizes: Sequence[int]) -> Iterator[Contest]:
    """Writing the model is not timed. Nor is fatrop's set-up, whereas nadir's is."""
    for stages in sizes:
        for plant in PLANTS:
            ours, theirs = steer_with_nadir(plant, stages), steer_with_fatrop(plant, stages)
            yield f"{plant.name} {stages}", ours, theirs


def time_ratio(contest: Contest) -> float | None:
    name, *solves = contest
    seconds, objectives = [math.inf, math.inf], [math.nan, math.nan]
    deadline = time.process_time() + SECONDS_FOR_TURNS
    for turn in range(MOST_TURNS):
        if turn > 1 and time.process_time() > deadline:
            break
        for side, solve in enumerate(solves):
            start = time.process_time()
            objectives[side] = solve()
            seconds[side] = min(seconds[side], time.process_time() - start)
    agree = math.isclose(objectives[0], objectives[1], rel_tol=SAME_OBJECTIVE)
    ratio = seconds[0] / seconds[1] if agree else None
    columns = [f"{objectives[k]:<15.7g} {1e3 * seconds[k]:10.3f}" for k in range(2)]
    print(f"{name:<20}", *columns, f"{ratio:.2f}" if ratio else "", sep=" | ", flush=True)
    return ratio


def main() -> None:
    kinds = {
        "bounds": (bounds, "L-BFGS-B", [50, 2000, 50_000]),
        "quadratic": (quadratic, "PIQP", [50, 1000]),
        "control": (control, "fatrop", [25, 80]),
    }
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("kind", choices=kinds)
    parser.add_argument("--sizes", type=int, nargs="+", help="of each family, from 2 up")
    arguments = parser.parse_args()
    contests, peer, sizes = kinds[arguments.kind]
    if min(arguments.sizes or sizes) < 2:
        parser.error("a size is 2 or more")

    headings = [f"{solver:<15} {'ms':>10}" for solver in ("nadir", peer)]
    print(f"{'problem':<20}", *headings, "time ratio", sep=" | ")
    # CasADi compiles in the working directory.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        ratios = list(map(time_ratio, contests(arguments.sizes or sizes)))
    agreed = [ratio for ratio in ratios if ratio is not None]
    mean = round(statistics.geometric_mean(agreed), 3) if agreed else None
    print(json.dumps({"problems": len(ratios), "agreed": len(agreed), "time_ratio": mean}))


if __name__ == "__main__":
    main()
