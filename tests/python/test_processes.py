"""Work that leaves the process: pickles, Dask, Pyomo, the command, and the manual's programs."""

import copy
import pickle
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from distributed import Client, LocalCluster
from pytest import approx

import nadir
import nadir.pyomo

ROOT = Path(__file__).resolve().parents[2]


def carried(thing):
    return pickle.loads(pickle.dumps(thing))


def test_models_options_and_results_pickle():
    model = nadir.Model()
    x = model.variables(2, start=0.5, name="x")
    target = model.parameter(3)
    cost = nadir.spline(x[0], [0, 1, 2], [1, 0, 1]) + nadir.Function(np.cosh)(x[1] - target)
    model.minimize(cost)
    limit = model.subject_to(x[1] <= 2)
    options = carried(nadir.Options(tolerance=1e-7, method="fullspace"))
    assert (options.tolerance, options.method, options.starts) == (1e-7, "fullspace", 1)

    result = carried(nadir.solve(carried(model), options))
    assert result.value(x) == approx([1, 2])
    assert result.value(cost) == approx(np.cosh(1))
    assert result.multiplier(carried(limit)) == approx(-np.sinh(1))

    other, y = carried((model, x))
    other.set(target, 0)
    other.subject_to(y[0] >= 1.5)
    assert nadir.solve(other).value(y) == approx([1.5, 0], abs=1e-6)
    copy.copy(model).set(target, 0)
    assert nadir.solve(model).x == approx([1, 2])


def test_the_sweep_on_dask():
    example = runpy.run_path(ROOT / "bindings/python/examples/sweep.py")
    prices = [1.0, 2.0, 4.0]
    with LocalCluster(**example["LOCAL_CLUSTER"]) as cluster, Client(cluster) as client:
        addresses = [cluster.scheduler_address, *client.scheduler_info()["workers"]]
        assert all(address.startswith("tcp://127.0.0.1:") for address in addresses)
        assert example["sweep"](client, prices) == approx([5 / price for price in prices])


def test_pyomo():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(initialize=0)
    model.cost = pyo.Objective(expr=(model.x - 3) ** 2)
    model.limit = pyo.Constraint(expr=model.x**3 <= 8)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solver = pyo.SolverFactory("nadir")
    assert solver.available() and solver.executable() == nadir.executable()
    assert not any(map(solver.has_capability, ("integer", "sos1", "sos2")))
    pyo.assert_optimal_termination(solver.solve(model, options={"tol": 1e-9}))
    assert (model.x(), model.dual[model.limit]) == approx((2, -1 / 6))


def test_the_command():
    command = Path(sys.executable).with_name("nadir")
    assert nadir.__version__ in subprocess.check_output([command, "--version"], text=True)


@pytest.mark.parametrize(
    "page",
    [
        p
        for p in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
        if "```python" in p.read_text()
    ],
    ids=lambda page: page.name,
)
def test_the_python_of_the_manual(page):
    """The blocks of a page run in order, as one program."""
    blocks = re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
    Path("page.py").write_text("\n".join(blocks))
    search_path = {"PATH": str(Path(sys.executable).parent)}
    subprocess.run([sys.executable, "-W", "error", "page.py"], check=True, env=search_path)
