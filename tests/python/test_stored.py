"""What each release pickled opens whole, and a damaged pickle is refused."""

import pickle
from pathlib import Path

import pytest
from pytest import approx

import nadir

STORED = sorted(Path(__file__).resolve().parents[1].glob("releases/*/stored.pickle"))


@pytest.mark.parametrize("again", [False, True], ids=["as stored", "stored again"])
@pytest.mark.parametrize("path", STORED, ids=lambda path: path.parent.name)
def test_the_pickle_of_a_release(path, again):
    stored = pickle.loads(path.read_bytes())
    if again:
        stored = pickle.loads(pickle.dumps(stored))
    model, x, cap, band = (stored[name] for name in ("model", "x", "cap", "band"))
    options, old = stored["options"], stored["result"]
    assert (options.tolerance, options.max_iterations, options.method) == (1e-9, 90, "nullspace")
    assert (x[1].name, cap.name) == ("x[1]", "cap")
    assert old.status == nadir.Status.optimal and "optimal" in repr(old)
    assert old.value(stored["formulas"]) == approx(stored["values"], rel=1e-14)
    assert stored["several"].minima[0].x == approx(old.x, abs=1e-6)

    solver = nadir.Solver(model, options)
    new = solver.solve(old)
    assert new.value(x) == approx(old.value(x), abs=1e-6)
    assert new.multiplier(band) == approx(old.multiplier(band), abs=1e-6)
    assert solver.sensitivity(cap).x == approx(stored["sensitivity"].x, abs=1e-5)
    assert solver.covariance(x[:2]).matrix == approx(stored["covariance"].matrix, abs=1e-5)
    model.set(cap, 2.5)
    assert solver.solve().value(band) == approx(2.5)


def test_a_damaged_model_is_refused():
    model = nadir.Model()
    model.variable(name="pressure")
    with pytest.raises(ValueError, match="damaged"):
        pickle.loads(pickle.dumps(model).replace(b"pressure", b"pleasure"))
