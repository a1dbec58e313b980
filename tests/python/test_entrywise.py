"""The native paths for whole arrays agree with NumPy on numbers, and refuse what the others do."""

import numpy as np
import pytest
import scipy.sparse
from pytest import approx

import nadir

VALUES = np.random.default_rng(5).uniform(0.5, 2, size=(3, 4))
SPARSE = scipy.sparse.coo_array(([1.0, -2, 3, 4], ([0, 0, 2, 2], [1, 3, 0, 0])), shape=(3, 4))


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x + VALUES[0] - x.T[1][:, None],
        lambda x: 2 / x * x[:1, :1] ** 3 + x**2 - VALUES**x,
        lambda x: np.concatenate([[1, 2.5], x[0]]) * np.arange(6, dtype=np.float32),
        lambda x: x[:0] + 1,
        lambda x: x[0] @ x[1] + VALUES[2] @ x[2] + x[0, :1] @ [2],
        lambda x: x.sum() + x[0].sum(axis=-1) + x.sum(axis=0) + x.sum(keepdims=True),
        lambda x: x[0].sum(initial=2) + x[0, :0].sum() + np.append(x, 3).sum(),
        lambda x: SPARSE @ x[0] + SPARSE.tocsc() @ x.T,
        lambda x: x.T @ SPARSE + VALUES.T @ x,
    ],
)
def test_values(function):
    model = nadir.Model()
    formulas = function(model.variables(VALUES.shape, lower=VALUES, upper=VALUES))
    found, expected = nadir.solve(model).value(formulas), function(VALUES)
    assert np.shape(found) == np.shape(expected) and found == approx(expected, rel=1e-13)


def test_refusals():
    x, other = nadir.Model().variables(2), nadir.Model().variables(2)
    for mixed in (lambda: x + other, lambda: x @ other, lambda: np.append(x, other).sum()):
        with pytest.raises(ValueError, match="two models"):
            mixed()
    for with_nan in (lambda: x * [1, np.nan], lambda: x @ np.array([1, np.nan])):
        with pytest.raises(ValueError, match="NaN"):
            with_nan()
    with pytest.raises(ValueError, match="broadcast"):
        x + np.ones(3)


def test_the_handles_of_an_array_are_those_of_single_constraints():
    model = nadir.Model()
    x = model.variables(2)
    first, rows = model.subject_to(x[0] <= 1), model.subject_to(x >= 0)
    assert rows.tolist() == [nadir.Constraint(k, first._identity) for k in (1, 2)]
