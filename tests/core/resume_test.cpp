// Solves in real time: a few iterations in each call of resume().
#include <doctest/doctest.h>

#include <cmath>
#include <nadir/nadir.hpp>
#include <stdexcept>
#include <string>

#include "examples/cart_pole.hpp"
#include "problems/hock_schittkowski.hpp"

namespace nadir::testing {
namespace {

// Resumes until the solve ends, and returns its result with the iterations of all calls.
Result solve_in_slices(Solver& solver) {
  Result result;
  int iterations = 0;
  for (int call = 0; call < 1000; ++call) {
    result = solver.resume();
    iterations += result.iterations;
    if (result.status != Status::iteration_limit && result.status != Status::stopped) break;
  }
  result.iterations = iterations;
  return result;
}

void check_slices(const Model& model, Options options = {}) {
  const Result whole = solve(model, options);
  options.max_iterations = 1;
  Solver solver(model, options);
  const Result sliced = solve_in_slices(solver);
  CHECK(sliced.status == whole.status);
  CHECK(sliced.iterations == whole.iterations);
  CHECK(sliced.x == whole.x);
  CHECK(sliced.multipliers == whole.multipliers);
}

// Problem 71 of Hock and Schittkowski, with a radius that can change.
struct MovingSphere {
  MovingSphere() {
    std::vector<Variable> x;
    for (const double start : {1, 5, 5, 1})
      x.push_back(model.variable({.lower = 1, .upper = 5, .start = start}));
    model.minimize(x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]);
    model.subject_to(x[0] * x[1] * x[2] * x[3] >= 25);
    model.subject_to(x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3] == squared_radius);
  }

  Model model;
  Parameter squared_radius = model.parameter(40);
};

}  // namespace

TEST_CASE("single iterations add up to one solve, on each problem of Hock and Schittkowski") {
  for (const problems::TestProblem& problem : problems::hock_schittkowski()) {
    Model model;
    problem.write(model);
    INFO(std::string(problem.name));
    check_slices(model);
  }
}

TEST_CASE("each call of resume returns what a solve of that many iterations does") {
  const MovingSphere sphere;
  for (const Hessian hessian : {Hessian::exact, Hessian::bfgs}) {
    Solver solver(sphere.model, {.max_iterations = 1, .hessian = hessian});
    for (int count = 1; count <= 4; ++count)
      CHECK(solver.resume().x ==
            solve(sphere.model, {.max_iterations = count, .hessian = hessian}).x);
    check_slices(sphere.model, {.hessian = hessian});
  }
  check_slices(sphere.model, {.method = Method::cg});
}

TEST_CASE("a solve pauses in the elastic form, and between the limits of a complementarity") {
  Model model;
  const Variable x = model.variable({.start = 2});
  const Variable y = model.variable({.start = 1});
  model.minimize(pow(x - 1, 2) + pow(y - 2, 2));
  SUBCASE("infeasible") {
    model.subject_to(x * x + y * y <= 1);
    model.subject_to(x + y >= 3);
    REQUIRE(solve(model).counts.elastic_steps > 0);
  }
  SUBCASE("complementary") { model.subject_to_complementary(x, y); }
  check_slices(model);
}

TEST_CASE("a solve that the callback has stopped goes on, and one that it has left starts anew") {
  const MovingSphere sphere;
  const Result whole = solve(sphere.model);
  bool throws = false;
  Solver solver(sphere.model, {.callback = [&](const Iterate&) {
                  return throws ? throw std::runtime_error("enough") : false;
                }});
  CHECK(solver.resume().status == Status::stopped);
  CHECK(solver.resume().status == Status::stopped);
  throws = true;
  CHECK_THROWS_WITH(solver.resume(), "enough");
  throws = false;
  const Result anew = solve_in_slices(solver);
  CHECK(anew.iterations == whole.iterations);
  CHECK(anew.objective == doctest::Approx(whole.objective).epsilon(1e-12));
}

TEST_CASE("one iteration in each period tracks a moving target") {
  MovingSphere sphere;
  Solver solver(sphere.model, {.max_iterations = 1});
  for (int period = 0; period < 40; ++period) {
    sphere.model.set(sphere.squared_radius, 40 + 3 * std::sin(period / 4.0));
    const Result& tracked = solver.resume_in_place();
    CHECK(tracked.iterations <= 1);
    if (period < 8) continue;
    const Result exact = solve(sphere.model);
    for (int j = 0; j < 4; ++j) CHECK(tracked.x[j] == doctest::Approx(exact.x[j]).epsilon(1e-3));
  }
}

TEST_CASE("one iteration in each period balances the pole") {
  examples::CartPole controller;
  Solver solver(controller.model, {.max_iterations = 1});
  examples::CartState<double> state = examples::kTilted;
  for (int period = 0; period < 40; ++period) {
    controller.observe(state);
    state = examples::simulate(state, solver.resume().value(controller.forces[0]), period);
  }
  CHECK(solver.last_result().status == Status::optimal);
  CHECK(std::abs(state[1]) < 0.2);
}

}  // namespace nadir::testing
