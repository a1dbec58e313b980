// Terms that repeat run in vector loops. Each by itself, which runs no such loop, is the reference.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <nadir/model.hpp>
#include <random>

#include "evaluation.hpp"
#include "model/evaluation/stencils.hpp"
#include "model/recorder.hpp"

namespace nadir::testing {
namespace {

constexpr int kRepeats = 37;  // Two full blocks and a part of one.

using RepeatedTerm =
    std::function<Expression(const Expression& a, const Expression& b, const Expression& p, int k)>;

// A constraint for each k in [first, last), and the sum of them all as the objective.
Evaluation evaluate_terms(const RepeatedTerm& term, int first, int last, const Numbers& x) {
  Model model;
  const auto v = model.variables(kRepeats + 1);
  model.set_bounds(v[5], x[5], x[5]);
  Expression total;
  Numbers weights{0.5};
  for (int k = first; k < last; ++k) {
    const Expression formula = term(v[k], v[k + 1], model.parameter(k % 3), k);
    model.subject_to(formula <= 0);
    weights.push_back(k % 5);
    total += formula;
  }
  model.minimize(total);
  return {*model.problem(), x, weights};
}

bool agree(const Numbers& found, const Numbers& expected) {
  return std::ranges::equal(found, expected, [](double a, double b) {
    return std::isfinite(b) ? a == doctest::Approx(b).epsilon(1e-11) : !std::isfinite(a);
  });
}

void check_against_single_terms(const RepeatedTerm& term, const Numbers& x) {
  const Evaluation together = evaluate_terms(term, 0, kRepeats, x);
  std::vector<Numbers> hessian(x.size(), Numbers(x.size()));
  for (int k = 0; k < kRepeats; ++k) {
    CAPTURE(k);
    const Evaluation alone = evaluate_terms(term, k, k + 1, x);
    CHECK(agree({together.values[k + 1]}, {alone.values[1]}));
    CHECK(agree(together.gradients[k + 1], alone.gradients[1]));
    for (const int i : {k, k + 1}) {
      for (const int j : {k, k + 1}) hessian[i][j] += alone.hessian[i][j];
    }
  }
  CHECK(std::ranges::equal(together.hessian, hessian, agree));
}

TEST_CASE("repeated terms have the derivatives of each by itself") {
  std::mt19937 random(1);
  Numbers x(kRepeats + 1);
  for (double& entry : x) entry = std::uniform_real_distribution(0.2, 1.5)(random);
  check_against_single_terms(
      [](const auto& a, const auto& b, const auto& p, int k) {
        const Expression shared = sin(k * a - b + exp(p));
        return 3 * a + p + shared * b - k * sqrt(2 + shared) / (a + k) + pow(a, b) * max(a, b) +
               pow(a - b, 3 + k % 2);
      },
      x);
}

TEST_CASE("a repeated term that is undefined or switched off does not touch its neighbours") {
  Numbers x(kRepeats + 1, 1);
  x[5] = x[9] = x[10] = x[20] = 0;
  x[15] = x[31] = x[kRepeats] = -1;
  check_against_single_terms(
      [](const auto& a, const auto& b, const auto& p, int k) {
        return min(p * sqrt(a), b + 9) + if_else(b > 0, b * log(b), k * a * b);
      },
      x);
}

TEST_CASE("a chain whose neighbours share a costly part is taken apart correctly") {
  constexpr int kStages = 400;
  Model model;
  const Variable step = model.variable();
  const auto u = model.variables(kStages);
  Expression total;
  for (int k = 1; k < kStages; ++k) total += step * (sin(u[k - 1] * step) + sin(u[k] * step));
  model.minimize(total);
  Numbers x(kStages + 1);
  for (int j = 0; j <= kStages; ++j) x[j] = std::cos(j);
  const auto problem = model.problem();
  const Evaluation at(*problem, x);
  for (int j = 2; j < kStages; ++j) {
    CHECK(at.gradients[0][j] == doctest::Approx(2 * std::cos(x[j])));
    CHECK(at.hessian[j][0] == doctest::Approx(4 * std::cos(x[j]) - 2 * x[j] * std::sin(x[j])));
  }
}

TEST_CASE("the cells of a mesh share one stencil, although neighbours share their differences") {
  Model model;
  const auto v = model.variables(100);
  Expression area;
  for (int k = 0; k + 2 < 100; ++k) {
    area += (k + 2) * sqrt(k + 2 + pow(v[k] - v[k + 1], 2) + pow(v[k + 1] - v[k + 2], 2));
  }
  model.minimize(area);
  const expressions::ModelData& data = expressions::Recorder::data(model);
  const expressions::Formulas formulas{&data.tape, data.tape.size(), 100, 0, {data.objective}};
  expressions::Terms terms = split_into_terms(formulas, {});
  // The first cell may differ, since the tape orders the operands of a sum by their age.
  CHECK(find_stencils(formulas, terms).front().instances >= 97);
}

}  // namespace
}  // namespace nadir::testing
