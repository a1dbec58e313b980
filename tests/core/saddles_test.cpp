// Starts from which the first-order conditions alone lead to a saddle point or a maximum.
#include <numbers>

#include "examples/path.hpp"
#include "tests/algebra/reference.hpp"
#include "tests/core/checks.hpp"

namespace nadir::testing {
namespace {

/// Runs the calling test once for each way of finding negative curvature.
Options each_curvature_search() {
  Options options;
  SUBCASE("null space") { options.method = Method::nullspace; }
  SUBCASE("sparse factors") { options.method = Method::fullspace; }
  SUBCASE("direct") { options.method = Method::direct; }
  SUBCASE("cg") { options.method = Method::cg; }
  SUBCASE("filter") { options.method = Method::filter; }
  SUBCASE("lbfgs") { options.hessian = Hessian::lbfgs; }
  SUBCASE("differences") { options.hessian = Hessian::differences; }
  return options;
}

// Minimises sum((j - 1) x_j^2) on a sphere or in a ball. The origin and each axis are stationary.
struct Sphere {
  double objective_unit, constraint_unit, radius;
  int start_axis;  // 0 starts at the origin
  bool solid;

  void check_minimum() const {
    INFO(objective_unit, " ", constraint_unit, " ", radius, " ", start_axis, " ", solid);
    Model model;
    Expression form;
    Expression square;
    for (int j = 0; j < 4; ++j) {
      const Variable x = model.variable({.start = j > 0 && j == start_axis ? radius : 0});
      form += (j - 1) * x * x;
      square += x * x;
    }
    model.minimize(objective_unit * form);
    const Expression excess = constraint_unit * (square - radius * radius);
    model.subject_to(solid ? excess <= 0 : excess == 0);
    const Result result = solve(model);
    CHECK(result.status == Status::optimal);
    const double allowed = Options{}.tolerance / constraint_unit + 1e-6 * radius * radius;
    CHECK(std::abs(result.objective / objective_unit + radius * radius) <=
          allowed + 1e-6 / objective_unit);
  }
};

}  // namespace

TEST_CASE("a saddle inside a ring is left, and the ring's multiplier is its price") {
  Model model;
  const Variable x = model.variable({.lower = -2, .upper = 2});
  const Variable y = model.variable();
  model.minimize(x * x - y * y + pow(y, 4) / 4);
  const Constraint ring = model.subject_to(x * x + y * y <= 1);
  const Result result = solve_to_optimum(model, each_curvature_search());
  CHECK(result.objective == near(-0.75));
  CHECK(result.multiplier(ring) == near(-0.5));
  CHECK(result.lowest_curvature == doctest::Approx(3).epsilon(1e-3));
}

TEST_CASE("a saddle is left although the way down is far shorter than the variable's unit") {
  Model model;
  const Variable x = model.variable();
  model.minimize(pow(1e11 * x, 4) / 4 - pow(1e11 * x, 2) / 2);
  CHECK(solve(model, {.scaling = Scaling::none}).objective == near(-0.25));
}

TEST_CASE("unconstrained saddles are left") {
  const Options options = each_curvature_search();
  Model model;
  const Variable x = model.variable();
  const Variable y = model.variable();
  model.minimize(x * x - y * y + pow(y, 4) / 4);
  CHECK(solve_to_optimum(model, options).objective == near(-1));
  model.minimize(x * y + (pow(x, 4) + pow(y, 4)) / 4);  // a diagonal of zeros
  CHECK(solve_to_optimum(model, options).objective == near(-0.5));
  model.minimize(x * x - 1e-4 * y * y + 1e-6 * pow(y, 4));
  CHECK(solve_to_optimum(model, options).objective == near(-0.0025));
  model.set_start(y, 1);
  model.minimize(pow(x * x - 1, 2) + y * y);  // descent leads along the ridge
  CHECK(solve_to_optimum(model, options).objective == near(0));
}

TEST_CASE("saddles on a sphere are left in any units") {
  Sphere{1, 5.7e4, 72, 0, false}.check_minimum();
  Sphere{1.3e-3, 4.2e4, 2.9, 2, true}.check_minimum();
  Random random(31);
  const auto power = [&](double low, double high) {
    return std::pow(10, random.number(low, high));
  };
  for (int draw = 0; draw < 100; ++draw)
    Sphere{power(-3, 6), power(-4, 5), power(-1, 3), draw % 4, draw % 3 == 0}.check_minimum();
}

TEST_CASE("concave objectives end in a corner") {
  const Options options = each_curvature_search();
  Model box;
  box.maximize(pow(box.variable({.lower = -1, .upper = 1}), 2) +
               pow(box.variable({.lower = -1.1, .upper = 1.1}), 2));
  CHECK(solve_to_optimum(box, options).objective == near(2.21));

  Model triangle;
  const auto x = triangle.variables(2, {.lower = 0, .upper = 100, .start = 2});
  triangle.minimize(-x[0] * x[0] - x[1] * x[1]);
  triangle.subject_to(sum(x) <= 10);
  CHECK(solve_to_optimum(triangle, options).objective == near(-100));
}

TEST_CASE("the top of a sphere is left, where all curvature is the constraint's") {
  Model model;
  const auto x = model.variables(3);
  model.set_start(x[2], 1);
  model.minimize(x[2]);
  model.subject_to(x[0] * x[0] + x[1] * x[1] + x[2] * x[2] == 1);
  const Result result = solve_to_optimum(model, each_curvature_search());
  CHECK(result.objective == near(-1));
  CHECK(result.lowest_curvature == doctest::Approx(1).epsilon(1e-3));
  CHECK(result.counts.curvilinear_steps > 0);
}

TEST_CASE("a violation of rounding size does not pin a saddle to its constraint") {
  for (const double squared_radius : {2, 3, 5, 6, 7}) {
    Model model;
    const auto x = model.variables(3);
    model.set_start(x[2], std::sqrt(squared_radius));
    model.minimize(50 * x[2]);
    // Units in which the first multiplier is too large to be trusted.
    model.subject_to(1e-3 * (x[0] * x[0] + x[1] * x[1] + x[2] * x[2] - squared_radius) == 0);
    CHECK(solve_to_optimum(model).objective == near(-50 * std::sqrt(squared_radius)));
  }
}

TEST_CASE("twelve charges go from the equator to the icosahedron") {
  Model model;
  std::vector<std::vector<Variable>> points;
  Expression energy;
  for (int i = 0; i < 12; ++i) {
    const auto x = model.variables(3);
    model.set_start(x[0], std::cos(i * std::numbers::pi / 6));
    model.set_start(x[1], std::sin(i * std::numbers::pi / 6));
    model.subject_to(x[0] * x[0] + x[1] * x[1] + x[2] * x[2] == 1);
    for (const auto& other : points)
      energy +=
          1 / sqrt(pow(x[0] - other[0], 2) + pow(x[1] - other[1], 2) + pow(x[2] - other[2], 2));
    points.push_back(x);
  }
  model.minimize(energy);
  for (const Method method : {Method::nullspace, Method::fullspace})
    CHECK(solve_to_optimum(model, {.method = method}).objective == near(49.165253058));
}

TEST_CASE("a path goes round a hill, and round an obstacle, that it starts across") {
  examples::Path path;
  const auto [x, y] = path.points[path.points.size() / 2];
  CHECK(std::abs(solve_to_optimum(path.model).value(y)) > examples::kHillWidth);
  for (const auto& [east, north] : path.points)
    path.model.subject_to(east * east + north * north >= 1.5);
  const Result result = solve_to_optimum(path.model);
  CHECK(std::abs(result.value(y)) == doctest::Approx(std::sqrt(1.5)).epsilon(0.01));
}

TEST_CASE("a matrix of rank 2 is factorised from 0") {
  constexpr int kSize = 8;
  Model model;
  const auto left = model.variables(2 * kSize);
  const auto right = model.variables(2 * kSize);
  Expression error;
  for (int i = 0; i < kSize; ++i)
    for (int j = 0; j < kSize; ++j)
      error +=
          pow(left[i] * right[j] + left[kSize + i] * right[kSize + j] - std::sin(i + 2 * j), 2);
  model.minimize(error);
  for (const Method method : {Method::nullspace, Method::fullspace})
    CHECK(solve_to_optimum(model, {.method = method}).objective == near(0));
}

TEST_CASE("a long column past its critical load buckles") {
  constexpr int kSegments = 600;
  constexpr double kLoad = std::numbers::pi * std::numbers::pi;
  Model model;
  Expression energy;
  Expression previous = 0;
  for (const Variable& angle : model.variables(kSegments)) {
    energy += kSegments / 2.0 * pow(angle - previous, 2) + kLoad / kSegments * cos(angle);
    previous = angle;
  }
  model.minimize(energy);
  const Result result = solve_to_optimum(model);
  CHECK(result.objective < kLoad / 2);
  CHECK(result.lowest_curvature > 0);
}

}  // namespace nadir::testing
