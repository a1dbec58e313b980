"""Problems of any even size n, as a user of SciPy writes them: plain NumPy, and no derivatives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Function = Callable[[Any], Any]


@dataclass
class Problem:
    objective: Function
    start: Any
    equal: Function | None = None  # Each value must be 0.
    above: Function | None = None  # Each value must be 0 or more.
    lower: float = -np.inf
    upper: float = np.inf


def rosenbrock_in_ball(n: int) -> Problem:
    return Problem(
        lambda x: np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2),
        np.zeros(n),
        above=lambda x: n / 2 - x @ x,
    )


def hanging_chain(n: int) -> Problem:
    """Rigid links of total length 1.5 between (0, 0) and (1, 0)."""
    joints = n // 2
    along = np.linspace(0, 1, joints + 2)[1:-1]

    def links(x: Any) -> Any:
        across = np.diff(np.concatenate([[0], x[:joints], [1]]))
        down = np.diff(np.concatenate([[0], x[joints:], [0]]))
        return across**2 + down**2 - (1.5 / (joints + 1)) ** 2

    return Problem(lambda x: x[joints:].mean(), np.append(along, along * (along - 1)), links)


def portfolio(n: int) -> Problem:
    """The highest ratio of return to risk, with five risk factors."""
    random = np.random.default_rng(n)
    factors, gains = random.normal(0, 0.1, (5, n)), random.uniform(0.02, 0.1, n)
    return Problem(
        lambda w: -(gains @ w) / np.sqrt(np.sum((factors @ w) ** 2) + 0.04 * (w @ w)),
        np.full(n, 1 / n),
        lambda w: w.sum() - 1,
        lower=0,
        upper=0.3,
    )


def entropy(n: int) -> Problem:
    points = np.linspace(0, 1, n)
    return Problem(
        lambda p: p @ np.log(p),
        np.full(n, 1 / n),
        lambda p: np.array([p.sum() - 1, points @ p - 0.3, points**2 @ p - 0.12]),
        lower=1e-12,
    )


def reactor(n: int) -> Problem:
    """Steers an unstable state to 0 with a bounded input."""
    steps = n // 2

    def motion(x: Any) -> Any:
        state = np.concatenate([[1], x[:steps]])
        return np.diff(state) - 3 / steps * (np.sin(state[:-1]) + x[steps:])

    return Problem(lambda x: (x @ x) / steps, np.zeros(n), motion, lower=-1.5, upper=1.5)


def charges(n: int) -> Problem:
    """Equal charges on a circle."""
    count = n // 2
    first, second = np.triu_indices(count, 1)

    def energy(x: Any) -> Any:
        points = x.reshape(count, 2)
        return np.sum(1 / np.sqrt(np.sum((points[first] - points[second]) ** 2, axis=1)))

    start = np.random.default_rng(n).normal(size=n)
    return Problem(energy, start, lambda x: np.sum(x.reshape(count, 2) ** 2, axis=1) - 1)


def cantilever(n: int) -> Problem:
    """The lightest beam of n sections whose tip sinks by at most 1."""
    loads = np.diff(np.linspace(0, 5, n + 1) ** 3)
    return Problem(
        lambda x: x.mean(), np.full(n, 5.0), above=lambda x: 1 - np.sum(loads / x**3), lower=0.01
    )


def classifier(n: int) -> Problem:
    """Logistic regression on 3 n dense samples, with a limit on the weights' length."""
    random = np.random.default_rng(n)
    samples = random.normal(size=(3 * n, n))
    signed = samples * np.sign(samples[:, :1] + random.normal(size=(3 * n, 1)))
    return Problem(
        lambda w: np.mean(np.log(1 + np.exp(-signed @ w))), np.zeros(n), above=lambda w: 4 - w @ w
    )


def dispatch(n: int) -> Problem:
    """Generators in MW and dollars, with quadratic costs and losses."""
    random = np.random.default_rng(n)
    linear, square = random.uniform(10, 40, n), random.uniform(0.005, 0.05, n)
    return Problem(
        lambda p: linear @ p + square @ p**2,
        np.full(n, 100.0),
        lambda p: np.sum(p - 1e-4 * p**2) - 200 * n,
        lower=20,
        upper=400,
    )


def obstacle(n: int) -> Problem:
    """The shortest path over a hill."""
    along = np.linspace(0, 1, n + 2)[1:-1]

    def length(y: Any) -> Any:
        return np.sum(np.sqrt(np.diff(np.concatenate([[0], y, [0]])) ** 2 + 1 / (n + 1) ** 2))

    return Problem(length, np.full(n, 0.5), above=lambda y: y - 0.3 + 4 * (along - 0.4) ** 2)


FAMILIES = [
    rosenbrock_in_ball,
    hanging_chain,
    portfolio,
    entropy,
    reactor,
    charges,
    cantilever,
    classifier,
    dispatch,
    obstacle,
]


def rosenbrock(n: int) -> Problem:
    return Problem(rosenbrock_in_ball(n).objective, np.zeros(n))


def quadratic(n: int) -> Problem:
    random = np.random.default_rng(n)
    matrix, target = random.normal(size=(2 * n, n)), random.normal(size=2 * n)
    return Problem(lambda x: np.sum((matrix @ x - target) ** 2), np.ones(n))


def regression(n: int) -> Problem:
    """The likelihood of counts whose logarithmic mean is linear."""
    random = np.random.default_rng(n)
    samples = random.normal(size=(200, n)) / np.sqrt(n)
    counts = random.poisson(np.exp(1 + samples.sum(axis=1) / 2))
    return Problem(lambda w: np.sum(np.exp(1 + samples @ w) - counts * (samples @ w)), np.zeros(n))


def springs(n: int) -> Problem:
    """A chain of pendulums, whose ends are twisted apart."""
    return Problem(
        lambda a: np.sum(np.diff(np.concatenate([[0], a, [3]])) ** 2) - np.cos(a).mean(),
        np.zeros(n),
    )


def rosenbrock_in_box(n: int) -> Problem:
    return Problem(rosenbrock(n).objective, np.zeros(n), lower=-1, upper=0.8)


def nonnegative(n: int) -> Problem:
    return Problem(quadratic(n).objective, np.ones(n), lower=0)


FREE_FAMILIES = [rosenbrock, quadratic, regression, springs, rosenbrock_in_box, nonnegative]


def cooling(t: Any, height: float, rate: float, floor: float) -> Any:
    return floor + height * np.exp(-rate * t)


def ringing(t: Any, height: float, rate: float, frequency: float, phase: float) -> Any:
    return height * np.exp(-rate * t) * np.sin(frequency * t + phase)


def line_on_slope(t: Any, height: float, centre: float, width: float, *slope: float) -> Any:
    return height / (1 + ((t - centre) / width) ** 2) + slope[0] + slope[1] * t


# Each with its true parameters and a start.
CURVES: list[tuple[Any, list[float], list[float]]] = [
    (cooling, [3, 0.8, 0.4], [1, 1, 1]),
    (ringing, [2, 0.5, 5, 0.3], [1, 1, 4.5, 0]),
    (line_on_slope, [2, 1.7, 0.3, 0.5, 0.2], [1, 2, 0.5, 0, 0]),
]
