"""Standard errors against their textbook formulas."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit
from scipy.special import expit

import nadir

T = np.linspace(0, 3, 25)
NOISE = np.random.default_rng(5).normal(size=T.size)
LINE = np.stack([np.ones_like(T), T], axis=1)


def decay(t, height, rate):
    return height * np.exp(-rate * t)


def solved(objective_of, start=(2, 1), maximize=False):
    model = nadir.Model()
    x = model.variables(len(start), start=start)
    (model.maximize if maximize else model.minimize)(objective_of(x))
    solver = nadir.Solver(model)
    result = solver.solve()
    assert result.status == nadir.Status.optimal
    return solver, x, result


def own_huber(r, scale):
    return np.where(abs(r) <= scale, r * r, 2 * scale * abs(r) - scale**2)


def entry_by_entry(r, weights):
    return sum(weights[i, j] * r[i] * r[j] for i in range(r.size) for j in range(r.size))


@pytest.mark.parametrize(
    "form", [lambda r, w: r @ w @ r, lambda r, w: r @ (w @ r) / 3, entry_by_entry]
)
def test_a_weight_matrix(form):
    of_data = 0.6 ** abs(np.subtract.outer(range(T.size), range(T.size)))
    y = decay(T, 2, 1) + 0.1 * np.linalg.cholesky(of_data) @ NOISE
    solver, x, _ = solved(lambda x: form(decay(T, *x) - y, np.linalg.inv(of_data)))
    found = solver.covariance(x, "least_squares")
    assert found.matrix == approx(curve_fit(decay, T, y, (2, 1), of_data)[1], rel=1e-4)
    assert not found.message
    guess = solver.covariance(x).message
    assert "likelihood" in guess and "25 residuals of unknown size, choose the estimator" in guess


@pytest.mark.parametrize(
    "loss",
    [
        own_huber,
        nadir.losses.huber,
        nadir.losses.soft_l1,
        nadir.losses.cauchy,
        lambda r, s: s**2 * np.log1p((r / s) ** 2),
        lambda r, s: s**2 * np.sqrt(1 + (r / s) ** 2),
    ],
)
def test_a_loss_of_large_scale_has_the_errors_of_squares(loss):
    y = decay(T, 2, 1) + 0.2 * NOISE
    solver, x, _ = solved(lambda x: loss(decay(T, *x) - y, 100).sum())
    expected = curve_fit(decay, T, y, (2, 1))[1]
    assert solver.covariance(x, "least_squares").matrix == approx(expected, rel=1e-3)


@pytest.mark.parametrize("loss", [own_huber, nadir.losses.huber])
def test_an_outlier_does_not_inflate_a_robust_error(loss):
    y = np.append(NOISE, 1e4)
    solver, x, result = solved(lambda x: loss(x - y, 1.2).sum(), start=[0])
    r = result.x - y
    variance = (np.clip(r, -1.2, 1.2) ** 2).sum() / (y.size - 1) / np.mean(abs(r) < 1.2) ** 2
    assert solver.covariance(x, "least_squares").matrix == approx(variance / y.size, rel=1e-5)


def test_what_is_no_fit_is_refused():
    solver, x, _ = solved(lambda x: (np.exp(LINE @ x) - (1 + T) * (LINE @ x)).sum(), start=(0, 0))
    with pytest.raises(ValueError, match="not a Model's sum of squares"):
        solver.covariance(x, "least_squares")
    with pytest.raises(ValueError, match="needs its observations"):
        solver.covariance(x, "sandwich")
    with pytest.raises(ValueError, match="must add up to the objective"):
        solver.covariance(x, "sandwich", observations=np.exp(LINE @ x))
    with pytest.raises(ValueError, match="another model"):
        solver.covariance(2 * nadir.Model().variable())
    with pytest.raises(ValueError, match="at most 5000 formulas"):
        solver.covariance(x[0] + np.arange(5001))


def test_the_band_of_a_line_and_its_sandwich():
    y = 1 + 2 * T + T * NOISE
    solver, x, result = solved(lambda x: ((LINE @ x - y) ** 2).sum() / 7)
    r, inverse = LINE @ result.x - y, np.linalg.inv(LINE.T @ LINE)
    band = solver.covariance(LINE @ x)
    assert band.matrix == approx(r @ r / (T.size - 2) * LINE @ inverse @ LINE.T)
    assert not band.message

    white = inverse @ (LINE.T * r**2) @ LINE @ inverse
    assert solver.covariance(x, "sandwich").matrix == approx(white)
    a, b = result.x
    slopes = np.array([[-1 / b, a / b**2], [0, 0]])
    assert solver.covariance([-x[0] / x[1], 4], "sandwich").matrix == approx(
        slopes @ white @ slopes.T
    )


def test_the_sandwich_of_a_likelihood():
    y = (T - 1.5 + NOISE > 0) * 1.0

    def terms(x):
        return y * (LINE @ x) - np.log(1 + np.exp(LINE @ x))

    solver, x, result = solved(lambda x: terms(x).sum(), start=(0, 0), maximize=True)
    p = expit(LINE @ result.x)
    inverse = np.linalg.inv((LINE.T * p * (1 - p)) @ LINE)
    assert solver.covariance(x).matrix == approx(inverse)
    found = solver.covariance(x, "sandwich", observations=terms(x))
    assert found.matrix == approx(inverse @ (LINE.T * (y - p) ** 2) @ LINE @ inverse)
