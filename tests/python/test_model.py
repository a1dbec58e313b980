"""Models and solvers, against answers that are known in closed form."""

import signal
import threading

import numpy as np
import pytest
import scipy.sparse
import scipy.special
from pytest import approx

import nadir


def test_hs71():
    model = nadir.Model()
    x = model.variables(4, lower=1, upper=5, start=3)
    model.minimize(x[0] * x[3] * x[:3].sum() + x[2])
    volume = model.subject_to(np.prod(x) >= 25)
    model.subject_to(x @ x == 40)
    result = nadir.solve(model, tolerance=1e-9)
    assert result.status == nadir.Status.optimal
    assert result.objective == approx(17.0140173)
    assert result.value(x) == approx([1, 4.7429996, 3.8211500, 1.3794083])
    assert result.value(volume) == approx(25)
    assert result.multiplier(volume) == approx(0.5522937)
    assert result.multiplier(x[0]) == approx(1.0878712)
    assert "optimal" in repr(result) and len(repr(result).splitlines()) < 8


MATRIX = np.arange(12.0).reshape(2, 6) % 5
NUMPY_CODE = [
    lambda x: np.sin(x) * np.exp(-x) / np.sqrt(1 + x**2) - 2**x,
    lambda x: np.float32(2) * x[0] + np.int64(3) * x + np.ones(6) / x[1] - np.float64(2) ** x[2],
    lambda x: np.arctan2(x[:3], x[3:]) + np.hypot(x[0], 2) + np.log1p(np.abs(x[2])),
    lambda x: MATRIX @ x + x @ MATRIX.T + MATRIX.dot(x) + np.dot(MATRIX, x),
    lambda x: x.reshape(2, 3) @ x.reshape(3, 2) + MATRIX[:, :3] @ x.reshape(3, 2),
    lambda x: scipy.sparse.csr_array(MATRIX) @ x + x @ scipy.sparse.csc_array(MATRIX.T),
    lambda x: scipy.sparse.coo_matrix(MATRIX) * x + scipy.sparse.lil_array(MATRIX).dot(x),
    lambda x: np.cumsum(np.diff(np.concatenate([[1.0], x, np.roll(x, 2)]))),
    lambda x: np.sin(np.stack([x, np.ones(6)])).sum(axis=0) + x.mean() + np.var(x),
    lambda x: np.where((x > 0) & ~(x >= 1), x, -(x**2)) + np.where(x[0] <= 0, 1, x[1]),
    lambda x: np.clip(x, -0.5, 0.5) + np.maximum(x, 0) + x.max() + np.min(x) + np.sign(x),
    lambda x: sum(np.linalg.norm(x, order) for order in (None, 1, 3, np.inf)),
    lambda x: scipy.special.erf(x) + scipy.special.expit(x) + np.logaddexp(x, 1) + x % 0.7,
    lambda x: np.interp(x, [-0.5, 0, 1], [1, 3, 2]) + np.polyval([1, 2, 3], x),
    lambda x: (
        np.trace(np.outer(x, x))
        + np.einsum("i,i", x, x)
        + np.sum(x[0])
        + (np.ones_like(x, float) > 0)
    ),
    lambda x: np.cos(np.array([x[0], x[1] ** 2])) + np.select([x[:2] < 0], [x[2:4]], 7),
]


@pytest.mark.parametrize("code", NUMPY_CODE)
def test_numpy_code_gives_the_same_on_formulas_as_on_numbers(code):
    point = np.random.default_rng(1).normal(size=6)
    model = nadir.Model()
    x = model.variables(6, lower=point, upper=point)
    assert nadir.solve(model).value(code(x)) == approx(code(point), rel=1e-12)


def test_a_sparse_constraint_gives_the_least_norm_solution():
    matrix = scipy.sparse.diags_array([1.0, -2.0], offsets=[0, 1], shape=(30, 31))
    model = nadir.Model()
    x = model.variables(31)
    model.minimize(x @ x / 2)
    rows = model.subject_to(matrix @ x == 1)
    result = nadir.solve(model)
    assert result.value(x) == approx(np.linalg.pinv(matrix.toarray()) @ np.ones(30))
    assert matrix.T @ result.multiplier(rows) == approx(result.x)


def test_a_long_sum():
    model = nadir.Model()
    x = model.variables(100_000, lower=2, upper=2)
    assert nadir.solve(model).value(sum(x) + (3 * x).sum()) == 800_000


def budget():
    model = nadir.Model()
    x = model.variables(2, lower=0, start=1)
    price = model.parameter(2)
    model.maximize(np.log(x).sum())
    return model, x, price, model.subject_to(price * x[0] + x[1] <= 10)


def test_parameters_bounds_and_sensitivities():
    model, x, price, spending = budget()
    solver = nadir.Solver(model)
    cold = solver.solve()
    assert solver.sensitivity(price).value(x) == approx([-5 / 4, 0], abs=1e-6)
    model.set(price, 2.5)
    assert solver.solve(cold).value(x) == approx([2, 5])
    assert cold.value(price * x[0]) == approx(5)
    model.set_bounds(spending, upper=20)
    model.set_bounds(x, 0, [3, np.inf])
    assert solver.solve_from([1, 1]).value(x) == approx([3, 12.5])


@pytest.mark.parametrize("right", [lambda p: p, lambda p: nadir.array([p]), lambda p: 2 * p - p])
def test_the_sides_of_a_comparison_stay_in_their_order(right):
    model = nadir.Model()
    x = model.variable()
    model.maximize(x)
    limit = model.subject_to(2 * x <= right(model.parameter(1)))
    assert nadir.solve(model).multiplier(limit) == approx(0.5)


def test_resume_and_shift():
    model = nadir.Model()
    x = model.variables((3, 2))
    model.minimize(np.cosh(x - np.arange(6).reshape(3, 2)).sum())
    solver = nadir.Solver(model, max_iterations=2)
    assert solver.resume().status == nadir.Status.iteration_limit
    assert [solver.resume() for _ in range(10)][-1].status == nadir.Status.optimal
    solver.shift(x)
    solver.set_options(max_iterations=0)
    assert solver.solve().x == approx([2, 3, 4, 5, 4, 5])


def test_the_covariance_of_a_line():
    times, heights = np.arange(5.0), np.array([0.1, 0.9, 2.2, 2.8, 4.1])
    model = nadir.Model()
    line = model.variables(2)
    model.minimize(((line[0] * times + line[1] - heights) ** 2).sum())
    solver = nadir.Solver(model)
    solver.solve()
    assert solver.covariance(line).matrix == approx(np.polyfit(times, heights, 1, cov=True)[1])


def test_starts_on_threads_with_a_callback():
    model = nadir.Model()
    x = model.variable(lower=0, upper=20, start=17)
    model.minimize(np.sin(x) + x / 10)
    seen = set()
    result = nadir.solve(model, starts=20, threads=2, callback=lambda at: seen.add(at.start))
    assert result.value(x) == approx(2 * np.pi - np.arccos(-0.1))
    assert sum(minimum.found for minimum in result.minima) == len(seen) == 20


def test_tables_and_own_functions():
    model = nadir.Model()
    x = model.variables(3, start=0.5)
    bowl = nadir.Function(lambda a: np.cosh(a - 2), lambda a: np.sinh(a - 2))
    table = nadir.spline(x[0], [0, 1, 2], [1, 0, 1])
    model.minimize(table + bowl(x[1]) + x[2])
    model.subject_to(nadir.between(3, nadir.piecewise_linear(x[2], [0, 1], [1, 2]), 4))
    assert nadir.solve(model).x == approx([1, 2, 2])


def test_an_nl_file(root):
    file = nadir.read_nl(root / "tests/cli/models/ring.nl")
    result = nadir.solve(file.model)
    assert result.status == nadir.Status.optimal
    assert result.value(file.objective) == approx(result.objective)
    assert result.value(file.constraints) == approx(result.constraints)
    with pytest.raises(FileNotFoundError):
        nadir.read_nl("missing.nl")
    with pytest.raises(ValueError, match="README"):
        nadir.read_nl(root / "README.md")


@pytest.mark.parametrize(
    ("misuse", "error", "words"),
    [
        (lambda m, x: 1 if x[0] > 0 else 2, TypeError, "if_else"),
        (lambda m, x: 0 <= x <= 1, TypeError, "between"),
        (lambda m, x: float(x[0]), TypeError, "result.value"),
        (lambda m, x: x + np.nan, ValueError, "NaN"),
        (lambda m, x: x + np.ones(3), ValueError, r"\(3,\)"),
        (lambda m, x: np.ones((2, 3)) @ x, ValueError, r"\(2, 3\)"),
        (lambda m, x: np.ones(2).__iadd__(x), TypeError, "cannot hold"),
        (lambda m, x: scipy.special.j0(x), TypeError, "j0"),
        (lambda m, x: x + nadir.Model().variable(), ValueError, "two models"),
        (lambda m, x: m.minimize(x), ValueError, "one formula"),
        (lambda m, x: m.minimize(None), TypeError, "None"),
        (lambda m, x: m.subject_to(x < 1), TypeError, "<="),
        (lambda m, x: m.subject_to([x[0] <= 1, True]), TypeError, "bool"),
        (lambda m, x: m.variables(2, lower=[0, 3], upper=2), ValueError, "entry 1"),
        (lambda m, x: m.variables(2, start=np.nan, name="u"), ValueError, "start of u"),
        (lambda m, x: m.variables(10**12), ValueError, "shape"),
        (lambda m, x: m.set(x, 1), TypeError, "Parameter"),
        (lambda m, x: nadir.solve(m, tolerence=1), ValueError, "tolerance"),
        (lambda m, x: nadir.solve(m, starts=2.5), ValueError, "starts"),
        (lambda m, x: nadir.solve(nadir.Model()).value(x), ValueError, "another model"),
        (lambda m, x: nadir.Solver(m).solve_from([1]), ValueError, "1 entries"),
        (lambda m, x: nadir.Solver(m).covariance(x), RuntimeError, "optimal solve"),
        (lambda m, x: nadir.solve(m, callback=lambda _: x + 1), RuntimeError, "while it is solved"),
    ],
)
def test_misuse_is_named_and_changes_nothing(misuse, error, words):
    model = nadir.Model()
    x = model.variables(2)
    model.minimize(((x - 1) ** 2).sum())
    with pytest.raises(error, match=words):
        misuse(model, x)
    result = nadir.solve(model)
    assert result.x == approx([1, 1]) and result.constraints.size == 0


def test_a_callback_stops_or_raises_and_the_log_is_pythons(capsys):
    model, *_ = budget()
    assert nadir.solve(model, callback=lambda at: at.iteration < 1).status == nadir.Status.stopped
    with pytest.raises(ZeroDivisionError) as caught:
        nadir.solve(model, callback=lambda at: 1 / 0)
    assert caught.traceback[-1].name == "<lambda>"
    assert capsys.readouterr().out == ""
    nadir.solve(model, log_level=1)
    assert "optimal" in capsys.readouterr().out


def test_another_thread_runs_during_a_solve_and_ctrl_c_ends_it():
    model, *_ = budget()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    # This search would take hours, and the timer can only fire if the solve has released the lock.
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        nadir.solve(model, starts=10**9)
    signal.signal(signal.SIGINT, previous)
    assert nadir.solve(model).status == nadir.Status.optimal
