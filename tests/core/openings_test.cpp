// Starts that are good, starts outside a domain, and problems that need no barrier.
#include "tests/core/checks.hpp"

namespace nadir::testing {

TEST_CASE("a system of equations that starts at its root stays there") {
  Model model;
  const Variable trace = model.variable({.lower = 0, .start = 3e-5});
  model.subject_to(pow(trace / 3e-5, 50) + trace / 3e-5 == 2);
  const Result result = solve(model);
  CHECK(result.status == Status::optimal);
  CHECK(result.iterations == 0);
  CHECK(result.value(trace) / 3e-5 == near(1));
}

TEST_CASE("a system of equations takes Newton's steps, whatever the sizes of its rows") {
  Model model;
  const auto x = model.variables(2, {.lower = 0, .start = 1.5});
  model.subject_to(1e8 * (x[0] * x[0] + x[1] * x[1]) == 5e8);
  model.subject_to(1e-8 * (exp(x[0] - 1) - x[1] + 1) == 0);
  const Result result = solve_to_optimum(model);
  CHECK(result.value(x[1]) == near(2));
  CHECK(result.iterations <= 4);
}

TEST_CASE("a root that misses its bound by a hair is loose, and one that misses it well is not") {
  for (const double miss : {1e-13, 1e-2}) {
    Model model;
    const auto x = model.variables(2, {.lower = 0, .start = 1});
    model.subject_to(1e9 * (x[0] + miss) + 1e4 * x[1] == 1e4);
    model.subject_to(x[1] * x[1] == 1);
    const Status status = solve(model).status;
    CHECK((miss < 1e-6 ? status <= Status::loosely_optimal : status == Status::infeasible));
  }
}

TEST_CASE("a row of one variable protects a domain, and keeps its multiplier and its rate") {
  Model model;
  const Variable x = model.variable();
  const Variable y = model.variable();
  const Parameter least = model.parameter(100);
  const Constraint row = model.subject_to(2 * x >= least);
  model.minimize(sqrt(x - 49) + pow(y - x, 2) + y * y);
  Solver solver(model);
  const Result result = solver.solve();
  REQUIRE(result.status == Status::optimal);
  // With y = x / 2 the objective is sqrt(x - 49) + x^2 / 2, at x = least / 2.
  CHECK(result.value(x) == 50);
  CHECK(result.multiplier(row) == near(50.5 / 2));
  CHECK(result.multiplier(x) == 0);
  const Sensitivity rates = solver.sensitivity(least);
  CHECK(rates.value(x) == near(0.5));
  CHECK(rates.value(y) == near(0.25));
  CHECK(rates.multiplier(row) == near(0.75 / 4));
}

TEST_CASE("a row that fixes a variable where its function is undefined stays a row") {
  Model model;
  const auto x = model.variables(2, {.lower = 0, .start = 0.5});
  model.subject_to(x[0] == 0);
  model.minimize(x[0] * log(x[0]) + x[1] * log(x[1]));
  const Result result = solve(model);
  CHECK(result.status <= Status::loosely_optimal);
  CHECK(result.objective == near(-std::exp(-1.0)));
}

TEST_CASE("an undefined start moves inside the linear rows") {
  Model model;
  const auto times = model.variables(8);
  Expression cost = 0.01 * times[0] * times[0] + times[7] - times[0];
  for (int k = 1; k < 8; ++k) {
    model.subject_to(times[k] - times[k - 1] >= 40);
    cost -= 2 * log(times[k] - times[k - 1] - 40);
  }
  model.minimize(cost);
  CHECK(solve_to_optimum(model).value(times[7]) == near(7 * 42));
}

TEST_CASE("the barrier of many bounds does not drown a small objective") {
  constexpr int kPoints = 2000;
  Model model;
  const auto heights = model.variables(kPoints, {.lower = 0, .start = 0.1});
  const auto piece = [](const Expression& rise) { return sqrt(rise * rise + 2.5e-7); };
  Expression length = piece(heights[0] - 1) + piece(heights.back() - 1);
  for (int k = 1; k < kPoints; ++k) length += piece(heights[k] - heights[k - 1]);
  model.minimize(length);
  double highest = 0;
  const auto watch = [&](const Iterate& iterate) {
    highest = std::max(highest, iterate.mu * kPoints);
    return true;
  };
  CHECK(solve(model, {.callback = watch}).objective == doctest::Approx(1.0005).epsilon(1e-4));
  CHECK(highest < 100);
}

TEST_CASE("a fit from far away does not leap onto a plateau") {
  Model model;
  const Variable height = model.variable({.start = 1});
  const Variable rate = model.variable({.start = 1});
  Expression squares;
  for (const double time : {1, 2, 3, 5, 7, 10})
    squares += pow(height * (1 - exp(-rate * time)) - 200 * (1 - std::exp(-0.5 * time)), 2);
  model.minimize(squares);
  CHECK(solve_to_optimum(model).value(rate) == near(0.5));
}

}  // namespace nadir::testing
