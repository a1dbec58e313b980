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

TEST_CASE("the median warm solve of the control loop takes at most 4 iterations") {
  examples::CartPole controller;
  Solver solver(controller.model);
  examples::CartState<double> state = examples::kTilted;
  std::vector<int> iterations;
  for (int step = 0; step < 15; ++step) {
    controller.observe(state);
    const Result result = solver.solve();
    REQUIRE(result.status == Status::optimal);
    iterations.push_back(result.iterations);
    state = examples::simulate(state, result.value(controller.forces[0]), step);
  }
  std::ranges::sort(iterations);
  CHECK(iterations[iterations.size() / 2] <= 4);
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
    for (const Variable x : problem.x)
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
