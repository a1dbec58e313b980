// Complementarity, products of powers, and rows that leave no interior.
#include <random>
#include <vector>

#include "tests/core/checks.hpp"

namespace nadir::testing {

// Each pair is a problem of its own, whose best branch keeps the larger target.
TEST_CASE("complementary pairs end on their better branch, however they are written") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> any(0.5, 2);
  for (int style = 0; style < 4; ++style) {
    CAPTURE(style);
    Model model;
    Expression objective = 0;
    Expression products = 0;
    double least = 0;
    for (int pair = 0; pair < 6; ++pair) {
      const auto x = model.variables(2, {.lower = 0});
      const double first = any(random);
      const double second = first * (pair % 2 == 0 ? 2 : 0.5);
      objective += pow(x[0] - first, 2) + pow(x[1] - second, 2);
      least += std::pow(std::min(first, second), 2);
      products += x[0] * x[1];
      if (style == 0) model.subject_to_complementary(x[0], x[1]);
      if (style == 1) model.subject_to(x[0] * x[1] <= 0);
      if (style == 2) model.subject_to(x[0] * x[1] == 0);
    }
    if (style == 3) model.subject_to(products <= 0);
    model.minimize(objective);
    const Result result = solve(model);
    CHECK(result.status == Status::optimal);
    CHECK(result.objective == near(least));
  }
}

// The open box of least surface for a volume V has the surface 3 (2 V)^(2/3).
TEST_CASE("a model of powers is solved in few steps, with the user's multipliers and rates") {
  Model model;
  const auto x = model.variables(3, {.lower = 1e-6, .start = 1});
  const Parameter volume = model.parameter(4e9);
  model.minimize(x[0] * x[1] + 2 * x[0] * x[2] + 2 * x[1] * x[2]);
  const Constraint holds = model.subject_to(x[0] * x[1] * x[2] >= volume);
  Solver solver(model);
  const Result result = solver.solve();
  REQUIRE(result.status == Status::optimal);
  CHECK(result.iterations <= 15);
  CHECK(result.objective == near(1.2e7));
  CHECK(1e3 * result.multiplier(holds) == near(2));
  CHECK(3 * 4e9 * solver.sensitivity(volume).x[0] == near(2000));
}

TEST_CASE("equations whose Newton step is far too long stay on their Newton path") {
  // From 30 the step is -1385, and only a thirty-second of it comes nearer to the root.
  Model model;
  const Variable x = model.variable({.start = 30});
  model.subject_to(atan(x) == 0);
  const Result result = solve_to_optimum(model);
  CHECK(result.value(x) == near(0));
  CHECK(result.counts.elastic_steps == 0);
}

TEST_CASE("a row that only one corner of the bounds meets fixes its variables") {
  for (const double sign : {1.0, -1.0}) {
    Model model;
    const auto x = model.variables(4, {.lower = 0, .upper = 3, .start = 1});
    const Expression cost = pow(x[0] - 2, 2) + pow(x[1] - 1, 2) + pow(x[2] - 1, 2) + x[3];
    if (sign > 0) model.minimize(cost);
    if (sign < 0) model.maximize(-cost);
    const Constraint corner = model.subject_to(x[0] - 2 * x[1] <= -6);
    const Constraint follows = model.subject_to(x[0] + x[3] >= 3);
    const Result result = solve_to_optimum(model);
    CHECK(result.value(x[0]) == 0);
    CHECK(result.value(x[1]) == 3);
    CHECK(result.value(x[3]) == 3);
    CHECK(result.objective == near(sign * 11));
    // The least multipliers that balance the gradient.
    CHECK(result.multiplier(follows) == near(sign));
    CHECK(result.multiplier(corner) == near(-sign * 5));
  }
}

TEST_CASE("two opposite inequalities are one equation") {
  for (const double target : {-1.0, 3.0}) {
    Model model;
    const auto x = model.variables(2);
    model.minimize(pow(x[0] - target, 2) + pow(x[1] - target, 2));
    const Constraint below = model.subject_to(x[0] + x[1] <= 2);
    const Constraint above = model.subject_to(-2 * x[0] - 2 * x[1] <= -4);
    const Result result = solve_to_optimum(model);
    CHECK(result.iterations <= 2);
    CHECK(result.multiplier(below) == near(target > 1 ? -4 : 0));
    CHECK(result.multiplier(above) == near(target > 1 ? 0 : -2));
  }
}

}  // namespace nadir::testing
