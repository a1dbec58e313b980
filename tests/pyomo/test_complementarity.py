"""Complementarity constraints, as Pyomo's transformation mpec.nl writes them."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.mpec import Complementarity, complements


def near(expected):
    return pytest.approx(expected, abs=1e-5)


def two_sided(formula, variable):
    """The row that mpec.nl would write, which in Pyomo 6.11 fails on a formula without bounds."""
    row = pyo.Constraint(expr=formula >= 0)
    row.construct()
    row._complementarity, row._vid = 3, id(variable)
    return row


@pytest.fixture
def solve(build):
    def run(model):
        pyo.TransformationFactory("mpec.nl").apply_to(model)
        solver = pyo.SolverFactory("ipopt", executable=build / "nadir")
        pyo.assert_optimal_termination(solver.solve(model, options={"json": "result.json"}))
        return json.loads(Path("result.json").read_text())

    return run


@pytest.mark.parametrize(("lower", "upper"), [(-1, None), (None, 2), (-1, 2), (1, 1)])
@pytest.mark.parametrize("centre", [-3, 0.5, 4])
def test_each_kind_of_bounds_projects(solve, lower, upper, centre):
    model = pyo.ConcreteModel()
    model.x = pyo.Var()
    slope = pyo.sinh(model.x - centre)
    if upper is None:
        model.pair = Complementarity(expr=complements(slope >= 0, model.x >= lower))
    elif lower is None:
        model.pair = Complementarity(expr=complements(slope <= 0, model.x <= upper))
    else:
        model.x.bounds = (lower, upper)
        model.pair = two_sided(slope, model.x)
    solve(model)
    assert model.x.value == near(np.clip(centre, lower, upper))


def test_other_bound_of_the_variable_is_an_ordinary_one(solve):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(None, 2), initialize=1)
    model.y = pyo.Var()
    model.pair = Complementarity(expr=complements(model.y >= 0, model.x >= 0))
    model.cost = pyo.Objective(expr=(model.x - 3) ** 2 + (model.y + 1) ** 2)
    solve(model)
    assert (model.x.value, model.y.value) == near((2, 0))


def test_outputs_are_those_of_the_file(build):
    """min (x + 1)^2 + (y - 3)^2 ends at x = 0, y = 3, where only the bound on x binds."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(0, None))
    model.y = pyo.Var()
    model.pair = pyo.Constraint(expr=model.y >= 0)
    model.cost = pyo.Objective(expr=(model.x + 1) ** 2 + (model.y - 3) ** 2)
    model.write("pair.nl")
    text = Path("pair.nl").read_text()
    Path("pair.nl").write_text(text.replace("r\n2 0\n", "r\n5 1 1\n"))
    assert text != Path("pair.nl").read_text()
    subprocess.run([build / "nadir", "pair", "-AMPL", "json=result.json", "starts=2"], check=True)
    result = json.loads(Path("result.json").read_text())
    items = result["variables"] + result["constraints"]
    assert [item["value"] for item in items] == near([0, 3, 3])
    assert [item["multiplier"] for item in items] == near([2, 0, 0])
    assert result["minima"][0]["x"] == near([0, 3])
    assert "\n1\n1\n2\n2\n" in Path("pair.sol").read_text()


def test_multipliers_give_the_rates_of_the_objective(solve):
    """x would rise, but y >= 1 holds it at 0: its multiplier has the sign that no bound gives."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var()
    model.y = pyo.Var(bounds=(1, None))
    model.pair = Complementarity(expr=complements(model.y >= 0, model.x >= 0))
    model.cost = pyo.Objective(expr=(model.x - 2) ** 2 + (model.y - 3) ** 2)
    model.ipopt_zL_out = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solve(model)
    assert (model.x.value, model.y.value) == near((0, 3))
    assert sum(model.ipopt_zL_out.values()) == near(-4)


@pytest.mark.parametrize("seed", range(5))
def test_monotone_problem_in_a_box(solve, seed):
    """Its one solution is the fixed point of a projected step."""
    random = np.random.default_rng(seed)
    root = random.normal(size=(6, 6))
    matrix, shift = root @ root.T + np.eye(6), 4 * random.normal(size=6)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(6), bounds=(-1, 1))
    model.slope = pyo.Var(range(6))
    slopes = matrix @ np.array(list(model.x.values()), object) + shift
    model.slopes = pyo.Constraint(range(6), rule=lambda _, i: model.slope[i] == slopes[i])
    for i in range(6):
        model.add_component(f"pair_{i}", two_sided(model.slope[i], model.x[i]))
    solve(model)
    x = np.array([variable.value for variable in model.x.values()])
    assert x == near(np.clip(x - (matrix @ x + shift), -1, 1))
