// Factors, solves and determinants of a positive definite matrix of formulas. It needs Eigen. See
// docs/modelling.md.
#pragma once

#include <nadir/eigen/solvers.hpp>

namespace nadir::linalg {

// Each takes about n^3 / 3 operations, and several of them on one matrix share its factors. They
// throw std::invalid_argument for sizes that do not fit. Either argument may hold plain numbers.

/// The lower triangular L with L L^T = a, from the lower triangle of `a`. It is undefined where `a`
/// is not positive definite.
template <class Matrix>
[[nodiscard]] matrices::Like<Matrix> cholesky(const Eigen::MatrixBase<Matrix>& a) {
  return matrices::from_grid<Matrix::RowsAtCompileTime, Matrix::ColsAtCompileTime>(
      cholesky_from_ldl(factorise_ldl(matrices::to_grid(a))));
}

/// The x with a x = b, for a vector or a matrix b.
template <class Matrix, class Side>
[[nodiscard]] matrices::Like<Side> solve(const Eigen::MatrixBase<Matrix>& a,
                                         const Eigen::MatrixBase<Side>& b) {
  return matrices::from_grid<Side::RowsAtCompileTime, Side::ColsAtCompileTime>(
      solve_definite(matrices::to_grid(a), matrices::to_grid(b)));
}

template <class Matrix>
[[nodiscard]] matrices::Like<Matrix> inverse(const Eigen::MatrixBase<Matrix>& a) {
  return matrices::from_grid<Matrix::RowsAtCompileTime, Matrix::ColsAtCompileTime>(
      solve_definite(matrices::to_grid(a), matrices::identity(a.rows())));
}

/// It does not overflow as the determinant may, and is undefined where `a` is not positive
/// definite.
template <class Matrix>
[[nodiscard]] Expression log_determinant(const Eigen::MatrixBase<Matrix>& a) {
  return log_determinant_definite(matrices::to_grid(a));
}

}  // namespace nadir::linalg
