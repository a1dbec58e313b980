#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <nadir/model.hpp>
#include <random>
#include <vector>

#include "evaluation.hpp"

namespace {

// The same text gives doubles through <cmath>, and expressions through argument-dependent lookup.
template <class Number>
std::vector<Number> every_function(const Number& a, const Number& b) {
  using std::abs, std::max, std::min;
  return {+a,         -a,         a + b,       a - b,       a * b,       a / b,
          a / 3,      pow(a, b),  pow(2, a),   pow(a, 0),   pow(a, 1),   pow(a, 2),
          pow(-a, 7), pow(a, -1), pow(-a, -3), pow(-b, 17), pow(a, 0.5), pow(a, -1.3),
          sqrt(a),    cbrt(-a),   hypot(a, b), exp(a),      exp2(a),     expm1(a),
          log(a),     log2(a),    log10(a),    log1p(a),    sin(a),      cos(a),
          tan(a),     asin(a),    acos(a),     atan(a),     sinh(a),     atan2(a, -b),
          cosh(a),    tanh(a),    asinh(a),    acosh(b),    atanh(a),    erf(a),
          erfc(a),    tgamma(b),  tgamma(-b),  lgamma(a),   abs(a),      lgamma(25 * b),
          abs(a - b), min(a, b),  min(b, a),   max(a, b),   max(b, a),   pow(a, a)};
}

}  // namespace

namespace nadir::testing {
namespace {

// A formula that reuses its earlier parts, each of which stays of order 1.
std::vector<Expression> random_parts(std::vector<Expression> parts, int count,
                                     std::mt19937& random) {
  const auto pick = [&] { return parts[random() % parts.size()]; };
  for (int k = 0; k < count; ++k) {
    const Expression a = pick();
    const Expression b = pick();
    const double factor = static_cast<double>(random() % 9) / 4 - 1;
    Expression mean;
    for (int term = 0; term < 10; ++term) mean += pick() / 10;
    const std::array choices{factor * a,     (a + b) / 2,          a - factor * b,
                             sin(a * b),     a / (2 + b * b),      tanh(a) * b,
                             cos(mean) * a,  atan2(a, 2 + sin(b)), pow(2 + cos(a), tanh(b)) - 1,
                             factor + a / 2, pow(sin(a), 3),       hypot(a, 1 + b * b) / 2};
    parts.push_back(choices.at(random() % choices.size()));
  }
  return parts;
}

TEST_CASE("every function has the value of <cmath> and the derivatives of its differences") {
  const Numbers x{0.4, 1.3};
  const Numbers expected = every_function(x[0], x[1]);
  for (std::size_t k = 0; k < expected.size(); ++k) {
    CAPTURE(k);
    Model model;
    const auto v = model.variables(2);
    model.minimize(every_function<Expression>(v[0], v[1])[k]);
    CHECK(model.problem()->objective(x) == doctest::Approx(expected[k]).epsilon(1e-14));
    check_by_differences(model, x);

    model.minimize(every_function<Expression>(x[0], x[1])[k]);
    CHECK(model.problem()->objective(x) == doctest::Approx(expected[k]).epsilon(1e-14));
  }
}

TEST_CASE("random formulas match differences in the variables and in a parameter") {
  for (unsigned seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    Model model;
    const auto v = model.variables(4);
    const Parameter p = model.parameter(0.7);
    const auto parts = random_parts({v[0], v[1], v[2], v[3], p}, 40, random);
    model.minimize(sum(std::span(parts).last(5)));
    // Many constraints make their sweeps meet, which takes the other path to the Jacobian.
    Numbers weights{0.5};
    for (unsigned i = 0; i < (seed % 2 == 0 ? 3U : 60U); ++i) {
      model.subject_to(parts[parts.size() - 1 - random() % 20] <= 1);
      weights.push_back(std::sin(i));
    }
    const Numbers x{0.3, -0.8, 0.5, 1.1};
    check_by_differences(model, x, weights);

    weights[0] = 1;
    const auto problem = model.problem();
    Numbers gradient_rates(x.size());
    Numbers constraint_rates(weights.size() - 1);
    problem->parameter_rates(0, x, std::span(weights).subspan(1), gradient_rates, constraint_rates);
    const auto evaluate_with = [&](double value) {
      model.set(p, value);
      problem->begin_solve();
      return Evaluation(*problem, x, weights);
    };
    const Evaluation below = evaluate_with(0.7 - kStep);
    const Evaluation above = evaluate_with(0.7 + kStep);
    for (std::size_t j = 0; j < x.size(); ++j) {
      REQUIRE(gradient_rates[j] == slope(below.weighted_gradient[j], above.weighted_gradient[j]));
    }
    for (std::size_t i = 0; i < constraint_rates.size(); ++i) {
      REQUIRE(constraint_rates[i] == slope(below.values[i + 1], above.values[i + 1]));
    }
  }
}

TEST_CASE("abs, min and max choose at each evaluation, and ignore the other branch") {
  Model model;
  const Variable x = model.variable();
  model.minimize(max(1, sqrt(abs(x))));
  const auto problem = model.problem();
  CHECK(Evaluation(*problem, {4}).gradients[0][0] == 0.25);
  CHECK(Evaluation(*problem, {-4}).gradients[0][0] == -0.25);
  const Evaluation at_zero(*problem, {0});
  CHECK(at_zero.gradients[0][0] == 0);
  CHECK(at_zero.hessian[0][0] == 0);

  model.minimize(min(log(x), 1) + max(1, log(x)));
  CHECK(std::isnan(model.problem()->objective(Numbers{-1})));
}

TEST_CASE("powers have their derivatives at a base of zero or below") {
  Model model;
  const Variable x = model.variable();
  const Parameter two = model.parameter(2);
  model.minimize(pow(x, 2.5) + pow(x, 3));
  CHECK(Evaluation(*model.problem(), {0}).hessian[0][0] == 0);
  model.minimize(pow(x, two));
  CHECK(Evaluation(*model.problem(), {0}).hessian[0][0] == 2);
  CHECK(Evaluation(*model.problem(), {-3}).gradients[0][0] == -6);
}

TEST_CASE("a Hessian is kept only while it is constant") {
  Model model;
  const Variable x = model.variable();
  const Parameter p = model.parameter(3);
  const auto second = [](Problem& problem, double at, double weight, const Numbers& rows = {}) {
    Numbers hessian(1);
    problem.hessian(Numbers{at}, weight, rows, hessian);
    return hessian[0];
  };
  model.minimize(p * p * (x - 1) * (x + 2) / 2 - x);
  const auto quadratic = model.problem();
  CHECK(second(*quadratic, 1, 1) == 9);
  CHECK(second(*quadratic, 5, 1) == 9);
  CHECK(second(*quadratic, 5, 2) == 18);
  model.set(p, 4);
  quadratic->begin_solve();
  CHECK(second(*quadratic, 5, 2) == 32);

  for (const Expression& objective : {x * x * x, x * x + 1 / x, pow(x * x - 1, 2)}) {
    model.minimize(objective);
    const auto curved = model.problem();
    CHECK(second(*curved, 1, 1) != second(*curved, 2, 1));
  }
  model.minimize(x * x);
  model.subject_to(x * x <= 1);
  const auto constrained = model.problem();
  CHECK(second(*constrained, 1, 1, {1}) != second(*constrained, 1, 1, {2}));
}

}  // namespace
}  // namespace nadir::testing
