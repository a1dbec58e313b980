// Solving one model again and again.
#include <algorithm>
#include <stdexcept>
#include <thread>

#include "examples/cart_pole.hpp"
#include "tests/core/checks.hpp"

namespace nadir::testing {

TEST_CASE("a Solver follows parameters and bounds without a new analysis") {
  Hs71 problem;
  Solver solver(problem.model);
  const Result cold = solver.solve();
  CHECK(cold.counts.analyses == 1);
  problem.model.set(problem.squares, 40.5);
  problem.model.set_bounds(problem.product, 25.5, infinity);
  const Result warm = solver.solve();
  CHECK(warm.counts.analyses == 0);
  CHECK(warm.iterations < cold.iterations);
  CHECK(warm.objective == near(solve(problem.model).objective));

  problem.model.set_bounds(problem.x[3], 1.5, 1.5);  // changes the structure
  CHECK(solver.solve().objective == near(solve(problem.model).objective));
}

TEST_CASE("a warm solve from the answer leaves no multiplier on a bound that is not active") {
  for (const Options& options : {Options{.method = Method::cg}, Options{.method = Method::filter},
                                 Options{.hessian = Hessian::bfgs}}) {
    Model model;
    const auto x = model.variables(2, {.lower = -3, .upper = 10});
    model.minimize(x[0] * x[0] + x[1] * x[1]);
    const auto total = model.subject_to(x[0] + x[1] == 2);
    Solver solver(model, options);
    REQUIRE(solver.solve().status == Status::optimal);
    const Result again = solver.solve();
    REQUIRE(again.status == Status::optimal);
    CHECK(again.multiplier(total) == near(2));
    for (const Variable& entry : x) CHECK(std::abs(again.multiplier(entry)) < 1e-7);
  }
}

TEST_CASE("the median warm solve of the control loop factorises once, and matches a cold one") {
  examples::CartPole controller;
  Solver solver(controller.model);
  examples::CartState<double> state = examples::kTilted;
  std::vector<int> factorisations;
  for (int step = 0; step < 25; ++step) {
    controller.observe(state);
    const Result result = solver.solve();
    REQUIRE(result.status == Status::optimal);
    if (step % 8 == 0) CHECK(result.objective == near(solve(controller.model).objective));
    factorisations.push_back(result.counts.factorisations);
    state = examples::simulate(state, result.value(controller.forces[0]), step);
  }
  std::ranges::sort(factorisations);
  CHECK(factorisations[factorisations.size() / 2] == 1);
}

TEST_CASE("the factors of the last answer do not pass a maximum for a minimum") {
  Model model;
  const Variable x = model.variable();
  const Parameter curvature = model.parameter(1);
  model.minimize(curvature * x * x + pow(x, 4));
  Solver solver(model);
  CHECK(solver.solve().objective == near(0));
  model.set(curvature, -2);
  CHECK(solver.solve().objective == near(-1));
}

TEST_CASE("a Solver starts from an answer in which a multiplier is infinite") {
  Model model;
  const Variable x = model.variable({.lower = 0, .upper = 0});
  const Variable y = model.variable({.lower = 0, .upper = 4, .start = 1});
  model.maximize(sqrt(x) + sqrt(y));
  Solver solver(model);
  Result first = solver.solve();
  CHECK(solver.solve().objective == near(2));
  first.bound_multipliers.at(x.index) = infinity;  // The slope of sqrt(x) at 0.
  CHECK(solver.solve(first).objective == near(2));
}

TEST_CASE("a new start takes the place of the last answer") {
  Model model;
  const Variable x = model.variable({.start = 2});
  model.minimize(pow(x * x - 1, 2));
  Solver solver(model);
  CHECK(solver.solve().value(x) == near(1));
  model.set_start(x, -2);
  CHECK(solver.solve().value(x) == near(-1));
  CHECK(solver.solve_from(std::vector{3.0}).value(x) == near(1));
  CHECK(solver.solve().value(x) == near(1));
  CHECK_THROWS_WITH(solver.solve_from(std::vector{1.0, 2.0}), doctest::Contains("2 entries"));
}

TEST_CASE("resume reaches the minimum three iterations at a time") {
  examples::CartPole controller;
  controller.observe(examples::kTilted);
  Solver solver(controller.model, {.max_iterations = 3});
  Result result = solver.resume();
  REQUIRE(result.status == Status::iteration_limit);
  CHECK(solver.solve().status == Status::iteration_limit);
  for (int turn = 0; turn < 20 && result.status != Status::optimal; ++turn)
    result = solver.resume();
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == near(solve(controller.model).objective));
}

TEST_CASE("shift moves the start along a series, and new options take effect") {
  Model model;
  const std::vector<Variable> x = model.variables(4);
  model.minimize(pow(x[0], 2) + pow(x[1] - 1, 2) + pow(x[2] - 2, 2) + pow(x[3] - 3, 2));
  Solver solver(model);
  CHECK_THROWS_AS(solver.shift(x), std::logic_error);
  solver.solve();
  solver.shift(std::span(x).subspan(1));
  solver.set_options({.max_iterations = 0});
  const Result start = solver.solve();
  CHECK(start.status == Status::iteration_limit);
  for (int j = 0; const double expected : {0, 2, 3, 3}) CHECK(start.x[j++] == near(expected));

  Model other;
  CHECK_THROWS_AS(solver.shift(other.variables(2)), std::invalid_argument);
  CHECK_THROWS_AS(solver.shift(x, -1), std::invalid_argument);
  CHECK_THROWS_AS(solver.set_options({.tolerance = -1}), std::invalid_argument);
  CHECK(solver.options().max_iterations == 0);
}

TEST_CASE("the covariance of a Gaussian likelihood is its variance") {
  Model model;
  const Variable x = model.variable();
  const Variable y = model.variable();
  model.maximize(-pow(x - 1, 2) / (2 * 9) - pow(y - x, 2) / (2 * 16));
  Solver solver(model);
  CHECK_THROWS_AS((void)solver.covariance({x}), std::logic_error);
  solver.solve();
  solver.set_options({.method = Method::cg});  // The factors stay until the next solve.
  const Covariance covariance = solver.covariance({y, x}, Estimator::likelihood);
  REQUIRE(covariance.exists);
  CHECK(covariance.standard_errors[0] == near(5));
  CHECK(covariance.standard_errors[1] == near(3));
  CHECK(covariance.matrix[1] == near(9));
}

TEST_CASE("sensitivities and multipliers equal the differences of solving again") {
  constexpr double kChange = 1e-3;
  for (const Method method : {Method::nullspace, Method::fullspace}) {
    Hs71 problem;
    Solver solver(problem.model, {.method = method});
    CHECK_THROWS_AS((void)solver.sensitivity(problem.squares), std::logic_error);
    const Result result = solver.solve();
    const Sensitivity rates = solver.sensitivity(problem.squares);
    problem.model.set(problem.squares, 40 + kChange);
    const Result above = solve(problem.model);
    problem.model.set(problem.squares, 40 - kChange);
    const Result below = solve(problem.model);
    const auto rate = [](double high, double low) {
      return doctest::Approx((high - low) / (2 * kChange)).epsilon(1e-4);
    };
    for (const Variable& x : problem.x)
      CHECK(rates.value(x) == rate(above.value(x), below.value(x)));
    CHECK(rates.multiplier(problem.product) ==
          rate(above.multiplier(problem.product), below.multiplier(problem.product)));
    CHECK(result.multipliers[1] == rate(above.objective, below.objective));
  }
}

TEST_CASE("threads that share a model get bit-identical results") {
  examples::CartPole controller;
  controller.observe(examples::kTilted);
  const Hs71 small;
  for (const Model* model : {&std::as_const(controller.model), &small.model}) {
    for (const Method method : {Method::nullspace, Method::fullspace}) {
      const Result alone = solve(*model, {.method = method});
      REQUIRE(alone.status == Status::optimal);
      std::vector<Result> results(3);
      {
        std::vector<std::jthread> threads;
        threads.reserve(results.size());
        for (Result& result : results)
          threads.emplace_back([&] { result = solve(*model, {.method = method}); });
      }
      for (const Result& result : results) {
        CHECK(result.x == alone.x);
        CHECK(result.multipliers == alone.multipliers);
      }
    }
  }
}

}  // namespace nadir::testing
