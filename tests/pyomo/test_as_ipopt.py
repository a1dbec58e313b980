"""Each of Pyomo's interfaces to Ipopt, with the executable under that name on the PATH."""

import os

import pyomo.environ as pyo
import pytest
from pyomo.common import Executable
from pyomo.contrib import appsi
from pyomo.contrib.parmest.utils.ipopt_solver_wrapper import ipopt_solve_with_stats
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.ipopt import Ipopt


def near(expected):
    return pytest.approx(expected, abs=1e-6)


@pytest.fixture(autouse=True)
def first_on_the_path(build, monkeypatch):
    monkeypatch.setenv("PATH", f"{build / 'nadir-ipopt/bin'}{os.pathsep}{os.environ['PATH']}")
    Executable("ipopt").rehash()


@pytest.fixture
def model():
    """At (1, 2, 0) the multipliers are 2 for the bound on x and -1/2 for the ring."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(1, 9))
    model.y = pyo.Var(bounds=(None, 7), initialize=1)
    model.z = pyo.Var(bounds=(-5, 5))
    model.ring = pyo.Constraint(expr=model.y**2 <= 4)
    model.cost = pyo.Objective(expr=model.x**2 + (model.y - 3) ** 2 + model.z**2)
    return model


def test_first_interface_and_its_statistics(model):
    solver = pyo.SolverFactory("ipopt")
    assert solver.version()[:2] == (3, 14)
    results, solved, iterations, _, regularisation = ipopt_solve_with_stats(model, solver)
    assert (solved, regularisation, model.cost()) == (True, "-", near(2))
    assert "Optimal Solution Found" in results.solver.message
    assert f"optimal; {iterations} iterations" in results.solver.message


def test_second_interface_reads_true_figures(model, caplog):
    results = Ipopt().solve(model)
    assert results.solution_loader.get_duals()[model.ring] == near(-0.5)
    assert results.solution_loader.get_reduced_costs()[model.x] == near(2)
    log = results.extra_info
    assert len(log.iteration_log) == log.iteration_count + 1
    assert log.incumbent_objective == pytest.approx(model.cost(), rel=1e-12)
    assert log.overall_nlp_error < 1e-6
    assert results.timing_info["IPOPT"] < results.timing_info.wall_time
    assert not caplog.records


def test_summary_of_a_point_that_is_no_answer(model):
    model.y.value = 6
    results = Ipopt().solve(
        model, solver_options={"max_iter": 0}, raise_exception_on_nonoptimal_result=False
    )
    assert results.termination_condition == TerminationCondition.iterationLimit
    assert results.extra_info.constraint_violation == near(6**2 - 4)
    assert results.extra_info.dual_infeasibility > 0.1


@pytest.mark.parametrize(("start", "iterations"), [(1, 1), (9, 0)])
def test_only_a_start_at_the_answer_takes_no_iteration(start, iterations):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(initialize=start)
    model.row = pyo.Constraint(expr=2 * model.x == 18)
    log = Ipopt().solve(model, writer_config={"linear_presolve": False}).extra_info
    assert log.iteration_count == iterations == len(log.iteration_log) - 1
    assert log.iteration_log[0]["inf_pr"] == 18 - 2 * start


def test_linear_solvers():
    assert Ipopt().has_linear_solver("ma57")
    assert not Ipopt().has_linear_solver("abacus")
    assert pyo.SolverFactory("ipopt").has_linear_solver("mumps")


def test_persistent_interface(model):
    solver = appsi.solvers.Ipopt()
    assert solver.solve(model).best_feasible_objective == near(2)
    assert solver.get_duals()[model.ring] == near(-0.5)
    assert solver.get_reduced_costs()[model.x] == near(2)
    model.beyond_reach = pyo.Constraint(expr=model.y**2 >= 5)
    solver.config.load_solution = False
    assert solver.solve(model).termination_condition == appsi.base.TerminationCondition.infeasible


@pytest.mark.parametrize("name", ["nadir", "nadir-ipopt/bin/ipopt"])
@pytest.mark.parametrize("sign", [1, -1])
def test_input_of_the_reduced_hessian(model, build, name, sign):
    """inv_reduced_hessian_barrier needs a multiplier of each finite bound, and divides by gaps."""
    model.cost.set_value(sign * model.cost.expr)
    model.cost.sense = sign
    model.ipopt_zL_out = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.ipopt_zU_out = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    options = {"bound_relax_factor": 0, "honor_original_bounds": "no"}
    pyo.SolverFactory("ipopt", executable=build / name).solve(model, options=options)
    lower = {variable.name: sign * z for variable, z in model.ipopt_zL_out.items()}
    upper = {variable.name: sign * z for variable, z in model.ipopt_zU_out.items()}
    assert (lower, upper) == (near({"x": 2, "z": 0}), near({"x": 0, "y": 0, "z": 0}))
    assert model.x.value == near(1)
    assert model.x.value > 1 or name == "nadir"


def test_integers_are_relaxed(model):
    model.z.domain = pyo.Integers
    model.z.setlb(0)
    model.half = pyo.Constraint(expr=2 * model.z >= 1)
    pyo.SolverFactory("ipopt").solve(model)
    assert model.z.value == near(0.5)
