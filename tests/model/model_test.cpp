#include <doctest/doctest.h>

#include <cmath>
#include <nadir/nadir.hpp>
#include <utility>

#include "evaluation.hpp"

namespace nadir::testing {
namespace {

TEST_CASE("comparisons become a body and its bounds") {
  Model model;
  const Variable x = model.variable();
  const Variable y = model.variable();
  for (const Relation& relation : {x <= 1, 2 <= x, x >= 3, 4 >= x, x == 5, 6 == x, -1 <= x <= 7,
                                   8 >= x >= -2, x <= y, x >= y, x == y}) {
    model.subject_to(relation);
  }
  const auto problem = model.problem();
  Numbers lower(11);
  Numbers upper(11);
  problem->constraint_bounds(lower, upper);
  CHECK(lower == Numbers{-infinity, 2, 3, -infinity, 5, 6, -1, -2, -infinity, 0, 0});
  CHECK(upper == Numbers{1, infinity, infinity, 4, 5, 6, 7, 8, 0, infinity, 0});
  CHECK(Evaluation(*problem, {3, 1}).values == Numbers{0, 3, 3, 3, 3, 3, 3, 3, 3, 2, 2, 2});

  check_refusal([&] { return x <= y <= 1; }, "a range must read");
  check_refusal([&] { return 0 <= x >= 1; }, "a range must read");
}

TEST_CASE("a formula that vanishes stays the body of its constraint") {
  Model model;
  const Variable x = model.variable();
  const Constraint row = model.subject_to(0 * x <= 5);
  model.set_bounds(row, -infinity, 3);
  model.minimize(x * x);
  const Result result = solve(model);
  CHECK(result.status == Status::optimal);
  CHECK(result.value(row) == 0);
}

TEST_CASE("the ends of a range follow their parameters") {
  Model model;
  const Variable x = model.variable();
  const Parameter p = model.parameter(1);
  model.minimize(pow(x + 10, 2));
  const Constraint band = model.subject_to(-p * p <= x <= p);
  Solver solver(model);
  CHECK(solver.solve().value(x) == doctest::Approx(-1));
  model.set(p, 2);
  const Result result = solver.solve();
  CHECK(result.value(band) == doctest::Approx(-4));
  CHECK(result.multiplier(band) == doctest::Approx(12));
  CHECK(solver.sensitivity(p).value(x) == doctest::Approx(-4));
}

TEST_CASE("a multiplier is the rate of the objective with the bound of the body") {
  const auto multiplier = [](const auto& limit) {
    Model model;
    const Variable x = model.variable();
    model.minimize(pow(x - 3, 2));
    const Constraint row = model.subject_to(limit(x, model.parameter(1)));
    return solve(model).multiplier(row);
  };
  CHECK(multiplier([](const auto& x, const auto&) { return 1 >= x; }) == doctest::Approx(-4));
  CHECK(multiplier([](const auto& x, const auto& p) { return x <= p; }) == doctest::Approx(-4));
  CHECK(multiplier([](const auto& x, const auto& p) { return p >= x; }) == doctest::Approx(4));
}

TEST_CASE("a Problem follows changes of parameters, bounds and starts, and a move") {
  Model first;
  const Variable x = first.variable({.lower = 0, .upper = 1, .start = 0.5});
  const Parameter p = first.parameter(2);
  first.maximize(p * x);
  const Constraint limit = first.subject_to(exp(p) * x <= 1);
  const auto problem = first.problem();
  CHECK(problem->objective(Numbers{3}) == 6);

  Model model = std::move(first);
  model.set(p, 0);
  model.set_bounds(x, -4, 5);
  model.set_bounds(limit, 6, 7);
  model.set_start(x, 8);
  model.set_start_multiplier(x, 9);
  model.set_start_multiplier(limit, 10);
  problem->begin_solve();
  const Evaluation at(*problem, {3});
  CHECK(at.values == Numbers{0, 3});
  CHECK(at.gradients[1][0] == 1);
  Numbers read(7);
  const auto entry = [&](int index) { return std::span(read).subspan(index, 1); };
  problem->variable_bounds(entry(0), entry(1));
  problem->constraint_bounds(entry(2), entry(3));
  problem->start(entry(4));
  problem->start_multipliers(entry(6), entry(5));
  CHECK(read == Numbers{-4, 5, 6, 7, 8, 9, 10});
  CHECK(problem->shape().maximize);
  CHECK(problem->shape().owner == x.owner);
}

TEST_CASE("the shape holds only what the formulas need") {
  Model model;
  const auto x = model.variables(3);
  const Parameter p = model.parameter(2);
  model.minimize(x[0] * x[1] + 0 * sin(x[2]) + abs(x[2]));
  model.subject_to(sum(x) / p + p * p * x[0] == 1);
  CHECK(model.problem()->shape().linear_constraints);
  CHECK(hessian_entries(*model.problem()) == 1);
  model.subject_to(abs(x[0]) <= 1);
  CHECK_FALSE(model.problem()->shape().linear_constraints);
  CHECK(Model().problem()->objective({}) == 0);
}

TEST_CASE("variables and constraints have their names") {
  Model model;
  const Variable x = model.variable({.name = "speed"});
  model.variable();
  model.variables(2, {.name = "u"});
  model.subject_to(x <= 1);
  model.subject_to(x >= 0, "forward");
  const auto problem = model.problem();
  CHECK(problem->variable_name(0) == "speed");
  CHECK(problem->variable_name(1) == "x[1]");
  CHECK(problem->variable_name(3) == "u[1]");
  CHECK(problem->constraint_name(0) == "c[0]");
  CHECK(problem->constraint_name(1) == "forward");
}

TEST_CASE("a model refuses bad input by name") {
  Model model;
  Model other;
  const Variable x = model.variable({.name = "own"});
  const Variable foreign = other.variable({.name = "foreign"});
  const Parameter gain = other.parameter(1, "gain");
  check_refusal([&] { return x + foreign; }, "variable foreign belongs to another model");
  check_refusal([&] { model.minimize(1 - sin(foreign)); }, "variable foreign belongs");
  check_refusal([&] { model.subject_to(2 * gain <= 1); }, "parameter gain belongs");
  check_refusal([&] { model.set(gain, 2); }, "parameter gain belongs");
  check_refusal([&] { other.set(gain, NAN); }, "the value of parameter gain is nan");
  check_refusal([&] { return x * Variable{}; }, "no Model made");
  check_refusal([&] { model.set_start(Variable{}, 0); }, "no Model made");
  check_refusal([&] { model.variable({.lower = 2, .upper = 1, .name = "gap"}); }, "variable gap");
  check_refusal([&] { model.variable({.start = infinity}); }, "the start of variable x[1]");
  check_refusal([&] { model.variables(-1); }, "is -1");
  check_refusal([&] { model.set_bounds(x, NAN, 1); }, "the bounds of variable own");
  check_refusal([&] { model.subject_to(1 <= x <= 0, "band"); }, "constraint band");

  const auto problem = model.problem();
  CHECK(problem->shape().variables == 1);
  check_refusal([&] { problem->objective(Numbers{1, 2}); }, "x has 2 entries");
  check_refusal([&] { problem->parameter_rates(0, {}, {}, {}, {}); }, "no parameter 0");
  model.subject_to(x <= 1);
  check_refusal([&] { problem->begin_solve(); }, "make a new one");
}

}  // namespace
}  // namespace nadir::testing
