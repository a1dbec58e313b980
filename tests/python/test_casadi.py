"""nadir.casadi, against CasADi's own Ipopt."""

from pathlib import Path

import casadi
import numpy as np
import pytest

import nadir.casadi
from nadir._casadi_formulas import Formulas, NoFormulaError

QUIET = {"ipopt.print_level": 0, "ipopt.sb": "yes", "print_time": False}
EXACT = {**QUIET, "ipopt.tol": 1e-10}


def near(expected, tolerance=1e-5):
    return pytest.approx(np.array(expected), abs=tolerance)


def check_against_ipopt(problem, *calls, options=EXACT, tolerance=1e-5):
    ours = nadir.casadi.nlpsol("solver", "ipopt", problem, options)
    theirs = casadi.nlpsol("solver", "ipopt", problem, options)
    for arguments in calls:
        found, expected = ours(**arguments), theirs(**arguments)
        assert ours.stats()["return_status"] == theirs.stats()["return_status"] == "Solve_Succeeded"
        assert found.keys() == expected.keys()
        for name in expected:
            assert found[name].shape == expected[name].shape, name
            assert found[name].full() == near(expected[name], tolerance), name
    return ours


def oscillator(kind, step=None, steps=12):
    """Steers Van der Pol's oscillator from the state p, with bounded controls."""
    states, controls, p = kind.sym("s", 2, steps + 1), kind.sym("u", steps), kind.sym("p", 2)
    step = step or (lambda state, control: state + 0.2 * slope(state, control))
    gaps = [states[:, k + 1] - step(states[:, k], controls[k]) for k in range(steps)]
    problem = {
        "x": casadi.veccat(states, controls),
        "p": p,
        "f": casadi.sumsqr(states) + casadi.sumsqr(controls),
        "g": casadi.vertcat(states[:, 0] - p, *gaps),
    }
    limit = [np.inf] * states.numel() + [0.7] * steps
    return problem, {"p": [0, 1], "lbx": -np.array(limit), "ubx": limit, "lbg": 0, "ubg": 0}


def slope(state, control):
    return casadi.vertcat((1 - state[1] ** 2) * state[0] - state[1] + control, state[0])


@pytest.fixture
def disc():
    x = casadi.SX.sym("x", 2)
    return {"x": x, "f": casadi.sumsqr(x - casadi.DM([3, 4])), "g": casadi.sumsqr(x)}


@pytest.mark.parametrize("kind", [casadi.SX, casadi.MX])
def test_control_with_new_parameters_and_bounds(kind):
    problem, given = oscillator(kind)
    changes = [{}, {"p": [0.3, -0.8]}, {"lbg": -0.01, "ubg": 0.02}, {"lbx": -5, "ubx": 5}, {}]
    check_against_ipopt(problem, *({**given, **change} for change in changes))


def test_later_bounds_may_free_a_variable_or_turn_a_row():
    x = casadi.SX.sym("x", 2)
    problem = {"x": x, "f": casadi.sumsqr(x - casadi.DM([3, 2])), "g": casadi.norm_1(x)}
    fixed = {"x0": 1, "lbx": [1, -9], "ubx": [1, 9], "ubg": 2}
    check_against_ipopt(problem, fixed, {"x0": 1, "ubg": 3}, {"x0": 4, "lbg": 7}, fixed)


def test_opti_without_constraints_or_objective():
    opti = casadi.Opti()
    x = opti.variable(2, 2)
    opti.minimize(casadi.sumsqr(x - casadi.DM([[1, 2], [3, 4]])))
    assert nadir.casadi.solve(opti, QUIET).value(x) == near([[1, 2], [3, 4]])
    opti = casadi.Opti()
    x = opti.variable()
    opti.subject_to(casadi.exp(x) == 2)
    assert nadir.casadi.solve(opti, QUIET).value(x) == near(np.log(2))


def test_integrator():
    state, control = casadi.SX.sym("s", 2), casadi.SX.sym("u")
    ode = {"x": state, "p": control, "ode": slope(state, control)}
    flow = casadi.integrator("flow", "cvodes", ode, 0, 0.4, {"abstol": 1e-12, "reltol": 1e-12})
    problem, given = oscillator(casadi.MX, lambda s, u: flow(x0=s, p=u)["xf"], steps=3)
    check_against_ipopt(problem, given, options=QUIET)


@pytest.mark.parametrize("hessian", ["exact", "limited-memory"])
def test_interpolant(hessian):
    knots = np.linspace(-3, 3, 13)
    table = casadi.interpolant("table", "bspline", [knots], np.cosh(knots - 1))
    x, p = casadi.MX.sym("x", 2), casadi.MX.sym("p")
    problem = {"x": x, "p": p, "f": p * table(x[0]) + x[1] ** 2, "g": x[0] + table(x[1])}
    given = {"lbx": -2, "ubx": 2, "ubg": 2}
    options = {**QUIET, "ipopt.hessian_approximation": hessian}
    check_against_ipopt(problem, {**given, "p": 1}, {**given, "p": 3}, options=options)


def test_callback_without_derivatives():
    class Black(casadi.Callback):
        def eval(self, arguments):
            return [np.cosh(float(arguments[0]) - 2)]

    black, x = Black(), casadi.MX.sym("x")
    black.construct("black", {})
    options = {**QUIET, "ipopt.gradient_approximation": "finite-difference-values"}
    solver = nadir.casadi.nlpsol("solver", "ipopt", {"x": x, "f": black(x), "g": x**2}, options)
    assert solver(ubg=1)["x"].full() == near([[1]], 1e-4)


def test_each_operation_has_casadis_value():
    a, b = casadi.SX.sym("a"), casadi.SX.sym("b")
    of_one = "sqrt sin cos tan asin acos atan sinh cosh tanh asinh atanh exp expm1 log log1p erf"
    of_two = "atan2 hypot fmin fmax fmod copysign logic_and logic_or"
    rows = [getattr(casadi, name)(a) for name in of_one.split()]
    rows += [getattr(casadi, name)(b) for name in ("fabs", "sign", "floor", "ceil", "logic_not")]
    rows += [getattr(casadi, name)(a, b) for name in of_two.split()]
    rows += [a + b, a - b, a * b, a / b, a**b, a**2.5, b**2, 1 / a, 2 * b, -b, casadi.acosh(a + 1)]
    rows += [a < b, a <= b, a == b, a != b, casadi.if_else(b > 0, casadi.log(b), a), casadi.SX(7)]
    function = casadi.Function(
        "all", [casadi.vertcat(a, b), casadi.SX(0, 1)], [a, casadi.vertcat(*rows)]
    )
    Formulas(function)
    solver = nadir.casadi.nlpsol("solver", "ipopt", function, QUIET)
    for point in ([0.3, -1.7], [0.6, 0.6], [0.2, 2.5]):
        assert solver(lbx=point, ubx=point)["g"].full() == near(function(point, [])[1], 1e-12)


def test_operation_that_nadir_lacks_is_left_to_casadi():
    x = casadi.SX.sym("x")
    problem = {"x": x, "f": (casadi.erfinv(x) - 0.5) ** 2}
    with pytest.raises(NoFormulaError):
        Formulas(casadi.Function("nlp", problem, ["x", "p"], ["f", "g"]))
    check_against_ipopt(problem, {"lbx": -0.9, "ubx": 0.9})


def test_missing_and_sparse_parts():
    x, p = casadi.MX.sym("x", 2), casadi.MX.sym("p", 2, 2)
    check_against_ipopt({"x": x, "f": casadi.sumsqr(x - 1)}, {}, {"ubx": np.array([[0, 2]])})
    check_against_ipopt(
        {"x": x, "p": p, "g": p @ x}, {"p": np.array([[1, 2], [0, 3]]), "lbg": 1, "ubg": 1}
    )
    problem = {"x": x, "f": casadi.sumsqr(x), "g": casadi.vertcat(casadi.MX(1, 1), x[0])}
    answer = nadir.casadi.nlpsol("solver", "ipopt", problem, QUIET)(lbg=[-1, 2])
    assert answer["g"].full().ravel() == near([0, 2])


def test_negative_factor_maximises(disc):
    options = {**EXACT, "ipopt.obj_scaling_factor": -1}
    check_against_ipopt(disc, {"x0": -1, "ubg": 1, "lbx": [-0.5, -9]}, options=options)


def test_multipliers_warm_start():
    problem, given = oscillator(casadi.SX)
    solver = nadir.casadi.nlpsol("solver", "ipopt", problem, QUIET)
    cold = solver(**given)
    solver(**given, x0=cold["x"])
    without = solver.stats()["iter_count"]
    solver(**given, x0=cold["x"], lam_x0=cold["lam_x"], lam_g0=cold["lam_g"])
    assert solver.stats()["iter_count"] <= 1 < without


@pytest.mark.parametrize(
    ("options", "given"), [({}, {"ubg": 1}), ({}, {"ubg": -1}), ({"max_iter": 1}, {"ubg": 1})]
)
def test_stats(disc, options, given):
    options = {"ipopt": {"print_level": 0, "sb": "yes", **options}}
    both = [make("solver", "ipopt", disc, options) for make in (nadir.casadi.nlpsol, casadi.nlpsol)]
    for solver in both:
        solver(x0=0.1, **given)
    ours, theirs = (solver.stats() for solver in both)
    assert ours.keys() >= theirs.keys()
    for name in ("success", "return_status", "unified_return_status"):
        assert ours[name] == theirs[name]
    assert ours["iterations"].keys() == theirs["iterations"].keys()
    assert {len(column) for column in ours["iterations"].values()} == {ours["iter_count"] + 1}


def test_is_a_function_of_casadi(disc):
    solver = nadir.casadi.nlpsol("solver", "ipopt", disc, QUIET)
    assert solver(0, [], -9, 9, 0, 1, 0, 0)[0].full().ravel() == near([0.6, 0.8])
    radius = casadi.MX.sym("radius")
    outer = casadi.Function("outer", [radius], [solver(ubg=radius**2)["x"]])
    assert outer(2).full().ravel() == near([1.2, 1.6])


def test_iteration_callback_sees_and_stops(disc):
    class Watch(casadi.Callback):
        def get_n_in(self):
            return casadi.nlpsol_n_out()

        def get_sparsity_in(self, index):
            return casadi.Sparsity.dense([2, 1, 1, 2, 1, 0][index])

        def eval(self, arguments):
            seen.append(float(arguments[2] - casadi.sumsqr(arguments[0])))
            return [len(seen) == 3]

    seen, watch = [], Watch()
    watch.construct("watch", {})
    solver = nadir.casadi.nlpsol("solver", "ipopt", disc, {**QUIET, "iteration_callback": watch})
    solver(x0=0.1, ubg=1)
    assert (solver.stats()["return_status"], seen) == ("User_Requested_Stop", near([0, 0, 0]))


def test_log(disc, capsys):
    Path("ipopt.opt").write_text("output_file log\n")
    nadir.casadi.nlpsol("solver", "ipopt", disc)()
    assert capsys.readouterr().out == Path("log").read_text() != ""


def test_refusals(disc):
    for options, cause in [
        ({"ipopt.max_itr": 1}, "max_iter"),
        ({"max_iter": 1}, "no option max_iter"),
        ({"discrete": [True, False]}, "discrete"),
    ]:
        with pytest.raises(RuntimeError, match=cause):
            nadir.casadi.nlpsol("solver", "ipopt", disc, options)
    solver = nadir.casadi.nlpsol("solver", "ipopt", disc, {**QUIET, "error_on_fail": True})
    for given, cause in [
        ({"lbx": [0, 2], "ubx": 1}, r"lbx\[1\] is 2"),
        ({"x0": [1, 2, 3]}, "shape"),
        ({"ubg": -1}, "Infeasible_Problem_Detected"),
    ]:
        with pytest.raises(RuntimeError, match=cause):
            solver(**given)
    assert float(solver(ubg=1)["f"]) == pytest.approx(16)


@pytest.fixture
def race():
    """The shortest time to cover a distance, under a limit on speed."""
    opti, steps = casadi.Opti(), 15
    place, speed, push = opti.variable(steps + 1), opti.variable(steps + 1), opti.variable(steps)
    duration, distance = opti.variable(), opti.parameter()
    rows = [
        casadi.diff(place) == duration / steps * speed[:-1],
        casadi.diff(speed) == duration / steps * (push - speed[:-1]),
        opti.bounded(-1, push, 1),
        speed <= 0.6 + 0.1 * place,
        casadi.vertcat(place[0], speed[0]) == 0,
        place[-1] >= distance,
        duration >= 0.1,
    ]
    opti.subject_to(rows)
    opti.minimize(duration + 0.01 * casadi.sumsqr(push))
    opti.set_value(distance, 1)
    opti.set_initial(duration, 2)
    opti.solver("ipopt", EXACT)
    return opti, duration, distance, rows


@pytest.mark.parametrize("scaled", [False, True])
def test_opti(race, scaled):
    opti, duration, distance, rows = race
    if scaled:
        opti.set_linear_scale(duration, 3, 1)
        opti.minimize(opti.f, 5)
        opti.subject_to(duration <= 9, 4)
    answers = []
    for value in (1, 1.5):
        opti.set_value(distance, value)
        answers.append((nadir.casadi.solve(opti, EXACT), opti.solve()))
    for ours, theirs in answers:
        for formula in (opti.x, opti.f, opti.lam_g, distance, *map(opti.dual, rows)):
            assert ours.value(formula) == near(theirs.value(formula))


def test_opti_is_translated_again_only_after_a_change(race):
    opti, duration, distance, _ = race
    first = nadir.casadi.solve(opti, {}, {"print_level": 0})
    solver = opti._nadir_solver
    opti.set_value(distance, 1.01)
    opti.set_initial(first.value_variables())
    opti.set_initial(opti.lam_g, first.value(opti.lam_g))
    second = nadir.casadi.solve(opti, {}, {"print_level": 0})
    assert opti._nadir_solver is solver
    assert second.stats()["iter_count"] < first.stats()["iter_count"] / 2
    opti.subject_to(duration >= 5)
    assert nadir.casadi.solve(opti, {}, {"print_level": 0}).value(duration) == near(5)


def test_opti_that_fails(race):
    opti, duration, _, _ = race
    durations = []
    opti.callback(lambda _: durations.append(opti.debug.value(duration)))
    opti.subject_to(duration <= 0.5)
    with pytest.raises(RuntimeError, match="Infeasible_Problem_Detected"):
        nadir.casadi.solve(opti, QUIET)
    assert opti.debug.value(duration) > 0 and len(set(durations)) > 1
    opti.subject_to(duration <= opti.parameter())
    with pytest.raises(RuntimeError, match="set_value"):
        nadir.casadi.solve(opti, QUIET)
    opti.set_domain(duration, "integer")
    with pytest.raises(RuntimeError, match="continuous"):
        nadir.casadi.solve(opti, QUIET)


@pytest.mark.parametrize("program", [nadir.executable(), nadir.ipopt_executable()])
def test_casadis_ampl_plugin(disc, program):
    answer = casadi.nlpsol("solver", "ampl", disc, {"solver": program})(x0=0.1, ubg=1)
    assert casadi.vertcat(answer["x"], answer["lam_g"]).full().ravel() == near([0.6, 0.8, 4])
