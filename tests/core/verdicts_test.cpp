// Models on which a small unit, a large term or a flat place could pass for an answer.
#include "tests/core/checks.hpp"

namespace nadir::testing {

TEST_CASE("no method and no Hessian takes an inflection for a minimum") {
  for (const Method method : {Method::automatic, Method::direct, Method::cg, Method::filter,
                              Method::projection, Method::slqp})
    for (const Hessian hessian : {Hessian::exact, Hessian::differences, Hessian::bfgs})
      for (const double start : {0.0, 0.5}) {
        CAPTURE(static_cast<int>(method));
        CAPTURE(static_cast<int>(hessian));
        CAPTURE(start);
        Model model;
        model.minimize(pow(model.variable({.lower = -1, .upper = 1, .start = start}), 3));
        CHECK(solve(model, {.method = method, .hessian = hessian}).objective == near(-1));
      }
}

TEST_CASE("the last multiplier of an idle row gives no curvature to a flat start") {
  Model model;
  const auto x = model.variables(3);
  model.maximize(x[0] * x[1] * x[2]);
  model.subject_to(x[0] * x[0] + x[1] * x[1] + x[2] * x[2] <= 12);
  CHECK(solve(model, {.method = Method::direct}).objective == near(8));
}

TEST_CASE("rounding far along an empty strip does not make it unbounded") {
  Model model;
  const auto x = model.variables(2);
  model.minimize(x[1]);
  model.subject_to(x[0] - x[1] <= 0);
  model.subject_to(x[1] - x[0] <= -1);
  const Status status = solve(model, {.hessian = Hessian::bfgs}).status;
  CHECK((status == Status::infeasible || status == Status::stalled));
}

TEST_CASE("a small row is not met by being small") {
  Model model;
  model.subject_to(1e-9 * model.variable({.lower = 0, .upper = 1}) >= 3e-9);
  CHECK(solve(model).status == Status::infeasible);
}

TEST_CASE("large time stamps do not excuse a minute") {
  Model model;
  const auto stamps = model.variables(2, {.start = 1.7e9});
  model.subject_to(stamps[1] == stamps[0]);
  model.subject_to(stamps[1] - stamps[0] >= 60);
  model.minimize(pow(stamps[0] - 1.7e9, 2));
  CHECK(solve(model).status == Status::infeasible);
}

TEST_CASE("a trace concentration is found to its own digits") {
  Model model;
  const auto ions = model.variables(2, {.lower = 0, .start = 1e-3});
  model.subject_to(ions[0] * ions[1] == 1e-14);
  model.subject_to(ions[0] - ions[1] == 4e-3);
  CHECK(solve_to_optimum(model).value(ions[1]) / 2.5e-12 == near(1));
}

TEST_CASE("a costly slack hides neither the slope nor the value of the rest") {
  Model model;
  const Variable x = model.variable();
  model.minimize(1e12 * model.variable({.lower = 0}) + sqrt(1 + pow(x - 30, 2)));
  const Result result = solve_to_optimum(model);
  CHECK(result.value(x) == near(30));
  CHECK(result.objective == near(1));
}

TEST_CASE("a small objective is not pulled towards the middle of its bounds") {
  Model model;
  const Variable x = model.variable({.lower = 0, .upper = 1});
  model.minimize(1e-9 * pow(x - 0.9, 2));
  CHECK(std::abs(solve_to_optimum(model).value(x) - 0.9) < 1e-12);
}

TEST_CASE("the finish leaves active bounds and idle multipliers exact") {
  Hs71 hs71;
  const Constraint idle = hs71.model.subject_to(hs71.x[1] * hs71.x[2] <= 24);
  const Result result = solve_to_optimum(hs71.model);
  CHECK(result.value(hs71.x[0]) == 1);
  CHECK(result.multiplier(idle) == 0);
  CHECK(result.multiplier(hs71.x[1]) == 0);
  CHECK(std::abs(result.value(hs71.product) - 25) < 1e-12);
}

TEST_CASE("a bound whose multiplier vanishes does not hide a way down") {
  Model model;
  const Variable x = model.variable({.lower = 0, .upper = 2});
  model.minimize(-x * x);
  Solver solver(model);
  CHECK(solver.solve(Result{.x = {0}, .bound_multipliers = {1e-3}}).objective == near(-4));
}

TEST_CASE("a slowly growing objective is unbounded") {
  Model model;
  model.maximize(log(model.variable({.lower = 0, .start = 1})));
  const Result result = solve(model);
  CHECK(result.status == Status::unbounded);
  CHECK(result.iterations <= 50);
}

TEST_CASE("equations that hold only at infinity are not met by rounding") {
  Model model;
  const auto x = model.variables(3, {.start = 1});
  model.subject_to(x[0] * x[0] * x[2] == 4);
  model.subject_to(x[1] * x[1] + x[2] == 0);
  const Result result = solve(model);
  const bool holds = result.constraints[0] == near(4) && result.constraints[1] == near(0);
  CHECK((holds || result.status > Status::loosely_optimal));
}

TEST_CASE("the huge slope beside a pole excuses no violation") {
  Model model;
  const Variable x = model.variable({.start = 1e-30});
  model.minimize(x * x);
  model.subject_to(1 / x <= 1);
  const Result result = solve(model, {.max_iterations = 0, .scaling = Scaling::none});
  CHECK(result.violation == near(1e30));
}

TEST_CASE("a distant minimum is not taken for a ray") {
  Model model;
  const Variable count = model.variable({.start = 1});
  model.minimize(pow(count / 6e23 - 1, 2));
  CHECK(solve_to_optimum(model).value(count) == near(6e23));
}

}  // namespace nadir::testing
