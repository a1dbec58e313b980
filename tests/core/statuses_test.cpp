#include <SuiteSparse_config.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

#include "tests/core/checks.hpp"

namespace nadir::testing {
namespace {

void use_in_suitesparse(void* (*allocate)(std::size_t)) {
#if SUITESPARSE_MAIN_VERSION >= 7
  SuiteSparse_config_malloc_func_set(allocate);
#else
  SuiteSparse_config.malloc_func = allocate;
#endif
}

}  // namespace

TEST_CASE("infeasible: the result is a least violation, with the constraints' names") {
  Model curves;
  const auto x = curves.variables(2);
  curves.subject_to(x[1] == exp(x[0]), "steep");
  curves.subject_to(x[0] == x[1] * x[1], "flat");
  CHECK(solve(curves).status == Status::infeasible);

  Model lines;
  const auto y = lines.variables(2);
  lines.subject_to(sum(y) == 1, "near");
  lines.subject_to(sum(y) == 2, "far");
  for (const Method method : {Method::nullspace, Method::fullspace}) {
    const Result result = solve(lines, {.method = method});
    REQUIRE(result.status == Status::infeasible);
    double total = 0;
    for (const Violation& violation : result.violated) total += std::abs(violation.amount);
    CHECK(total == near(1));
    CHECK(mentions(result.message, result.violated.at(0).constraint == 0 ? "near is" : "far is"));
  }

  Model constant;
  constant.subject_to(constant.variable({.lower = 3, .upper = 3}) <= 2);
  CHECK(solve(constant).status == Status::infeasible);
}

TEST_CASE("unbounded: a feasible point past the limit is reached soon") {
  Model saddle;
  saddle.minimize(pow(saddle.variable(), 2) - pow(saddle.variable({.name = "away"}), 2));
  Model ray;
  const auto x = ray.variables(2, {.lower = 0, .name = "away"});
  ray.minimize(-sum(x));
  ray.subject_to(x[0] - x[1] <= 1);
  for (const Model* model : {&saddle, &ray}) {
    const Result result = solve(*model);
    CHECK(result.status == Status::unbounded);
    CHECK(result.objective < -1e20);
    CHECK(result.violated.empty());
    CHECK(result.iterations < 50);
    CHECK(mentions(notes_of(result), "run away: away"));
  }
}

TEST_CASE("a constraint whose terms overflow is not taken for met") {
  Model model;
  const Variable x = model.variable({.start = 1e154});
  model.minimize(-x);
  model.subject_to(x * x == 1);
  const Result result = solve(model, {.max_iterations = 0});
  CHECK(result.status == Status::iteration_limit);
  CHECK(result.violation > 0.5);
  CHECK(result.violated.size() == 1);
}

TEST_CASE("a point that has run far away is not called optimal") {
  Model model;
  const auto x = model.variables(3, {.start = -1e16});
  model.minimize(sum(x) + cos(2 * x[1] - x[0] - x[2]));
  CHECK(solve(model).status > Status::loosely_optimal);
}

TEST_CASE("undefined: the function is named") {
  Model model;
  const Variable x = model.variable({.lower = -2, .upper = -1});
  model.subject_to(log(x) <= 0, "logarithm");
  const Result result = solve(model);
  CHECK(result.status == Status::undefined);
  CHECK(mentions(result.message, "constraint logarithm"));
}

TEST_CASE("a limit or a callback ends the solve at the best point seen") {
  Model model;
  model.minimize(rosenbrock(model.variable({.start = -1.2}), model.variable({.start = 1})));
  std::vector<double> seen;
  const auto watch = [&](const Iterate& iterate) {
    CHECK(iterate.iteration == std::ssize(seen));
    seen.push_back(iterate.objective);
    return iterate.iteration < 5;
  };
  for (const int limit : {0, 2, 100}) {
    seen.clear();
    const Result result = solve(model, {.max_iterations = limit, .callback = watch});
    CHECK(result.status == (limit < 5 ? Status::iteration_limit : Status::stopped));
    CHECK(result.iterations == std::min(limit, 5));
    CHECK(result.objective == std::ranges::min(seen));
  }
  CHECK(solve(model, {.time_limit = 0}).status == Status::time_limit);
}

TEST_CASE("a tolerance beyond rounding is met as far as rounding allows") {
  const Result result = solve(Hs71().model, {.tolerance = 1e-30});
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == near(Hs71::kOptimum));
}

TEST_CASE("noise in a gradient gives a loose answer") {
  const Function noisy(
      {.value = [](Problem::Input x) { return std::cosh(x[0] - 1); },
       .gradient =
           [](Problem::Input x, Problem::Output slope) {
             slope[0] = std::sinh(x[0] - 1) + std::copysign(1e-7, x[0] - 1);
           },
       .hessian = [](Problem::Input x, Problem::Output curve) { curve[0] = std::cosh(x[0] - 1); }});
  Model model;
  model.minimize(noisy(model.variable()));
  const Result result = solve(model);
  CHECK(result.status == Status::loosely_optimal);
  CHECK(result.x[0] == near(1));
}

TEST_CASE("a kink that cannot be rewritten gives no success, and is named") {
  Model model;
  const Variable x = model.variable({.start = 3});
  const Variable height = model.variable();
  model.subject_to(height == abs(x * x - 2), "fold");
  model.minimize(height + 0.1 * x);
  const Result result = solve(model, {.max_iterations = 200});
  CHECK(result.status > Status::unbounded);
  CHECK(mentions(result.message, "abs in constraint fold"));
}

TEST_CASE("an infeasible model with kinks reports its own rows") {
  Model model;
  const Variable x = model.variable({.lower = 5});
  model.subject_to(max(x, 2 * x) <= 1, "cap");
  const Result result = solve(model);
  CHECK(result.status == Status::infeasible);
  REQUIRE(result.violated.size() == 1);
  CHECK(result.violated[0].amount == doctest::Approx(9).epsilon(1e-4));
}

TEST_CASE("too large: the message names the way out") {
  Model model;
  Expression cost;
  for (const Variable& x : model.variables(6000)) cost += pow(x - 1, 2);
  model.minimize(cost);
  const Result dense = solve(model, {.method = Method::nullspace});
  CHECK(dense.status == Status::too_large);
  CHECK(mentions(dense.message, "method=automatic"));
  CHECK(mentions(solve(model, {.hessian = Hessian::bfgs}).message, "hessian=lbfgs"));
  CHECK(solve(model).status == Status::optimal);
}

TEST_CASE("too large: UMFPACK runs out of memory") {
  Model model;
  const std::vector<Variable> x = model.variables(300);
  for (int i = 1; i < 300; ++i) model.subject_to(x[i] - x[i - 1] == 1);
  model.minimize(x[0] * x[0]);
  const auto refuse = [](std::size_t) -> void* { return nullptr; };
  use_in_suitesparse(refuse);
  const Result starved = solve(model, {.method = Method::nullspace});
  use_in_suitesparse(std::malloc);
  CHECK(starved.status == Status::too_large);
  CHECK(mentions(starved.message, "memory ran out"));
  CHECK(solve(model, {.method = Method::nullspace}).status == Status::optimal);
}

TEST_CASE("the log is silent unless asked, and then has a row for each iterate") {
  std::vector<std::string> lines;
  Options options{.log = [&](std::string_view line) { lines.emplace_back(line); }};
  const Result result = solve(Hs71().model, options);
  CHECK(lines.empty());
  options.log_level = 2;
  CHECK(solve(Hs71().model, options).x == result.x);
  CHECK(mentions(lines.at(0), "inf_pr"));
  CHECK(std::ranges::find(lines, "") - lines.begin() == result.iterations + 2);
}

}  // namespace nadir::testing
