#include <doctest/doctest.h>

#include <Eigen/Geometry>
#include <nadir/eigen.hpp>

#include "evaluation.hpp"

namespace nadir::testing {
namespace {

// The same text serves matrices of numbers, which are the reference, and matrices of expressions.
template <class Number>
std::vector<Number> matrix_formulas(const Eigen::Matrix<Number, -1, -1>& square) {
  const Eigen::Matrix<Number, -1, 1> x = square.col(0);
  const Eigen::Matrix<Number, 3, 1> fixed = square.col(1).template head<3>();
  const Eigen::MatrixXd a = Eigen::VectorXd::LinSpaced(100, -2, 3).reshaped(10, 10);
  const Eigen::SparseMatrix<double> sparse = a.sparseView(1, 1);
  const Eigen::VectorXd b = a.col(4);
  const Eigen::Matrix3d small = a.topLeftCorner<3, 3>();
  const Number quadratic = x.transpose() * a * x;
  return {quadratic,
          x.dot(a * x),
          (b.transpose() * x).value(),
          (a.triangularView<Eigen::Lower>() * x)(6),
          b.dot(x),
          (a * square * a.transpose()).trace(),
          (square * square)(2, 7),
          (square.transpose() * b)(3),
          (x * b.transpose())(1, 2),
          (sparse * x).sum(),
          (x.transpose() * sparse.transpose())(8),
          (b.asDiagonal() * x)(5),
          (2 * x - b / 3 + x * 0.5 + x(0) * b).norm(),
          (b - x).cwiseAbs().maxCoeff(),
          (x.array().sin() * b.array() + x.array().square().exp() + 1).mean(),
          (small * fixed).cross(fixed).squaredNorm(),
          square.template topLeftCorner<3, 3>().determinant()};
}

TEST_CASE("matrices of expressions have the values of matrices of numbers") {
  const Eigen::MatrixXd numbers =
      Eigen::ArrayXd::LinSpaced(100, 1, 30).square().sin().reshaped(10, 10);
  Model model;
  const MatrixX square = as_matrix(model.variables(100), 10, 10);
  for (const Expression& formula : matrix_formulas(square)) model.subject_to(formula <= 0);
  const Numbers expected = matrix_formulas(numbers);
  Numbers found(expected.size());
  model.problem()->constraints({numbers.data(), 100}, found);
  for (std::size_t k = 0; k < expected.size(); ++k) {
    CAPTURE(k);
    CHECK(found[k] == doctest::Approx(expected[k]).epsilon(1e-12));
  }
}

TEST_CASE("a comparison of matrices gives a constraint for each entry") {
  Model model;
  const VectorX x = as_vector(model.variables(2));
  const Variable t = model.variable();
  const Eigen::Vector2d b(3, 4);
  const std::vector<Constraint> rows = model.subject_to(x <= b, "cap");
  model.subject_to(1 <= x);
  model.subject_to(b == 2 * x);
  model.subject_to(-b <= x <= 7);
  model.subject_to(x.array() >= t);
  const auto problem = model.problem();
  Numbers lower(10);
  Numbers upper(10);
  problem->constraint_bounds(lower, upper);
  CHECK(lower == Numbers{-infinity, -infinity, 1, 1, 3, 4, -3, -4, 0, 0});
  CHECK(upper == Numbers{3, 4, infinity, infinity, 3, 4, 7, 7, infinity, infinity});
  CHECK(Evaluation(*problem, {5, 6, 1}).values == Numbers{0, 5, 6, 5, 6, 10, 12, 5, 6, 4, 5});
  CHECK(problem->constraint_name(rows[1].index) == "cap[1]");

  check_refusal([&] { return x <= Eigen::VectorXd::Ones(3); }, "compare a 2 x 1 and a 3 x 1");
  check_refusal([&] { return Eigen::MatrixXd::Ones(2, 3) * x; }, "multiply a 2 x 3 and a 2 x 1");
  check_refusal([&] { return as_matrix(Numbers(5), 2, 3); }, "5 entries do not fill");
  check_refusal([&] { model.subject_to(b <= x <= 3.5, "band"); }, "constraint band[1]");
  CHECK(problem->shape().constraints == 10);
}

// A market of one factor, whose assets differ in their exposure to it and in their own risk.
Eigen::MatrixXd market_covariance(int n) {
  const Eigen::ArrayXd k = Eigen::ArrayXd::LinSpaced(n, 1, n);
  const Eigen::VectorXd beta = 1 + 0.5 * k.sin();
  Eigen::MatrixXd covariance = 0.02 * beta * beta.transpose();
  covariance.diagonal().array() += 0.05 + 0.04 * (3 * k).cos();
  return covariance;
}

TEST_CASE("a portfolio with a cost of turnover meets the conditions of its minimum") {
  constexpr int kAssets = 200;
  constexpr double kCost = 0.01;
  const Eigen::MatrixXd covariance = market_covariance(kAssets);
  const Eigen::VectorXd held = Eigen::VectorXd::Constant(kAssets, 1.0 / kAssets);
  const Eigen::MatrixXd exposures = Eigen::MatrixXd::Identity(3, kAssets);
  const Eigen::VectorXd limits = Eigen::VectorXd::Constant(3, 0.5);

  Model model;
  const VectorX w = as_vector(model.variables(kAssets, {.lower = 0}));
  const Expression risk = sqrt(w.dot(covariance * w));
  model.minimize(risk + kCost * (w - held).cwiseAbs().sum());
  const Constraint budget = model.subject_to(w.sum() == 1);
  model.subject_to(exposures * w <= limits);

  const Result result = solve(model);
  REQUIRE(result.status == Status::optimal);
  CHECK(result.iterations < 30);
  CHECK(result.x.size() == kAssets);
  const Eigen::VectorXd weights = value(result, w);
  const double sigma = value(result, risk);
  CHECK(sigma == doctest::Approx(std::sqrt(weights.dot(covariance * weights))));

  // What is left of each slope must be a subgradient of the cost, or be held by the bound at 0.
  const Eigen::ArrayXd slopes = (covariance * weights).array() / sigma - result.multiplier(budget);
  constexpr double kSlack = 1e-5;
  int untraded = 0;
  for (int i = 0; i < kAssets; ++i) {
    const double trade = weights[i] - held[i];
    untraded += std::abs(trade) <= kSlack ? 1 : 0;
    CHECK(slopes[i] >= (trade < -kSlack ? kCost : -kCost) - kSlack);
    if (weights[i] > kSlack) CHECK(slopes[i] <= (trade > kSlack ? -kCost : kCost) + kSlack);
  }
  CHECK(untraded > 0);
}

}  // namespace
}  // namespace nadir::testing
