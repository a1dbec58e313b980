"""Pyomo solves with nadir as an AMPL solver, and through its interface to Ipopt."""

import os
import re
import subprocess

import pyomo.environ as pyo
import pytest
from pyomo.common.errors import ApplicationError
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.opt import TerminationCondition


def near(expected):
    return pytest.approx(expected, abs=1e-6)


@pytest.fixture(params=["asl:nadir", "ipopt"])
def solver(request, build, monkeypatch):
    if request.param == "ipopt":
        return pyo.SolverFactory("ipopt", executable=build / "nadir")
    monkeypatch.setenv("PATH", f"{build}{os.pathsep}{os.environ['PATH']}")
    return pyo.SolverFactory("asl:nadir")


def bowl(sense=pyo.minimize):
    """Each term is held off its centre by another kind of limit, so its multiplier is known."""
    model = pyo.ConcreteModel()
    model.low = pyo.Var(bounds=(1, None))
    model.high = pyo.Var(bounds=(None, -2))
    model.pinned = pyo.Var(bounds=(3, 3))
    model.x = pyo.Var(initialize=1)
    model.y = pyo.Var()
    model.ring = pyo.Constraint(expr=model.x**2 <= 4)
    model.line = pyo.Constraint(expr=model.y == 5)
    cost = model.low**2 + model.high**2 + model.pinned**2 + (model.x - 3) ** 2 + model.y**2
    model.cost = pyo.Objective(expr=cost if sense == pyo.minimize else -cost, sense=sense)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    model.ipopt_zL_out = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.ipopt_zU_out = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def iterations(results):
    return int(results.solver.message.split(";")[1].split()[0])


@pytest.mark.parametrize(("sense", "sign"), [(pyo.minimize, 1), (pyo.maximize, -1)])
def test_values_and_multipliers(solver, sense, sign):
    model = bowl(sense)
    pyo.assert_optimal_termination(solver.solve(model))
    variables = (model.low, model.high, model.pinned, model.x, model.y)
    assert [variable.value for variable in variables] == near([1, -2, 3, 2, 5])
    assert [sign * model.dual[row] for row in (model.ring, model.line)] == near([-0.5, 10])
    assert [sign * model.ipopt_zL_out.get(v, 0) for v in variables] == near([2, 0, 6, 0, 0])
    assert [sign * model.ipopt_zU_out.get(v, 0) for v in variables] == near([0, -4, 0, 0, 0])


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_warm_start(solver, sense):
    model = bowl(sense)
    cold = iterations(solver.solve(model))
    for side in "LU":
        given = pyo.Suffix(direction=pyo.Suffix.EXPORT)
        model.add_component(f"ipopt_z{side}_in", given)
        given.update(model.component(f"ipopt_z{side}_out"))
    options = {"warm_start_init_point": "yes", "warm_start_bound_push": 1e-9, "mu_init": 1e-8}
    results = solver.solve(model, options=options)
    pyo.assert_optimal_termination(results)
    assert iterations(results) <= 2 < cold


def test_scaling_factor_changes_the_path_and_not_the_answer(solver):
    def solved(iteration_limit, method):
        model = bowl()
        model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
        for component, factor in ((model.cost, 0.01), (model.ring, 20), (model.x, 5)):
            model.scaling_factor[component] = factor
        solver.solve(model, options={"nlp_scaling_method": method, "max_iter": iteration_limit})
        return model.x.value, model.dual[model.ring], model.ipopt_zL_out[model.low]

    assert solved(1, "user-scaling") != near(solved(1, "none"))
    assert solved(100, "user-scaling") == near((2, -0.5, 2))


def test_leaves_a_saddle(solver):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(initialize=0)
    model.y = pyo.Var(initialize=0)
    model.cost = pyo.Objective(expr=model.x**2 - model.y**2 + model.y**4 / 4)
    solver.solve(model)
    assert pyo.value(model.cost) == near(-1)


def test_infeasible_names_the_constraint(solver):
    model = bowl()
    model.beyond_reach = pyo.Constraint(expr=model.low**2 <= 0.25)
    results = solver.solve(model, load_solutions=False, symbolic_solver_labels=True)
    assert results.solver.termination_condition == TerminationCondition.infeasible
    assert "beyond_reach" in results.solver.message


def test_unbounded(solver):
    model = bowl()
    model.cost.set_value(-(model.low**2))
    results = solver.solve(model, load_solutions=False)
    assert results.solver.termination_condition == TerminationCondition.unbounded


@pytest.mark.parametrize("options", [{"max_iter": 1}, {"max_cpu_time": 1e-12}])
def test_limit(solver, options):
    results = solver.solve(bowl(), options=options)
    assert results.solver.termination_condition == TerminationCondition.maxIterations


def test_undefined(solver):
    model = bowl()
    model.cost.set_value(pyo.log(-1 - model.x**2))
    results = solver.solve(model, load_solutions=False)
    assert results.solver.termination_condition == TerminationCondition.internalSolverError


def test_options_in_a_file_of_pyomo(build):
    solver = pyo.SolverFactory("ipopt", executable=build / "nadir")
    assert iterations(solver.solve(bowl(), options={"OF_max_iter": 2})) == 2


def test_second_interface_to_ipopt_reads_the_log(build, caplog):
    model = bowl()
    results = SolverFactory("ipopt", executable=build / "nadir").solve(model)
    assert (model.x.value, model.dual[model.ring]) == near((2, -0.5))
    rows = results.extra_info.iteration_log
    assert len(rows) - 1 == results.extra_info.iteration_count > 0
    assert rows[-1]["objective"] == pytest.approx(model.cost(), rel=1e-6)
    complaints = [record.message for record in caplog.records if record.name.endswith(".ipopt")]
    assert all("version" in complaint for complaint in complaints)


def test_special_ordered_sets_are_refused(build, monkeypatch, caplog):
    model = bowl()
    model.pick = pyo.Var([1, 2], bounds=(0, 1))
    model.some = pyo.Constraint(expr=model.pick[1] + model.pick[2] >= 1)
    model.one = pyo.SOSConstraint(var=model.pick, sos=1)
    monkeypatch.setenv("PATH", f"{build}{os.pathsep}{os.environ['PATH']}")
    with pytest.raises(ApplicationError):
        pyo.SolverFactory("asl:nadir").solve(model)
    assert "special ordered sets" in caplog.text


def test_blocks_of_the_manual(root, build, monkeypatch, capsys):
    page = (root / "docs/ampl.md").read_text()
    monkeypatch.setenv("PATH", f"{build}{os.pathsep}{os.environ['PATH']}")
    (program,) = re.findall(r"(?ms)^```python\n(.*?)^```", page)
    exec(program + 'model.write("model.nl")', {})
    assert capsys.readouterr().out.endswith(program.rsplit("# ", 1)[1])
    (commands,) = re.findall(r"(?ms)^```sh\n(.*?)^```", page)
    subprocess.run(["sh", "-e", "-c", commands], check=True)
    assert {"model.sol", "result.json", "run.svg"} <= set(os.listdir())
