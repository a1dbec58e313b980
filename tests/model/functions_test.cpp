// Conditions, jumps, tables and the user's own functions.
#include <doctest/doctest.h>

#include <cmath>
#include <nadir/model.hpp>
#include <stdexcept>

#include "evaluation.hpp"

namespace nadir::testing {
namespace {

FunctionDefinition wave_with_derivatives() {
  return {.value = [](Problem::Input x) { return x[0] * std::sin(x[1]); },
          .gradient =
              [](Problem::Input x, Problem::Output gradient) {
                gradient[0] = std::sin(x[1]);
                gradient[1] = x[0] * std::cos(x[1]);
              },
          .hessian =
              [](Problem::Input x, Problem::Output hessian) {
                hessian[1] = std::cos(x[1]);
                hessian[2] = -x[0] * std::sin(x[1]);
              },
          .arguments = 2,
          .name = "wave"};
}

TEST_CASE("conditions choose as those of C++ do") {
  Model model;
  const Variable x = model.variable();
  const Parameter p = model.parameter(1);
  for (const Condition& condition :
       std::vector<Condition>{x<1, x <= 1, x> 1, x >= 1, x == 1, x != 1, -p <= x <= p,
                              x > 0 && x < 2, x < 0 || x > 1, !(x < 1)}) {
    model.subject_to(if_else(condition, 1, 0) <= 1);
  }
  const auto problem = model.problem();
  CHECK(Evaluation(*problem, {-2}).values == Numbers{0, 1, 1, 0, 0, 0, 1, 0, 0, 1, 0});
  CHECK(Evaluation(*problem, {1}).values == Numbers{0, 0, 1, 0, 1, 1, 0, 1, 1, 0, 1});
  CHECK(Evaluation(*problem, {2}).values == Numbers{0, 0, 0, 1, 1, 0, 1, 0, 0, 1, 1});
}

TEST_CASE("functions with jumps and signs have the derivatives that hold between the jumps") {
  Model model;
  const auto v = model.variables(2);
  for (const Expression& formula :
       {floor(v[0]), ceil(v[0]), round(v[0]), trunc(v[0]), rem(v[0], v[1]), less(v[0], v[1]),
        less(v[1], v[0]), signpow(v[0], v[1])}) {
    model.subject_to(formula <= 0);
  }
  CHECK(Evaluation(*model.problem(), {-2.75, 2}).values ==
        Numbers{0, -3, -2, -3, -2, -0.75, 0, 4.75, -7.5625});
  check_by_differences(model, {-2.75, 2});
}

TEST_CASE("a function of the user's has the derivatives of its formula, whichever it supplies") {
  Model reference;
  const auto u = reference.variables(2);
  reference.minimize(exp(u[0] * u[1] * sin(u[0] + 1)) + u[1] * sin(u[1]));
  const Evaluation expected(*reference.problem(), {0.4, 1.3});

  for (int supplied = 0; supplied <= 2; ++supplied) {
    CAPTURE(supplied);
    FunctionDefinition definition = wave_with_derivatives();
    if (supplied < 2) definition.hessian = nullptr;
    if (supplied < 1) definition.gradient = nullptr;
    const Function wave(definition);
    Model model;
    const auto v = model.variables(2);
    model.minimize(exp(wave(v[0] * v[1], v[0] + 1)) + wave(v[1], v[1]) + wave(1, 0));
    const Evaluation at(*model.problem(), {0.4, 1.3});
    CHECK(at.values[0] == doctest::Approx(expected.values[0]));
    for (int i = 0; i < 2; ++i) {
      CHECK(at.gradients[0][i] == doctest::Approx(expected.gradients[0][i]).epsilon(1e-9));
      for (int j = 0; j < 2; ++j) {
        CHECK(at.hessian[i][j] == doctest::Approx(expected.hessian[i][j]).epsilon(1e-6));
      }
    }
    CHECK(model.problem()->copy_for_thread() == nullptr);
    check_refusal([&] { return wave(v[0]); }, "wave takes 2 arguments, and was given 1");
  }
  check_refusal([] { return Function({.name = "empty"}); }, "empty has no callback");
}

TEST_CASE("an exception from a function of the user's leaves the problem usable") {
  const Function picky({.value = [](Problem::Input x) {
    if (x[0] < 0) throw std::domain_error("negative");
    return 2 * x[0];
  }});
  Model model;
  model.minimize(picky(model.variable()));
  const auto problem = model.problem();
  CHECK(problem->objective(Numbers{1}) == 2);
  CHECK_THROWS_AS(problem->objective(Numbers{-1}), std::domain_error);
  CHECK_THROWS_AS(problem->objective(Numbers{-1}), std::domain_error);
  CHECK(problem->objective(Numbers{2}) == 4);
}

TEST_CASE("curves pass through their tables, and go on in straight lines") {
  const Numbers knots{-1, 0, 2, 3};
  const Numbers heights{1, 0, 2, -1};
  Model model;
  const Variable x = model.variable();
  model.minimize(spline(x, knots, heights));
  model.subject_to(piecewise_linear(x, knots, heights) <= 0);
  const auto problem = model.problem();
  CHECK(problem->copy_for_thread() != nullptr);
  for (std::size_t i = 0; i < knots.size(); ++i) {
    const Evaluation at(*problem, {knots[i]});
    CHECK(at.values[0] == doctest::Approx(heights[i]));
    CHECK(at.values[1] == heights[i]);
    const Evaluation before(*problem, {knots[i] - 1e-9});
    CHECK(before.gradients[0][0] == doctest::Approx(at.gradients[0][0]));
    CHECK(before.hessian[0][0] == doctest::Approx(at.hessian[0][0]));
  }
  // By hand: 6 m1 + 2 m2 = 12 and 2 m1 + 6 m2 = -24 give the curvatures 3.75 and -5.25.
  CHECK(Evaluation(*problem, {0}).hessian[0][0] == doctest::Approx(3.75));
  CHECK(Evaluation(*problem, {1}).values == Numbers{1.375, 1});
  CHECK(Evaluation(*problem, {5}).values == Numbers{-8.75, -7});
  for (const double point : {-4.0, -0.3, 1.2, 2.6, 9.0}) check_by_differences(model, {point});

  check_refusal([&] { return spline(x, Numbers{0, 2, 1, 3}, heights); }, "knot 2 is 1");
  check_refusal([&] { return spline(x, Numbers{0, 1, 1, 3}, heights); }, "increase strictly");
  check_refusal([&] { return spline(x, Numbers{0, 1}, heights); }, "2 knots and 4 values");
  check_refusal([&] { return piecewise_linear(x, Numbers{0, 1}, Numbers{0, NAN}); }, "not finite");
}

TEST_CASE("a weighted sum takes variables and expressions") {
  Model model;
  const auto x = model.variables(2);
  const Numbers weights{2, -3};
  model.minimize(sum(weights, x) + sum(weights, std::vector{x[0] * x[1], x[0] + 1}));
  CHECK(model.problem()->objective(Numbers{5, 7}) == -11 + 52);
  check_refusal([&] { return sum(Numbers{1}, x); }, "1 coefficients for 2 terms");
}

}  // namespace
}  // namespace nadir::testing
