"""Real clients of Ipopt's C interface, on problem 71 of Hock and Schittkowski."""

import re
import subprocess
from pathlib import Path

import cyipopt
import numpy as np
import pyoptinterface as poi
import pytest
from pyoptinterface import ipopt, nl

import nadir

SOLUTION = [1, 4.7429996, 3.8211500, 1.3794083]
OBJECTIVE = 17.0140173
# With Ipopt's signs: of the product, of the sum of squares, and of the lower bound of x[0].
MULTIPLIERS = [-0.5522937, 0.1614686, 1.0878712]


def test_pyoptinterface():
    assert ipopt.load_library(nadir.ipopt_library())
    model = ipopt.Model(jit="C")
    x = [model.add_variable(lb=1, ub=5, start=start) for start in (1, 5, 5, 1)]
    with nl.graph():
        product = model.add_nl_constraint(x[0] * x[1] * x[2] * x[3] >= 25)
        model.add_nl_objective(x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2])
    squares = model.add_quadratic_constraint(poi.quicksum(v * v for v in x), poi.Eq, 40)
    model.optimize()
    status = model.get_model_attribute(poi.ModelAttribute.TerminationStatus)
    assert status == poi.TerminationStatusCode.LOCALLY_SOLVED
    assert [model.get_value(v) for v in x] == pytest.approx(SOLUTION)
    assert model.get_obj_value() == pytest.approx(OBJECTIVE)
    # This client turns the signs round.
    duals = [
        -model.get_constraint_attribute(row, poi.ConstraintAttribute.Dual)
        for row in (product, squares)
    ]
    assert duals == pytest.approx(MULTIPLIERS[:2])


class Hs71:
    def objective(self, x):
        return x[0] * x[3] * x[:3].sum() + x[2]

    def gradient(self, x):
        return [x[3] * (x[0] + x[:3].sum()), x[0] * x[3], x[0] * x[3] + 1, x[0] * x[:3].sum()]

    def constraints(self, x):
        return [x.prod(), x @ x]

    def jacobian(self, x):
        return np.concatenate([x.prod() / x, 2 * x])


class Hs71WithHessian(Hs71):
    def hessian(self, x, weights, factor):
        matrix = weights[0] * x.prod() / np.outer(x, x)
        np.fill_diagonal(matrix, 2 * weights[1])
        matrix[:, 0] += factor * np.array([2 * x[3], x[3], x[3], x[0] + x[:3].sum()])
        matrix[3, 1:3] += factor * x[0]
        return matrix[np.tril_indices(4)]


@pytest.mark.parametrize("functions", [Hs71(), Hs71WithHessian()])
def test_cyipopt(functions):
    problem = cyipopt.Problem(4, 2, functions, [1] * 4, [5] * 4, [25, 40], [2e19, 40])
    problem.add_option("tol", 1e-9)
    with pytest.raises(TypeError):
        problem.add_option("no_such_option", 1)
    x, facts = problem.solve([1, 5, 5, 1])
    assert "libnadir_ipopt" in Path("/proc/self/maps").read_text()
    assert facts["status"] == 0
    assert x == pytest.approx(SOLUTION)
    assert [*facts["mult_g"], facts["mult_x_L"][0]] == pytest.approx(MULTIPLIERS)


def test_the_manuals_program(root):
    source = re.search(r"```c\n(.*?)```", (root / "docs/c.md").read_text(), re.DOTALL)
    Path("main.c").write_text(source[1])
    folder = Path(nadir.ipopt_library()).parent
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", folder / "ipopt.pc"])
    subprocess.run(["cc", "-std=c99", "-Wall", "-Werror", "main.c", *flags.split()], check=True)
    assert subprocess.check_output(["./a.out"], text=True) == "0: x = (0.6, 0.8), mult_g = 2\n"
