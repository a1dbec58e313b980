#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <nadir/check_derivatives.hpp>
#include <stdexcept>

namespace {

/// min offset + a^2 b + exp(c), with a c >= 1 and b^3 <= 8, and with mistakes on request.
struct HandWritten : nadir::Problem {
  double offset = 0;
  double gradient_factor = 1, jacobian_factor = 1, hessian_factor = 1;
  bool omits_jacobian_entry = false, omits_hessian_entry = false, ignores_weight = false;
  std::vector<double> lower{0, -5, -5}, upper{2, 5, 5}, first{2, 0, 0};
  bool left_bounds = false;

  [[nodiscard]] nadir::Shape shape() const override {
    // The Hessian has an entry of the upper triangle, and one given in two halves.
    nadir::Shape shape{.variables = 3,
                       .constraints = 2,
                       .jacobian = {{{0, 0}, {1, 1}, {0, 2}}},
                       .hessian = {{{0, 0}, {0, 1}, {1, 1}, {2, 2}, {2, 2}, {2, 0}}}};
    if (omits_jacobian_entry) shape.jacobian->pop_back();
    if (omits_hessian_entry) shape.hessian->pop_back();
    return shape;
  }
  void variable_bounds(Output low, Output high) const override {
    std::ranges::copy(lower, low.begin());
    std::ranges::copy(upper, high.begin());
  }
  void constraint_bounds(Output low, Output high) const override {
    low[0] = 1, high[0] = nadir::infinity, low[1] = -nadir::infinity, high[1] = 8;
  }
  void start(Output x) const override { std::ranges::copy(first, x.begin()); }
  double objective(Input x) override {
    for (int j = 0; j < 3; ++j) left_bounds = left_bounds || x[j] < lower[j] || x[j] > upper[j];
    return offset + x[0] * x[0] * x[1] + std::exp(x[2]);
  }
  void constraints(Input x, Output values) override {
    fill(values, {x[0] * x[2], x[1] * x[1] * x[1]});
  }
  void gradient(Input x, Output values) override {
    fill(values, {gradient_factor * 2 * x[0] * x[1], x[0] * x[0], std::exp(x[2])});
  }
  void jacobian(Input x, Output values) override {
    fill(values, {jacobian_factor * x[2], 3 * x[1] * x[1], x[0]});
  }
  void hessian(Input x, double weight, Input y, Output values) override {
    const double half = (ignores_weight ? 1 : weight) * std::exp(x[2]) / 2;
    fill(values, {weight * 2 * x[1], weight * 2 * x[0], hessian_factor * y[1] * 6 * x[1], half,
                  half, y[0]});
  }
  [[nodiscard]] std::string variable_name(int index) const override { return {"abc"[index]}; }
  [[nodiscard]] std::string constraint_name(int index) const override {
    return index == 0 ? "area" : "cube";
  }
  static void fill(Output values, const std::vector<double>& all) {
    std::copy_n(all.begin(), values.size(), values.begin());
  }
};

nadir::DerivativeError only_derivative_error(nadir::Problem& problem) {
  const auto errors = nadir::check_derivatives(problem);
  REQUIRE(errors.size() == 1);
  return errors[0];
}

}  // namespace

TEST_CASE("check_derivatives passes right derivatives, and stays within the bounds") {
  HandWritten problem;
  SUBCASE("from a start on a bound") {}
  SUBCASE("from a start outside") { problem.first = {-7, 9, 0}; }
  SUBCASE("in a narrow box") { problem.lower[0] = 2 - 1e-9; }
  SUBCASE("with a fixed variable") { problem.lower[2] = problem.upper[2] = 1; }
  SUBCASE("where a large constant swamps the differences") { problem.offset = 1e12; }
  CHECK(nadir::check_derivatives(problem).empty());
  CHECK_FALSE(problem.left_bounds);
}

TEST_CASE("check_derivatives names a wrong entry, though it is 0 at the start") {
  HandWritten problem;
  SUBCASE("gradient") {
    problem.gradient_factor = 1.01;
    const auto error = only_derivative_error(problem);
    CHECK_FALSE(error.constraint);
    CHECK(error.given == doctest::Approx(1.01 * error.estimate));
    CHECK(error.message.starts_with("the derivative of the objective by a is 0.0"));
  }
  SUBCASE("Jacobian") {
    problem.jacobian_factor = NAN;
    CHECK(only_derivative_error(problem).message.starts_with("the derivative of area by a is nan"));
  }
  SUBCASE("Hessian") {
    problem.hessian_factor = 0.5;
    const auto error = only_derivative_error(problem);
    CHECK(error.constraint == 1);
    CHECK(error.second_variable == 1);
    CHECK_FALSE(error.missing);
    CHECK(error.message.starts_with("the second derivative of cube by b and b is"));
  }
}

TEST_CASE("check_derivatives names an entry that its pattern lacks") {
  HandWritten problem;
  SUBCASE("Jacobian") { problem.omits_jacobian_entry = true; }
  SUBCASE("Hessian") { problem.omits_hessian_entry = true; }
  const auto error = only_derivative_error(problem);
  CHECK(error.missing);
  CHECK(error.constraint == 0);
  CHECK(error.variable == 2);
  CHECK(error.second_variable.has_value() == problem.omits_hessian_entry);
  CHECK(error.message.find("missing from the pattern") != std::string::npos);
}

TEST_CASE("check_derivatives finds a Hessian that ignores the objective's weight") {
  HandWritten problem;
  problem.ignores_weight = true;
  CHECK(nadir::check_derivatives(problem).size() == 3);
}

TEST_CASE("check_derivatives refuses a point that it cannot use") {
  HandWritten problem;
  const std::vector<double> outside{3, 0, 0};
  CHECK_THROWS_WITH_AS((void)nadir::check_derivatives(problem, {.x = outside}),
                       "check_derivatives: a is 3, outside its bounds [0, 2]",
                       std::invalid_argument);
  CHECK_THROWS_WITH((void)nadir::check_derivatives(problem, {.x = std::span(outside).first(2)}),
                    "check_derivatives: x has 2 values, not 3");
  problem.offset = NAN;
  CHECK_THROWS_WITH((void)nadir::check_derivatives(problem),
                    doctest::Contains("the objective is not finite"));
}

TEST_CASE("check_derivatives does not change a solve") {
  HandWritten problem;
  const nadir::Result before = nadir::solve(problem);
  REQUIRE(nadir::check_derivatives(problem).empty());
  const nadir::Result after = nadir::solve(problem);
  CHECK(after.x == before.x);
  CHECK(after.iterations == before.iterations);
}
