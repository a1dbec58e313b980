// The smoother and sparser forms of a model, and what else the engine knows of its structure.
#include <doctest/doctest.h>

#include <cmath>
#include <memory>
#include <nadir/nadir.hpp>

#include "core/form/structure.hpp"
#include "evaluation.hpp"

namespace nadir::testing {
namespace {

struct Inspection {
  explicit Inspection(const Model& model) : problem(model.problem()) { problem->begin_solve(); }

  std::unique_ptr<Problem> problem;
  Structure& structure = dynamic_cast<Structure&>(*problem);
};

bool is_rewritten(const Model& model) { return Inspection(model).structure.rewritten() != nullptr; }

void check_minimum(const Model& model, double objective, const Numbers& x) {
  const Result result = solve(model);
  REQUIRE(result.status == Status::optimal);
  CHECK(result.objective == doctest::Approx(objective).epsilon(1e-6));
  REQUIRE(result.x.size() == x.size());
  for (std::size_t j = 0; j < x.size(); ++j) CHECK(result.x[j] == doctest::Approx(x[j]));
}

TEST_CASE("a minimum on a kink is found") {
  Model model;
  const Variable x = model.variable({.start = 5});
  const Variable y = model.variable({.start = -3});
  SUBCASE("abs") {
    model.minimize(10 * abs(x - y) + pow(x + y - 4, 2));
    check_minimum(model, 0, {2, 2});
  }
  SUBCASE("max") {
    model.minimize(max(max(x + y, 2 - x), max(1 - y, -7)));
    check_minimum(model, 1, {1, 0});
  }
  SUBCASE("min, maximised") {
    model.maximize(min(x, y) - (x * x + y * y) / 4);
    check_minimum(model, 0.5, {1, 1});
  }
  SUBCASE("a norm") {
    model.minimize(sqrt(pow(x - 1, 2) + pow(y - 2, 2)) + 0.3 * x);
    check_minimum(model, 0.3, {1, 2});
  }
  SUBCASE("a norm with a parameter for its weight") {
    const Parameter p = model.parameter(2);
    model.minimize(sqrt(p * x * x + p * pow(y - 1, 2)) + 0.3 * x);
    check_minimum(model, 0, {0, 1});
  }
  SUBCASE("in a sum that is squared") {
    model.minimize(pow(abs(x) + abs(y - 1) + 1, 2) + 0.1 * x);
    check_minimum(model, 1, {0, 1});
  }
  SUBCASE("over a positive variable") {
    model.set_bounds(y, 1, 3);
    model.minimize(abs(x - 1) / y + pow(y - 2, 2) + 0.1 * x);
    check_minimum(model, 0.1, {1, 2});
  }
  SUBCASE("in a constraint") {
    model.maximize(2 * x + y);
    const Constraint ball = model.subject_to(abs(x) + abs(y) <= 1);
    check_minimum(model, 2, {1, 0});
    const Result result = solve(model);
    CHECK(result.multipliers.size() == 1);
    CHECK(result.multiplier(ball) == doctest::Approx(2));
  }
  SUBCASE("a convex table") {
    model.minimize(piecewise_linear(x, Numbers{0, 1, 2, 4}, Numbers{5, 2, 1, 3}) + y * y);
    check_minimum(model, 1, {2, 0});
  }
}

TEST_CASE("a kink is left alone where the problem gains from raising it") {
  Model model;
  const Variable x = model.variable({.lower = -1, .upper = 2, .start = 0.5});
  const Parameter weight = model.parameter(1);
  model.minimize(weight * abs(x));
  Solver solver(model);
  CHECK(solver.solve().objective == doctest::Approx(0));
  model.set(weight, -1);
  CHECK_FALSE(is_rewritten(model));
  solver.reset();
  CHECK(solver.solve().objective == doctest::Approx(-2));

  model.minimize(abs(x) * model.variable({.lower = 0}));
  CHECK_FALSE(is_rewritten(model));
  model.minimize(pow(abs(x) - 1, 2));
  CHECK_FALSE(is_rewritten(model));
  model.minimize(abs(x));
  CHECK(is_rewritten(model));
  model.subject_to(abs(x) >= 0.5, "gap");
  CHECK_FALSE(is_rewritten(model));
}

TEST_CASE("a rewrite does not enlarge the domain of a function") {
  Model model;
  const Variable x = model.variable({.start = 1});
  const Expression gap = abs(x) - 0.5;
  for (const Expression& objective : {log(gap), sqrt(gap), log1p(gap - 1), log(abs(x))}) {
    model.minimize(objective);
    CHECK_FALSE(is_rewritten(model));
  }
  for (const Expression& objective : {log(abs(x) + 0.5), sqrt(abs(x)), -log(-gap)}) {
    model.minimize(objective);
    CHECK(is_rewritten(model));
  }
}

TEST_CASE("a norm with a term that the parameters make 0 reaches its minimum of 0") {
  Model model;
  const Variable x = model.variable({.start = 3});
  const Parameter p = model.parameter(0);
  model.minimize(sqrt(pow(x - 1, 2) + p * p));
  check_minimum(model, 0, {1});
}

TEST_CASE("a sum of norms that do not vanish takes few iterations") {
  Model model;
  const Variable angle = model.variable();
  const Variable zoom = model.variable({.start = 600});
  Expression distances;
  for (int k = 1; k <= 200; ++k) {
    const double radius = 1 + std::sin(k) / 2;
    distances +=
        hypot(zoom * radius * cos(angle + k) - 800 * radius * std::cos(k + 0.3) + std::sin(k * k),
              zoom * radius * sin(angle + k) - 800 * radius * std::sin(k + 0.3) + std::cos(k * k));
  }
  model.minimize(distances);
  const Result result = solve(model);
  REQUIRE(result.status == Status::optimal);
  CHECK(result.value(angle) == doctest::Approx(0.3).epsilon(1e-3));
  CHECK(result.iterations <= 30);
}

TEST_CASE("a kink in a point's reach is named with its function") {
  Model model;
  const Variable x = model.variable();
  model.minimize(if_else(x <= 1, x, 2 * x));
  model.subject_to(abs(x - 3) == 1, "gap");
  const Inspection view(model);
  CHECK(view.structure.kink_near(Numbers{1}) == "if_else in the objective");
  CHECK(view.structure.kink_near(Numbers{3 + 1e-9}) == "abs in constraint gap");
  CHECK(view.structure.kink_near(Numbers{2}).empty());
}

TEST_CASE("a rewritten problem has the user's values at a completed point") {
  Model model;
  const auto x = model.variables(200);
  model.minimize(abs(x[0] - 1) + max(x[1], x[2]) + hypot(x[3], x[4]) + exp(sum(x) / 100));
  model.subject_to(x[0] + 2 * x[1] <= 1);
  const Inspection view(model);
  Problem* const rewritten = view.structure.rewritten();
  REQUIRE(rewritten != nullptr);
  CHECK(hessian_entries(*rewritten) < 10);
  Numbers point(rewritten->shape().variables);
  for (std::size_t j = 0; j < x.size(); ++j) point[j] = std::cos(j);
  auto& structure = dynamic_cast<Structure&>(*rewritten);
  structure.complete_point(point);
  const Evaluation at(*rewritten, point);
  CHECK(at.values[0] == doctest::Approx(view.problem->objective(std::span(point).first(200))));
  CHECK(structure.is_linear(0));
  for (std::size_t i = 2; i < at.values.size(); ++i) CHECK(at.values[i] <= 1e-12);
}

TEST_CASE("the square of a sum of 30,000 variables is solved") {
  constexpr int kCount = 30'000;
  Model model;
  const auto x = model.variables(kCount);
  Expression squares;
  for (const Variable& entry : x) squares += entry * entry;
  model.minimize(pow(sum(x) - 1, 2) + squares);
  const Result result = solve(model);
  REQUIRE(result.status == Status::optimal);
  CHECK(result.x.size() == kCount);
  CHECK(result.constraints.empty());
  CHECK(result.x.back() * (kCount + 1) == doctest::Approx(1));

  // By itself it has a whole plane of minima, and so a singular Hessian.
  model.minimize(pow(sum(x) - 1, 2));
  const Result flat = solve(model);
  CHECK(flat.status == Status::optimal);
  CHECK(value(flat, sum(x)) == doctest::Approx(1));
}

TEST_CASE("a mean that many terms share gets one variable") {
  constexpr int kCount = 1000;
  Model model;
  const auto x = model.variables(kCount);
  const Expression mean = sum(x) / kCount;
  SUBCASE("in squares") {
    Expression variance;
    for (const Variable& entry : x) variance += pow(entry - mean, 2);
    model.minimize(variance);
  }
  SUBCASE("in rows") {
    for (const Variable& entry : x) model.subject_to(entry <= 2 * mean);
  }
  const Inspection view(model);
  Problem* const rewritten = view.structure.rewritten();
  REQUIRE(rewritten != nullptr);
  CHECK(rewritten->shape().variables == kCount + 1);
  CHECK(hessian_entries(*rewritten) <= 2 * kCount + 1);
}

TEST_CASE("a Hessian that cannot fit is refused") {
  Model model;
  const auto x = model.variables(40'000);
  Expression total;
  for (const Variable& entry : x) total += exp(entry);
  // No variable can stand for a sum within a branch, since the sum may be undefined elsewhere.
  model.minimize(if_else(x[0] < 1, log(total), 0));
  CHECK(solve(model, {.hessian = Hessian::exact}).status == Status::too_large);
}

TEST_CASE("a sum of squares offers its Gauss-Newton Hessian") {
  Model model;
  const auto v = model.variables(2);
  const Parameter weight = model.parameter(3);
  model.minimize(7 + weight * pow(v[0] * v[1] - 1, 2) + pow(exp(v[0]), 2) / 2);
  model.subject_to(v[1] * v[1] <= 4);
  const Inspection view(model);
  REQUIRE(view.structure.squares() == 2);
  CHECK_FALSE(view.structure.is_linear(0));
  const Numbers x{0, 2};
  CHECK(view.structure.sum_of_squares(x) == 3.5);
  // The residuals have the gradients (2, 0) and (1, 0).
  Numbers hessian(3);
  view.structure.gauss_newton_hessian(x, 2, Numbers{5}, hessian);
  CHECK(hessian == Numbers{2 * (24 + 1), 0, 10});

  model.set(weight, -1);
  CHECK(Inspection(model).structure.squares() == 0);
  model.minimize(pow(v[0], 2) + v[1]);
  CHECK(Inspection(model).structure.squares() == 0);
}

}  // namespace
}  // namespace nadir::testing
