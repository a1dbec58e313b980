"""Linear algebra, complementarity and conflicts of arrays of formulas."""

import numpy as np
import pytest
from pytest import approx

import nadir
from nadir import linalg

VALUES = np.random.default_rng(3).normal(size=(2, 5, 5))
NUMBERS = VALUES[1]


def at_values(function):
    model = nadir.Model()
    formulas = function(model.variables(VALUES.shape, lower=VALUES, upper=VALUES))
    return nadir.solve(model).value(formulas)


def definite(x):
    return x[0] @ x[0].T + np.eye(5)


@pytest.mark.parametrize(
    "function",
    [
        np.linalg.det,
        np.linalg.inv,
        lambda x: np.linalg.det(x[0, :3, :3]),
        lambda x: np.linalg.inv(x[0] * (1 - np.eye(5))),
        lambda x: np.linalg.slogdet(x)[0],
        lambda x: np.linalg.slogdet(x[0]).logabsdet,
        lambda x: np.linalg.solve(x[0], NUMBERS[0]),
        lambda x: np.linalg.solve(NUMBERS, x[:, :, :2]),
        lambda x: np.linalg.cholesky(definite(x)),
        lambda x: np.linalg.matrix_power(x[0], -2),
        lambda x: np.linalg.multi_dot([x[0], NUMBERS, x[1]]),
    ],
)
def test_numpy_on_formulas_agrees_with_numpy_on_numbers(function):
    assert at_values(function) == approx(function(VALUES), rel=1e-9)


def test_positive_definite_matrices():
    a = definite(VALUES)
    assert at_values(lambda x: linalg.cholesky(definite(x))) == approx(np.linalg.cholesky(a))
    assert at_values(lambda x: linalg.inverse(definite(x))) == approx(np.linalg.inv(a))
    solution = at_values(lambda x: linalg.solve(definite(x), x[1, 0]))
    assert a @ solution == approx(NUMBERS[0])
    logarithm = at_values(lambda x: linalg.log_determinant(definite(x)))
    assert logarithm == approx(np.linalg.slogdet(a)[1])


def test_refusals():
    x = nadir.Model().variables((2, 3))
    with pytest.raises(np.linalg.LinAlgError, match="must be square"):
        linalg.cholesky(x)
    with pytest.raises(ValueError, match="do not fit"):
        linalg.solve(x[:, :2], np.ones(3))
    with pytest.raises(ValueError, match="two models"):
        linalg.solve(x[:, :2], nadir.Model().variables(2))
    with pytest.raises(TypeError, match="svd: .* use solve"):
        np.linalg.svd(x)


def test_complementary_scalars_and_arrays():
    model = nadir.Model()
    force, lone = model.variables(2, start=1), model.variable(start=1)
    gap = np.array([[2, 1], [1, 2]]) @ force + np.array([-2, 1])
    contact = model.subject_to_complementary(gap, force, "contact")
    assert model.subject_to_complementary(lone, lone - 2).shape == (3,)
    result = nadir.solve(model)
    assert result.x == approx([1, 0, 2], abs=1e-6)
    assert result.value(contact) == approx(np.array([[0, 1, 0], [2, 0, 0]]), abs=1e-6)


def test_a_conflict():
    model = nadir.Model()
    x = model.variables(3, lower=0, upper=1, name="x")
    model.subject_to(x[0] <= x[2])
    demand = model.subject_to(x[0] + x[1] >= 3, "demand")
    solver = nadir.Solver(model)
    assert solver.solve().status == nadir.Status.infeasible
    conflict = solver.conflict()
    assert conflict.minimal and demand.index in conflict.constraints and 1 in conflict.variables
    assert "demand" in str(conflict) and "x[1] <= 1" in str(conflict)


def test_a_long_conflict_is_told_in_ranges():
    model = nadir.Model()
    x = model.variables(30, lower=0, upper=1, name="x")
    model.subject_to(x[:20].sum() - x[20:].sum() >= 21, "demand")
    solver = nadir.Solver(model)
    solver.solve()
    assert "x[0] to x[19] <= 1 (20 of them), x[20] to x[29] >= 0 (10" in str(solver.conflict())
