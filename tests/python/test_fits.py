"""least_squares, root, and the harder fits of curve_fit, against SciPy and known answers."""

import tracemalloc

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from pytest import approx

import nadir

TIMES = np.linspace(0.2, 5, 40)
TIGHT = {"ftol": 1e-15, "xtol": 1e-15, "gtol": 1e-15}


def growth(t, top, rate):
    return top * (1 - np.exp(-rate * t))


HEIGHTS = growth(TIMES, 4, 0.7) + np.random.default_rng(5).normal(0, 0.05, 40)
SPOILT = HEIGHTS + 3 * (np.arange(40) % 13 == 5)


def misses(p, data=SPOILT):
    return growth(TIMES, *p) - data


def slopes(p, data=None):
    return np.column_stack([1 - np.exp(-p[1] * TIMES), p[0] * TIMES * np.exp(-p[1] * TIMES)])


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"jac": slopes, "args": (HEIGHTS,)},
        {"jac": "3-point", "kwargs": {"data": HEIGHTS}, "x_scale": "jac"},
        {"bounds": ([0, 0.9], 10)},
        {"loss": "huber", "f_scale": 0.1},
        {"loss": "soft_l1", "jac": slopes},
        {"loss": "cauchy", "f_scale": 0.2},
        {"loss": "arctan"},
        {"loss": lambda z: np.array([np.log1p(z), 1 / (1 + z), -1 / (1 + z) ** 2])},
    ],
)
def test_least_squares_agrees_with_scipy(arguments):
    expected = scipy.optimize.least_squares(misses, [3, 1], **arguments, **TIGHT)
    found = nadir.least_squares(misses, [3, 1], **arguments)
    assert found.success and found.keys() >= expected.keys()
    for field in ("x", "cost", "fun", "jac", "grad", "active_mask"):
        assert found[field] == approx(expected[field], rel=1e-4, abs=1e-4), field


@pytest.mark.parametrize("kind", ["eq", "ineq"])
def test_a_constrained_fit_is_the_fit_of_the_freedom_that_is_left(kind):
    tie = {"type": kind, "fun": lambda p: 2 - p[0] * p[1]}
    (top,), ((variance,),) = scipy.optimize.curve_fit(
        lambda t, top: growth(t, top, 2 / top), TIMES, HEIGHTS, [4], **TIGHT
    )
    best, covariance = nadir.curve_fit(growth, TIMES, HEIGHTS, constraints=tie)
    assert best == approx([top, 2 / top], rel=1e-5)
    assert covariance[0, 0] == approx(variance, rel=1e-3)
    assert nadir.least_squares(misses, [1, 1], args=(HEIGHTS,), constraints=tie).x == approx(best)


def ladder(x):
    return x**3 + x - np.concatenate([[0], x[:-1]]) - 1


@pytest.mark.parametrize("trace", [None, False])
def test_many_sparse_residuals(trace):
    pattern = scipy.sparse.eye_array(120) + scipy.sparse.eye_array(120, k=-1)
    found = nadir.least_squares(ladder, np.zeros(120), jac_sparsity=pattern, trace=trace)
    assert found.success and abs(found.fun).max() < 1e-7 and scipy.sparse.issparse(found.jac)


@pytest.mark.parametrize("size", [1, 5, 120])
def test_root_agrees_with_scipy(size):
    found = nadir.root(ladder, np.ones(size))
    assert found.success and found.x == approx(scipy.optimize.root(ladder, np.ones(size)).x)


def test_root_succeeds_only_at_a_root():
    assert not nadir.root(lambda x: x**2 + 1e-3, [1]).success
    assert nadir.root(lambda x: (x**2 - 4, np.diag(2 * x)), [1], jac=True).x == approx([2])
    assert nadir.root(lambda x: x**2 - 4, [0], bounds=(-5, 0)).x == approx([-2])


@pytest.mark.parametrize("height", [1e-9, 1, 1e12])
@pytest.mark.parametrize("unit", [1e-9, 1e-4, 1e4, 1e7])
def test_guesses_of_one_serve_in_any_units(unit, height):
    best, _ = nadir.curve_fit(growth, unit * TIMES, height * HEIGHTS)
    assert best == approx(nadir.curve_fit(growth, TIMES, HEIGHTS)[0] * [height, 1 / unit], 1e-5, 0)


@pytest.mark.parametrize("centre", [40, 700, 5000])
def test_a_peak_far_from_its_guess_is_found_or_refused(centre):
    def peak(t, height, middle, width):
        return height * np.exp(-(((t - middle) / width) ** 2))

    places = centre + np.linspace(-4, 4, 31)
    try:
        best, _ = nadir.curve_fit(peak, places, peak(places, 7, centre, 1.5))
    except RuntimeError:
        assert centre > 100
    else:
        assert abs(best) == approx([7, centre, 1.5])


def test_a_fit_takes_memory_in_proportion_to_its_data():
    times = np.linspace(0, 5, 50_000)
    heights = growth(times, 4, 0.7)
    tracemalloc.start()
    assert nadir.curve_fit(growth, times, heights)[0] == approx([4, 0.7])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 12 * times.nbytes


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"loss": "hubert"}, "loss must be"),
        ({"loss": "huber", "f_scale": 0}, "f_scale"),
        ({"bounds": (0, 1, 2)}, "two elements"),
        ({"jac": lambda p: np.ones((3, 2))}, "shape"),
        ({"fun": lambda p: [np.nan, p[0]]}, "not finite"),
        ({"max_nfevs": 3}, "did you mean max_nfev"),
    ],
)
def test_misuse_of_least_squares_is_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        nadir.least_squares(**{"fun": misses, "x0": [1, 1]} | arguments)
