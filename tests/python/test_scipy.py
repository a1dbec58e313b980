"""nadir.minimize and nadir.curve_fit, against closed forms and against SciPy."""

import math

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from pytest import approx
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeWarning

import nadir


def distance(x, target=(3, 4)):
    return (x[0] - target[0]) ** 2 + (x[1] - target[1]) ** 2


def slope(x, target=(3, 4)):
    return 2 * (x - target)


DISC = NonlinearConstraint(
    lambda x: x @ x, -np.inf, 1, lambda x: 2 * x, lambda x, v: 2 * v[0] * scipy.sparse.eye(2)
)


@pytest.mark.parametrize(
    ("arguments", "derivatives"),
    [
        ({}, "traced"),
        ({"jac": "3-point", "hess": scipy.optimize.BFGS(), "args": ((6, 8),)}, "traced"),
        ({"trace": False}, "differences"),
        ({"fun": lambda x: math.hypot(x[0] - 3, x[1] - 4)}, "differences"),
        ({"fun": lambda x: distance(x) if x[0] < 9 else 0}, "differences"),
        ({"jac": slope}, "given"),
        ({"trace": False, "constraints": NonlinearConstraint(np.linalg.norm, 0, 1)}, "differences"),
        ({"jac": slope, "trace": True}, "traced"),
        ({"jac": slope, "hess": lambda x: 2 * np.eye(2)}, "given"),
        ({"jac": slope, "hessp": lambda x, p: 2 * p}, "given"),
        ({"fun": lambda x: (distance(x), slope(x)), "jac": True}, "given"),
        ({"constraints": {"type": "ineq", "fun": lambda x, r: r - x @ x, "args": [1]}}, "traced"),
        ({"constraints": [{"type": "eq", "fun": lambda x: [x @ x - 1]}]}, "traced"),
        ({"bounds": [(None, 0.6), (0, None)]}, "traced"),
    ],
)
def test_the_nearest_point_of_a_disc(arguments, derivatives):
    result = nadir.minimize(**{"fun": distance, "x0": [0, 0], "constraints": DISC} | arguments)
    assert result.success and result.status == 0
    assert result.derivatives == derivatives
    assert result.x == approx([0.6, 0.8], abs=1e-4 if "bounds" in arguments else 2e-6)


@pytest.mark.parametrize("trace", [True, False])
def test_as_a_method_of_scipy(trace):
    points = []
    result = scipy.optimize.minimize(
        distance,
        [0, 0],
        method=nadir.minimize,
        bounds=Bounds(0, [np.inf, 2]),
        constraints=LinearConstraint(scipy.sparse.csr_array([[1, 1]]), ub=3.5),
        tol=1e-9,
        callback=points.append,
        options={"maxiter": 50, "trace": trace},
    )
    assert result.x == approx([1.5, 2])
    assert result.jac == approx([-3, -4])
    assert result.multipliers == approx([-3])
    assert result.bound_multipliers == approx([0, -1], abs=1e-6)
    assert len(points) == result.nit


def test_a_trace_that_goes_astray_is_noticed_at_the_answer():
    def cost(x):
        try:
            beyond = bool(x[0] > 1)
        except TypeError:
            beyond = False
        return (x[0] - 3) ** 2 + beyond * (x[0] - 1) ** 2

    result = nadir.minimize(cost, [0])
    assert result.x == approx([2])
    assert result.derivatives == "differences" and "at the answer" in result.notes[0]


def test_a_jacobian_may_gain_entries_on_the_way():
    ramp = NonlinearConstraint(
        lambda x: x[0] + max(x[1] - 1, 0) ** 2, 0, 2, lambda x: [1, 2 * max(x[1] - 1, 0)]
    )
    result = nadir.minimize(distance, [1, 0], ((2, 4),), jac=slope, constraints=ramp)
    assert result.x == approx([1, 2])


def test_callbacks_limits_and_failures():
    def stop(intermediate_result):
        assert intermediate_result.fun == approx(distance(intermediate_result.x))
        raise StopIteration

    def status(**arguments):
        result = nadir.minimize(**{"fun": distance, "x0": [0, 0], "constraints": DISC} | arguments)
        assert not result.success and result.status > 0
        return result.verdict

    assert status(callback=stop) == nadir.Status.stopped
    assert status(callback=lambda x, state: state.nit == 2) == nadir.Status.stopped
    assert status(options={"maxiter": 1}) == nadir.Status.iteration_limit
    assert status(bounds=[(2, 3)] * 2) == nadir.Status.infeasible
    assert status(fun=lambda x: np.nan) == nadir.Status.undefined
    with pytest.warns(OptimizeWarning, match="novelty"):
        assert nadir.minimize(distance, [0, 0], novelty=1).success


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"x0": [0, np.nan]}, ValueError, "x0"),
        ({"x0": [[0, 0]]}, ValueError, "x0"),
        ({"fun": lambda x: x}, ValueError, "scalar"),
        ({"fun": lambda x: None}, ValueError, "fun"),
        ({"fun": lambda x: distance(x) if x[0] < 1 else {}["own"]}, KeyError, "own"),
        ({"jac": lambda x: [1, 2, 3]}, ValueError, "jac of fun"),
        ({"bounds": [(0, 1)] * 3}, ValueError, "bounds"),
        ({"bounds": [(0, 1), (2, 1)]}, ValueError, "entry 1"),
        ({"constraints": {"type": "less", "fun": distance}}, ValueError, "type"),
        ({"constraints": LinearConstraint([[1, 2, 3]])}, ValueError, "3 columns"),
        ({"options": {"max_iteration": 5}}, ValueError, "max_iterations"),
    ],
)
def test_misuse_is_named(arguments, error, words):
    with pytest.raises(error, match=words):
        nadir.minimize(**{"fun": distance, "x0": [0, 0]} | arguments)


TIMES = np.linspace(0, 4, 30)
COUNTS = 2.5 * np.exp(-1.3 * TIMES) + 0.5 + np.random.default_rng(2).normal(0, 0.05, 30)


def decay(t, a, b, c):
    return a * np.exp(-b * t) + c


@pytest.mark.parametrize("trace", [True, False])
@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"p0": [2, 1, 0], "sigma": 0.1 + TIMES / 10, "absolute_sigma": True},
        {"sigma": 0.5 ** abs(np.subtract.outer(TIMES, TIMES))},
        {"bounds": (0, [3, 1, 0.5])},
        {"ydata": np.where(TIMES == 4, np.nan, COUNTS), "nan_policy": "omit"},
    ],
)
def test_curve_fit_agrees_with_scipy(arguments, trace):
    arguments = {"ydata": COUNTS} | arguments
    expected = scipy.optimize.curve_fit(decay, TIMES, **arguments, ftol=1e-14, xtol=1e-14)
    best, covariance, facts, *_ = nadir.curve_fit(
        decay, TIMES, **arguments, trace=trace, full_output=True
    )
    assert facts["derivatives"] == ("traced" if trace else "differences")
    assert best == approx(expected[0], rel=1e-5)
    assert covariance == approx(expected[1], rel=1e-4)


def test_a_fit_to_much_data_is_not_traced():
    times = np.linspace(0, 1, 300_000)
    best, _, facts, *_ = nadir.curve_fit(lambda t, a: a * t, times, 3 * times, full_output=True)
    assert best == approx([3]) and facts["derivatives"] == "differences" and facts["nfev"] < 20


def test_curve_fit_says_what_it_cannot_do():
    with pytest.warns(OptimizeWarning, match="Covariance"):
        best, covariance = nadir.curve_fit(lambda t, a, b: (a + b) * t, TIMES, 3 * TIMES)
    assert best.sum() == approx(3) and np.isinf(covariance).all()
    with pytest.raises(RuntimeError, match="iteration limit"):
        nadir.curve_fit(decay, TIMES, COUNTS, maxfev=1)
    with pytest.raises(ValueError, match="ydata"):
        nadir.curve_fit(decay, TIMES, COUNTS[1:])
    with pytest.raises(ValueError, match="xdata"):
        nadir.curve_fit(decay, TIMES + np.nan, COUNTS)


def test_a_flat_minimum_with_a_gradient_is_not_probed_variable_by_variable():
    calls = []

    def pairs(x):
        calls.append(1)
        gaps = x[::2] - x[1::2] - 1
        return gaps @ gaps, np.repeat(2 * gaps, 2) * np.tile([1, -1], gaps.size)

    result = nadir.minimize(pairs, np.linspace(0, 1, 2000), jac=True)
    assert result.success
    assert result.fun < 1e-12
    assert len(calls) < 2000
