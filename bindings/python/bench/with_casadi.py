"""Sets nadir.casadi beside CasADi's own Ipopt on control problems. docs/ipopt.md has the method.

Usage: OPENBLAS_NUM_THREADS=1 python bindings/python/bench/with_casadi.py [intervals]...
"""

import statistics
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import casadi
import numpy as np

import nadir.casadi

# With `expand`, Ipopt gets scalar instructions too: its quickest way without a compiler.
OPTIONS = {"expand": True, "print_time": False, "ipopt.print_level": 0, "ipopt.sb": "yes"}
# Ipopt's default tolerance leaves multipliers of 1e-4 on bounds that do not bind.
REFERENCE = {**OPTIONS, "ipopt.tol": 1e-12, "ipopt.bound_relax_factor": 0}
SOLVES = 7


class Plant(NamedTuple):
    slope: Callable[[Any, Any], list[Any]]
    start: list[float]
    controls: int
    limit: float
    duration: float


def oscillator(s: Any, u: Any) -> list[Any]:
    return [(1 - s[1] ** 2) * s[0] - s[1] + u[0], s[0]]


def cart_pole(s: Any, u: Any) -> list[Any]:
    sine, cosine = casadi.sin(s[1]), casadi.cos(s[1])
    push = (u[0] + 0.1 * sine * (0.8 * s[3] ** 2 - 9.81 * cosine)) / (1 + 0.1 * sine**2)
    return [s[2], s[3], push, (9.81 * sine - push * cosine) / 0.8]


def planar_drone(s: Any, u: Any) -> list[Any]:
    thrust = 9.81 + u[0] + u[1]
    sideways, upwards = -thrust * casadi.sin(s[2]), thrust * casadi.cos(s[2]) - 9.81
    return [s[3], s[4], s[5], sideways, upwards, 4 * (u[0] - u[1])]


PLANTS = {
    "oscillator": Plant(oscillator, [0, 1], 1, 0.75, 10),
    "cart-pole": Plant(cart_pole, [0, 0.4, 0, 0], 1, 6, 3),
    "drone": Plant(planar_drone, [2, -1, 0.3, 0, 0, 0], 2, 1, 4),
}

# Solves from a state, and gives the variables and the multipliers.
Solve = Callable[[Any], tuple[Any, Any]]


def gaps(plant: Plant, states: Any, controls: Any) -> Any:
    """Of multiple shooting, with one step of the classical Runge-Kutta method in each interval."""
    s, u = casadi.SX.sym("s", len(plant.start)), casadi.SX.sym("u", plant.controls)
    length = plant.duration / controls.shape[1]
    slopes = [casadi.vertcat(*plant.slope(s, u))]
    for share in (0.5, 0.5, 1):
        slopes.append(casadi.vertcat(*plant.slope(s + share * length * slopes[-1], u)))
    end = s + length / 6 * (slopes[0] + 2 * slopes[1] + 2 * slopes[2] + slopes[3])
    step = casadi.Function("step", [s, u], [end])
    return casadi.vec(states[:, 1:] - step.map(controls.shape[1])(states[:, :-1], controls))


def by_nlpsol(kind: Any, plant: Plant, intervals: int, ours: bool, options: Any) -> Solve:
    states = kind.sym("s", len(plant.start), intervals + 1)
    controls, start = kind.sym("u", plant.controls, intervals), kind.sym("p", len(plant.start))
    x = casadi.veccat(states, controls)
    g = casadi.vertcat(states[:, 0] - start, gaps(plant, states, controls))
    problem = {"x": x, "p": start, "f": casadi.sumsqr(x) * plant.duration / intervals, "g": g}
    solver = (nadir.casadi if ours else casadi).nlpsol("solver", "ipopt", problem, options)
    limits = casadi.DM([np.inf] * states.numel() + [plant.limit] * controls.numel())

    def solve(state: Any) -> tuple[Any, Any]:
        answer = solver(p=state, lbx=-limits, ubx=limits, lbg=0, ubg=0)
        if not solver.stats()["success"]:
            raise RuntimeError(solver.stats()["return_status"])
        return answer["x"], casadi.vertcat(answer["lam_g"], answer["lam_x"])

    return solve


def by_opti(plant: Plant, intervals: int, ours: bool, options: Any) -> Solve:
    opti = casadi.Opti()
    states = opti.variable(len(plant.start), intervals + 1)
    controls, start = opti.variable(plant.controls, intervals), opti.parameter(len(plant.start))
    opti.minimize((casadi.sumsqr(states) + casadi.sumsqr(controls)) * plant.duration / intervals)
    opti.subject_to([states[:, 0] == start, gaps(plant, states, controls) == 0])
    opti.subject_to(opti.bounded(-plant.limit, casadi.vec(controls), plant.limit))
    opti.solver("ipopt", options)

    def solve(state: Any) -> tuple[Any, Any]:
        opti.set_value(start, state)
        answer = nadir.casadi.solve(opti, options) if ours else opti.solve()
        return answer.value(opti.x), answer.value(opti.lam_g)

    return solve


FORMS: dict[str, Callable[[Plant, int, bool, Any], Solve]] = {
    "SX": lambda *arguments: by_nlpsol(casadi.SX, *arguments),
    "MX": lambda *arguments: by_nlpsol(casadi.MX, *arguments),
    "Opti": by_opti,
}


def timed(form: str, plant: Plant, intervals: int, ours: bool) -> tuple[float, float, Any]:
    """Seconds up to the first answer, the median of later cold solves, and that first answer."""
    began = time.process_time()
    solve = FORMS[form](plant, intervals, ours, OPTIONS)
    answer = solve(plant.start)
    first, later = time.process_time() - began, []
    for share in np.linspace(0.7, 1, SOLVES):
        began = time.process_time()
        solve(share * np.array(plant.start))
        later.append(time.process_time() - began)
    return first, statistics.median(later), answer


def main(sizes: list[int]) -> None:
    times = (f"{name:>12}" for name in ("first, ms", "Ipopt's", "later, ms", "Ipopt's"))
    print("plant      intervals form", *times, " x error", "lam error")
    ratios: dict[str, list[tuple[float, float]]] = {form: [] for form in FORMS}
    for name, plant in PLANTS.items():
        for intervals in sizes:
            for form, make in FORMS.items():
                expected = make(plant, intervals, False, REFERENCE)(plant.start)
                ours, theirs = (timed(form, plant, intervals, which) for which in (True, False))
                errors = [
                    np.abs(np.array(a - b)).max() for a, b in zip(ours[2], expected, strict=True)
                ]
                ratios[form].append((theirs[0] / ours[0], theirs[1] / ours[1]))
                times = (f"{1e3 * run[k]:12.2f}" for k in (0, 1) for run in (ours, theirs))
                print(f"{name:10} {intervals:9} {form:4}", *times, *(f"{e:8.0e}" for e in errors))
    for form, pairs in ratios.items():
        first, later = map(statistics.geometric_mean, zip(*pairs, strict=True))
        print(f"{form}: {first:.1f} times as fast to the first answer, and {later:.1f} times later")


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or [50, 200])
