"""The conflict of an infeasible model, through the executable."""

import json
import subprocess
from pathlib import Path

import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.solvers.asl_sol_reader import parse_asl_sol_file
from pyomo.mpec import Complementarity, complements

LOWER, BOTH, UPPER = 1, 2, 3


@pytest.fixture
def model():
    """The ring and the bound on x leave no point. The other limits have no part in that."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(2, 9))
    model.y = pyo.Var(bounds=(-9, 9))
    model.idle = pyo.Constraint(expr=model.x + model.y >= -50)
    model.ring = pyo.Constraint(expr=model.x**2 + model.y**2 <= 1)
    model.cost = pyo.Objective(expr=model.y)
    model.iis = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


@pytest.fixture
def members(build):
    def solve(model, name="nadir"):
        solver = pyo.SolverFactory("ipopt", executable=build / name)
        solver.solve(model, options={"conflict": "yes"}, symbolic_solver_labels=True)
        return {item.name: side for item, side in model.iis.items()}

    return solve


@pytest.mark.parametrize("name", ["nadir", "nadir-ipopt/bin/ipopt"])
def test_suffix(model, members, name):
    assert members(model, name) == {"x": LOWER, "ring": UPPER}


def test_feasible_model_has_none(model, members):
    model.x.setlb(0)
    assert members(model) == {}


def test_crossed_bounds_are_a_conflict(model, members):
    model.y.setlb(10)
    assert members(model) == {"y": BOTH}


def test_complementarity_stands_for_its_hidden_parts(model, members):
    model.ring.deactivate()
    model.floor = pyo.Constraint(expr=model.y <= -1)
    model.z = pyo.Var()
    model.cost.set_value(model.y + model.z)
    model.pair = Complementarity(expr=complements(model.y >= 0, model.z >= 0))
    pyo.TransformationFactory("mpec.nl").apply_to(model)
    found = members(model)
    assert (found["floor"], found["pair.c"]) == (UPPER, BOTH)
    assert "idle" not in found


def test_by_hand(model, build):
    model.write("model.nl", io_options={"symbolic_solver_labels": True})
    command = [build / "nadir", "--conflict", "model", "-s", "log_level=0", "json=result.json"]
    printed = subprocess.check_output(command, text=True)
    conflict = json.loads(Path("result.json").read_text())["conflict"]
    assert conflict["constraints"] == [{"name": "ring", "side": "upper"}]
    assert conflict["variables"] == [{"name": "x", "side": "lower"}]
    assert conflict["minimal"] and "ring" in conflict["message"] in printed
    with open("model.sol") as file:
        sol = parse_asl_sol_file(file)
    assert conflict["message"] in sol.message
    assert sol.con_suffixes["iis"] == {0: UPPER}
