// What has no influence has no derivative, and one function's fault stays its own.
#include <doctest/doctest.h>

#include <cmath>
#include <nadir/model.hpp>

#include "evaluation.hpp"

namespace nadir::testing {
namespace {

// The value, the slope and the curvature of an objective in one variable.
Numbers taylor_terms(Model& model, const Expression& objective, double x) {
  model.minimize(objective);
  const Evaluation at(*model.problem(), {x});
  return {at.values[0], at.gradients[0][0], at.hessian[0][0]};
}

TEST_CASE("a branch that is not taken may be undefined") {
  Model model;
  const Variable x = model.variable();
  const Expression guarded = x * if_else(x > 0, x * log(x), x * x);
  CHECK(taylor_terms(model, guarded, -2) == Numbers{-8, 12, -12});
  CHECK(taylor_terms(model, guarded, 0) == Numbers{0, 0, 0});
  CHECK(taylor_terms(model, guarded, 1) == Numbers{0, 1, 3});
  CHECK(taylor_terms(model, if_else((x >= 0 && x <= 2) || !(x <= 5), 1, x), -1)[1] == 1);
  CHECK(taylor_terms(model, if_else(x >= 0 || x == -1, 1, x), -1)[1] == 0);
  CHECK(taylor_terms(model, if_else(x > 0 && log(x) > 1, 1, x), -1) == Numbers{-1, 1, 0});
  CHECK(std::isnan(taylor_terms(model, if_else(log(x) > 1, 1, x), -1)[0]));
}

TEST_CASE("a parameter of zero switches its factor off") {
  Model model;
  const Variable x = model.variable();
  const Parameter weight = model.parameter(0);
  const Expression objective = x * x + weight * sqrt(x);
  CHECK(taylor_terms(model, objective, 0) == Numbers{0, 0, 2});
  CHECK(taylor_terms(model, objective, -3) == Numbers{9, -6, 2});
  model.set(weight, 1);
  CHECK(taylor_terms(model, objective, 0)[1] == infinity);
}

TEST_CASE("a variable that its bounds fix does not spoil the derivatives of the others") {
  Model model;
  const Variable x = model.variable();
  const Variable a = model.variable({.lower = 0, .upper = 0});
  model.minimize(pow(x - 1 + sqrt(a * x), 2));
  const Evaluation at(*model.problem(), {3, 0});
  CHECK(at.gradients[0] == Numbers{4, 0});
  CHECK(at.hessian[0] == Numbers{2, 0});
}

TEST_CASE("a zero that is only momentary hides no singularity") {
  Model model;
  const auto v = model.variables(2);
  model.minimize(v[0] * hypot(v[0], v[1]));
  CHECK(Evaluation(*model.problem(), {0, 0}).gradients[0] == Numbers{0, 0});
  model.minimize(pow(cbrt(v[0]), 3));
  CHECK(std::isnan(Evaluation(*model.problem(), {0, 0}).gradients[0][0]));
}

TEST_CASE("functions that level off do not overflow") {
  Model model;
  const Variable x = model.variable();
  CHECK(taylor_terms(model, tanh(x), 900) == Numbers{1, 0, 0});
  CHECK(taylor_terms(model, 1 / (1 + exp(x)), 750) == Numbers{0, 0, 0});
  CHECK(taylor_terms(model, exp(x) / (exp(x) + 1), 750) == Numbers{1, 0, 0});
  CHECK(taylor_terms(model, log(1 + exp(x)), 950) == Numbers{950, 1, 0});
  CHECK(taylor_terms(model, log(logistic(x)), -950) == Numbers{-950, 1, 0});
  CHECK(taylor_terms(model, log(1 - logistic(x)), 950) == Numbers{-950, -1, 0});
  CHECK(taylor_terms(model, 1 / (2 + 3 * exp(x)), 750) == Numbers{0, 0, 0});
  model.minimize(tanh(x) + 3 / (1 + exp(2 * x)) + log1p(exp(-x)) + log(1 - logistic(x)));
  CHECK(model.problem()->objective(Numbers{0}) == doctest::Approx(1.5));
  check_by_differences(model, {0.7});
}

TEST_CASE("a fault in one function does not reach another") {
  Model model;
  const Variable x = model.variable();
  const Expression shared = x * x;
  model.minimize(shared + x);
  model.subject_to(sqrt(shared) <= 1);
  model.subject_to(3 * shared <= 1);
  const Evaluation at(*model.problem(), {0}, {1, 0, 1});
  CHECK(at.gradients[0][0] == 1);
  CHECK(std::isnan(at.gradients[1][0]));
  CHECK(at.gradients[2][0] == 0);
  CHECK(at.hessian[0][0] == 8);
}

}  // namespace
}  // namespace nadir::testing
