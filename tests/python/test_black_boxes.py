"""Functions that have few digits or side effects, and the options that SciPy's users pass."""

import collections
import dataclasses
import functools
import io
import logging
import math
import re
import warnings

import numpy as np
import pandas as pd
import pytest
import scipy.integrate
import scipy.optimize
from pytest import approx

import nadir

CENTRE = np.array([2.0, -0.5, 1.0])


def basin(x):
    away = x - CENTRE
    return 7 + away @ away + away[0] * away[1] + away[2] ** 4


def with_noise(size):
    random = np.random.default_rng(3)
    return lambda x: basin(x) + size * random.normal()


COARSE = {
    "float32": (lambda: lambda x: np.float32(basin(x)), 1e-2),
    "printed": (lambda: lambda x: float(f"{basin(x):.6g}"), 3e-2),
    "rounded": (lambda: lambda x: round(float(basin(x)), 4), 5e-2),
    "floor": (lambda: lambda x: np.floor(1e4 * basin(x)) / 1e4, 5e-2),
    "slight noise": (lambda: with_noise(1e-8), 1e-3),
    "noise": (lambda: with_noise(1e-5), 5e-2),
}


@pytest.mark.parametrize("kind", COARSE)
@pytest.mark.parametrize(
    "limits",
    [{}, {"bounds": [(-3, 4)] * 3}, {"constraints": {"type": "eq", "fun": lambda x: x @ x - 5.25}}],
    ids=["free", "bounds", "constraint"],
)
def test_a_function_of_few_digits_is_solved_as_far_as_they_allow(kind, limits):
    make, error = COARSE[kind]
    found = nadir.minimize(make(), [1, 1, 0.3], **limits)
    assert found.success and "noise" in found.message
    assert found.x == approx(CENTRE, abs=error)


def test_a_smooth_function_is_not_called_noisy():
    found = nadir.minimize(basin, [1, 1, 0.3], trace=False)
    assert "noise" not in found.message and found.x == approx(CENTRE, abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_a_fit_through_an_adaptive_integrator(seed):
    def swing(t, stiffness, friction):
        def rates(_, u):
            return [u[1], -stiffness * math.sin(u[0]) - friction * u[1]]

        return scipy.integrate.solve_ivp(rates, (0, t[-1]), [2, 0], t_eval=t).y[0]

    times = np.linspace(0, 8, 20)
    seen = swing(times, 2, 0.3) + np.random.default_rng(seed).normal(0, 0.01, 20)
    best, _, facts, *_ = nadir.curve_fit(swing, times, seen, [1.8, 0.4], full_output=True)
    assert best == approx([2, 0.3], abs=0.02) and facts["nfev"] < 500


@pytest.mark.parametrize(
    ("solve", "option", "step"),
    [
        (nadir.minimize, "eps", 0.125),
        (nadir.minimize, "finite_diff_rel_step", 0.5),
        (nadir.least_squares, "diff_step", 0.5),
    ],
)
def test_a_given_step_is_obeyed(solve, option, step):
    points = []
    solve(lambda x: points.append(x[0]) or (x[0] - 1) ** 2, [4], **{option: 0.125})
    assert 4 + step in points


Account = collections.namedtuple("Account", "function seen")


def keeps_a_list():
    seen = []
    return Account(lambda x: seen.append(x[0]) or basin(x), lambda: seen)


def keeps_the_best():
    best = np.inf

    def function(x):
        nonlocal best
        best = np.minimum(best, basin(x))
        return basin(x)

    return Account(function, lambda: [best])


def keeps_an_attribute():
    class Simulator:
        def __call__(self, x):
            self.last = x[0]
            return basin(x)

    simulator = Simulator()
    return Account(simulator, lambda: [simulator.last])


def keeps_a_cache():
    cache = {}
    return Account(lambda x: cache.setdefault(x.tobytes(), basin(x)), cache.values)


def writes_a_file():
    file = io.StringIO()
    function = functools.partial(lambda out, x: print(x[0], file=out) or basin(x), file)
    return Account(function, lambda: map(float, file.getvalue().split()))


def writes_a_log():
    records = []
    logger = logging.Logger("simulation")
    logger.addFilter(records.append)
    return Account(
        lambda x: logger.warning("%s", x[0]) or basin(x), lambda: [r.args[0] for r in records]
    )


@pytest.mark.parametrize(
    "make",
    [keeps_a_list, keeps_the_best, keeps_an_attribute, keeps_a_cache, writes_a_file, writes_a_log],
)
def test_a_function_with_effects_sees_only_numbers(make):
    function, seen = make()
    found = nadir.minimize(function, [1, 1, 0])
    assert found.x == approx(CENTRE, abs=1e-5) and "not traced" in found.notes[0]
    values = list(seen())
    assert values and all(isinstance(value, float) for value in values)


def test_what_only_a_failed_call_writes_is_taken_back():
    class Simulator:
        __slots__ = ("point",)
        failures = 0

    simulator, depth, errors, kinds = Simulator(), np.zeros(1), [], set()
    simulator.point = CENTRE

    def function(x):
        old, simulator.point = simulator.point, x
        depth[0] += 1
        try:
            value = float(basin(simulator.point))
        except TypeError as error:
            Simulator.failures += 1
            errors.append(str(error))
            kinds.add(type(error))
            return 1e10
        simulator.point = old
        depth[0] -= 1
        return value

    assert nadir.minimize(function, [1, 1, 0]).x == approx(CENTRE, abs=1e-5)
    assert simulator.point is CENTRE and not (Simulator.failures or depth[0] or errors or kinds)


def test_a_faint_sum_of_squares_is_not_left_on_its_way_down():
    """Both fall so far below their start that its size says nothing of theirs."""
    t = np.linspace(0.1, 4, 30)
    peak = 1e-7 * np.exp(-(((t - 2) / 0.8) ** 2))
    found = nadir.minimize(
        lambda p: np.sum((p[0] * np.exp(-(((t / 100 - p[1]) / p[2]) ** 2)) - peak) ** 2), np.ones(3)
    )
    assert not found.success or found.fun < 1e-6 * (peak @ peak)

    parabola = 1e-12 * (t * t - t + 1)
    found = nadir.minimize(
        lambda p: np.sum((p[0] * t * t + p[1] * t + p[2] - parabola) ** 2),
        np.ones(3),
        options={"trace": False},
    )
    assert not found.success or found.x == approx([1e-12, -1e-12, 1e-12], rel=1e-2, abs=0)


def test_one_variable_that_falls_is_found_by_values_among_many():
    signs = np.where(np.arange(15) == 12, -1, 1)
    found = nadir.minimize(lambda x: float(signs @ x**4), np.zeros(15), bounds=[(-1, 1)] * 15)
    assert found.success and found.fun == approx(-1)


def test_a_function_that_writes_a_table_is_not_traced(tmp_path):
    path = str(tmp_path / "last.txt")

    def function(x):
        pd.Series(x).to_string(path)
        return basin(x)

    assert "to_string" in nadir.minimize(function, [1, 1, 0]).notes[0]


def test_an_effect_within_an_operator_is_seen():
    seen = []

    class Stream:
        def __lshift__(self, value):
            seen.append(value)

    nadir.minimize(lambda x: Stream() << x[0] or basin(x), [1, 1, 0])
    assert seen and all(isinstance(value, float) for value in seen)


@dataclasses.dataclass(frozen=True, order=True)
class Scaled:
    factor: float

    def __call__(self, x):
        return self.factor * basin(x)


class Weighted:
    def __init__(self):
        self.weights = {"all": np.arange(1.0, 4)}

    def cost(self, x):
        terms = []
        for weight, entry, centre in zip(self.weights["all"], x, CENTRE, strict=True):
            terms.append(weight * np.cosh(entry - centre))
        return sum(terms)


@pytest.mark.parametrize(
    "function", [basin, Weighted().cost, Scaled(2), lambda x: basin(np.copy(x))]
)
def test_pure_functions_are_traced_and_leave_the_warning_filters(function):
    filters = list(warnings.filters)
    found = nadir.minimize(function, [1, 1, 0])
    assert found.derivatives == "traced" and found.x == approx(CENTRE)
    assert warnings.filters == filters


@pytest.mark.parametrize(
    "method",
    [
        "nelder-mead",
        "powell",
        "cg",
        "bfgs",
        "newton-cg",
        "l-bfgs-b",
        "tnc",
        "cobyla",
        "cobyqa",
        "slsqp",
    ],
)
def test_every_documented_option_of_a_method_is_known(method):
    text = scipy.optimize.show_options("minimize", method, disp=False)
    heads = re.findall(r"(?m)^(\w[\w, ]*) ?:", text)
    names = set(" ".join(heads).replace(",", " ").split())
    names -= {"args", "bounds", "callback", "fun", "method", "options", "res", "x0"}
    assert len(names) > 2
    options = dict.fromkeys(names, 0.5) | {"disp": False, "maxiter": 50, "maxfev": 0}
    assert nadir.minimize(basin, CENTRE, method=method, options=options).success


def test_limits_of_calls_and_misspelt_options():
    found = nadir.minimize(scipy.optimize.rosen, [-1, 1], options={"maxfev": 30, "trace": False})
    assert not found.success and "30 calls" in found.message and found.nfev < 50
    with pytest.raises(ValueError, match="did you mean xatol"):
        nadir.minimize(basin, CENTRE, options={"xatoll": 1e-3})


@pytest.mark.parametrize("trace", [True, False])
def test_hess_inv_is_the_inverse_of_the_hessian(trace):
    expected = np.linalg.inv([[2, 1, 0], [1, 2, 0], [0, 0, 2]])
    assert nadir.minimize(basin, [1, 1, 0], trace=trace).hess_inv == approx(expected, abs=1e-3)
    boxed = nadir.minimize(basin, [1, 1, 0], bounds=[(-9, 9)] * 3, trace=trace)
    assert boxed.hess_inv.todense() == approx(expected, abs=1e-3)
    assert "hess_inv" not in nadir.minimize(basin, [1, 1, 0], method="SLSQP", trace=trace)
