#include <doctest/doctest.h>

#include <Eigen/Dense>
#include <cmath>
#include <nadir/linalg.hpp>

#include "eigen_calls.hpp"

namespace nadir::testing {
namespace {

template <class Number>
Eigen::MatrixX<Number> definite_from(const Eigen::VectorX<Number>& x) {
  const Eigen::MatrixX<Number> half = x.head(6).reshaped(3, 2);
  return half * half.transpose() + Eigen::MatrixXd::Identity(3, 3);
}

TEST_CASE("Eigen's solvers take formulas in the matrix or in the right side") {
  check_against_numbers(9, []<class Number>(const Eigen::VectorX<Number>& x) {
    using Matrix = Eigen::MatrixX<Number>;
    const Matrix a = definite_from(x);
    const Eigen::VectorX<Number> b = x.tail(3);
    const Eigen::MatrixXd fixed{{4, 1, 0.5}, {1, 3, -1}, {0.5, -1, 2}};
    const Eigen::VectorXd numbers = fixed.col(1);
    const Eigen::LLT<Matrix> factors(a);
    Eigen::VectorX<Number> in_place = x.tail(3);
    fixed.triangularView<Eigen::Upper>().solveInPlace(in_place);
    Outputs<Number> out;
    out.add(fixed.llt().solve(b), fixed.lu().solve(a), in_place);
    out.add(fixed.triangularView<Eigen::Lower>().solve(b));
    out.add(a.template triangularView<Eigen::UnitUpper>().solve(numbers));
    out.add(a.template triangularView<Eigen::Lower>().template solve<Eigen::OnTheRight>(fixed));
    out.add(factors.solve(numbers), factors.matrixL(), factors.matrixU().solve(b));
    out.add((factors.matrixL() * b).eval(), factors.matrixLLT().diagonal().array().log().sum());
    out.add(a.ldlt().solve(b), a.ldlt().vectorD().prod(), a.determinant(), a.inverse());
    Matrix triangle = factors.reconstructedMatrix();
    triangle.template triangularView<Eigen::Lower>() = fixed;
    out.add(triangle);
    return out;
  });
}

TEST_CASE("a determinant and an inverse need no definite matrix") {
  check_against_numbers(6, []<class Number>(const Eigen::VectorX<Number>& x) {
    // Near a permutation whose diagonal is 0, so that it needs pivots.
    Eigen::MatrixX<Number> a(6, 6);
    for (int i = 0; i < 6; ++i) {
      for (int j = 0; j < 6; ++j) a(i, j) = x[i * j % 6] * (i - j) / 9 + (j == (i + 2) % 6 ? 2 : 0);
    }
    Outputs<Number> out;
    out.add(a.determinant(), a.inverse(), a.topRightCorner(4, 4).determinant());
    out.add(a.template topRightCorner<4, 4>().inverse());
    return out;
  });
  Model model;
  const MatrixX a = as_matrix(model.variables(25), 5, 5);
  model.minimize(a.determinant());
  CHECK(model.problem()->objective(Numbers(25, 1)) == 0);
}

TEST_CASE("linalg agrees with Eigen's factors of numbers") {
  check_against_numbers(9, []<class Number>(const Eigen::VectorX<Number>& x) {
    const Eigen::MatrixX<Number> a = definite_from(x);
    Eigen::MatrixX<Number> skewed = a;
    skewed(0, 2) += x[8] / 2;
    Outputs<Number> out;
    if constexpr (std::same_as<Number, double>) {
      out.add(a.llt().matrixL(), a.llt().solve(x.tail(3)), a.inverse(), std::log(a.determinant()));
      out.add(skewed.inverse(), std::log(skewed.determinant()));
    } else {
      out.add(linalg::cholesky(a), linalg::solve(a, x.tail(3)), linalg::inverse(a),
              linalg::log_determinant(a));
      out.add(linalg::inverse(skewed), linalg::log_determinant(skewed));
    }
    return out;
  });

  Model model;
  const MatrixX a = as_matrix(model.variables(4), 2, 2);
  model.minimize(linalg::log_determinant(a));
  CHECK(std::isnan(model.problem()->objective(Numbers{-1, 0, 0, -1})));
  check_refusal([&] { return linalg::cholesky(a.topRows(1)); }, "must be square, and is 1 x 2");
  check_refusal([&] { return linalg::solve(a, Eigen::VectorXd::Ones(3)); }, "with 2 rows, not 3");
}

TEST_CASE("matrices are complementary entry by entry") {
  const Eigen::Matrix2d stiffness{{2, 1}, {1, 2}};
  Model model;
  const VectorX force = as_vector(model.variables(2, {.start = 1}));
  const VectorX gap = stiffness * force + Eigen::Vector2d(-2, 1);
  CHECK(model.subject_to_complementary(gap, force, "contact").size() == 6);
  check_refusal([&] { return model.subject_to_complementary(gap, force.head(1)); },
                "one length, not 2 and 1");
  const std::vector<Variable> spare = model.variables(2, {.start = 1});
  model.subject_to_complementary(spare, std::vector{spare[0] - 2, spare[1] + 2});
  const Result result = solve(model);
  REQUIRE(result.status == Status::optimal);
  CHECK(value(result, as_vector(spare)).isApprox(Eigen::Vector2d(2, 0), 1e-6));
  CHECK(value(result, force).isApprox(Eigen::Vector2d(1, 0), 1e-6));
}

}  // namespace
}  // namespace nadir::testing
