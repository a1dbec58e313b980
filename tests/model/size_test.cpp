// Each of these would take hours, or all memory, if its cost were quadratic or worse.
#include <doctest/doctest.h>

#include <cmath>
#include <nadir/model.hpp>

#include "evaluation.hpp"
#include "model/archive.hpp"
#include "model/code/program.hpp"

namespace nadir::testing {
namespace {

constexpr int kDepth = 100'000;

TEST_CASE("a sum of a million terms built with += has a diagonal Hessian") {
  constexpr int kTerms = 1'000'000;
  Model model;
  Expression total;
  for (const Variable& x : model.variables(kTerms)) total += x * x;
  model.minimize(total);
  const auto problem = model.problem();
  const Numbers x(kTerms, 3);
  CHECK(problem->objective(x) == 9.0 * kTerms);
  Numbers hessian(kTerms);
  problem->hessian(x, 0.5, {}, hessian);
  CHECK(hessian == Numbers(kTerms, 1));
}

TEST_CASE("a chain nested 100,000 deep, with a constraint on every link") {
  Model model;
  Expression link = model.variable();
  double value = 1;
  double first = 1;
  double second = 0;
  for (int k = 0; k < kDepth; ++k) {
    link = sin(link);
    model.subject_to(link <= 1);
    second = std::cos(value) * second - std::sin(value) * first * first;
    first *= std::cos(value);
    value = std::sin(value);
  }
  model.minimize(link);
  Numbers weights(kDepth + 1);
  weights[0] = 1;
  const Evaluation at(*model.problem(), {1}, weights);
  CHECK(at.values.back() == value);
  CHECK(at.gradients.back()[0] / first == doctest::Approx(1));
  CHECK(at.hessian[0][0] / second == doctest::Approx(1));
}

TEST_CASE("Horner's rule over 100,000 variables has an arrow for its Hessian") {
  Model model;
  const Variable y = model.variable();
  Expression polynomial = model.variable();
  for (const Variable& x : model.variables(kDepth)) polynomial = polynomial * y + x;
  model.minimize(polynomial);
  CHECK(hessian_entries(*model.problem()) == kDepth + 1);
}

TEST_CASE("a formula that uses each part twice is not unfolded") {
  Model model;
  const Variable x = model.variable();
  Expression part = x * x;
  for (int k = 0; k < 1000; ++k) part = 0.25 * part + 0.75 * part;
  model.minimize(part);
  const Evaluation at(*model.problem(), {3});
  CHECK(at.values[0] == 9);
  CHECK(at.hessian[0][0] == 2);
}

// The logarithm of a determinant, by elimination: about n^3 / 3 operations in a few variables.
Model eliminated_kernel(int order, int variables) {
  Model model;
  const auto x = model.variables(variables);
  std::vector<std::vector<Expression>> a(order);
  for (int i = 0; i < order; ++i) {
    for (int j = 0; j < i; ++j) a[i].push_back(sin(x[(i + j) % variables] + i * j));
    a[i].push_back(order + exp(x[i % variables]));
  }
  Expression total;
  for (int k = 0; k < order; ++k) {
    total += log(a[k][k]);
    for (int i = k + 1; i < order; ++i) {
      for (int j = k + 1; j <= i; ++j) a[i][j] -= a[i][k] / a[k][k] * a[j][k];
    }
  }
  model.minimize(total);
  return model;
}

TEST_CASE("the Hessian of a deep formula in few variables costs in proportion to it") {
  for (const int variables : {1, 3, 9}) {
    check_by_differences(eliminated_kernel(14, variables), Numbers(variables, 0.4));
  }
  const auto steps_per_node = [](int order) {
    const Model model = eliminated_kernel(order, 3);
    const expressions::ModelData& data = expressions::data_of(model);
    const expressions::Formulas formulas{&data.tape, data.tape.size(), 3, 0, {data.objective}};
    const expressions::Code code = compile(formulas, 1, Derivatives::second).code;
    return static_cast<double>(code.steps(expressions::Stage::weights).size()) / formulas.nodes;
  };
  CHECK(steps_per_node(60) < 1.3 * steps_per_node(15));
}

TEST_CASE("the square of a long sum in one variable") {
  Model model;
  const Variable x = model.variable();
  Expression total;
  for (int k = 1; k <= kDepth; ++k) total += sin(k * x);
  model.minimize(total * total);
  const double slope = 0.5 * kDepth * (kDepth + 1);
  CHECK(Evaluation(*model.problem(), {0}).hessian[0][0] == doctest::Approx(2 * slope * slope));
}

}  // namespace
}  // namespace nadir::testing
