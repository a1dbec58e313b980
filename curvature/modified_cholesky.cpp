#include "curvature/modified_cholesky.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace nadir {
namespace {

/// The share of its terms that rounding may leave in a pivot of 0.
constexpr double kPivotNoise = 4 * kEpsilon;
/// The floor of a modified pivot: far enough above rounding that noise in the gradient does not
/// move x along a level direction.
constexpr double kLeastPivot = 1e-12;
/// Below this order, plain loops beat the call of a matrix-vector kernel.
constexpr Index kKernelOrder = 24;

}  // namespace

void ModifiedCholesky::start(const MatrixView& matrix) {
  const Index size = matrix.rows();
  factor_.resize(size, size) = matrix;
  modification_ = Vector::Zero(size);
  work_.resize(size);
  order_.resize(size);
  std::iota(order_.begin(), order_.end(), 0);
}

// c_ij = a_ij - sum over s < j of l_is d_s l_js, below the diagonal. The diagonal is kept current.
void ModifiedCholesky::update_column(Index column) {
  MatrixView factor = factor_.view();
  Vector& scaled_row = work_;
  const Index below = factor.rows() - column - 1;
  for (Index s = 0; s < column; ++s) scaled_row[s] = factor(column, s) * factor(s, s);
  if (factor.rows() >= kKernelOrder) {
    factor.col(column).tail(below).noalias() -=
        factor.bottomLeftCorner(below, column) * scaled_row.head(column);
    return;
  }
  for (Index s = 0; s < column; ++s)
    for (Index i = column + 1; i < factor.rows(); ++i)
      factor(i, column) -= factor(i, s) * scaled_row[s];
}

bool ModifiedCholesky::factorise_definite(const MatrixView& matrix, const Vector& magnitudes) {
  start(matrix);
  MatrixView factor = factor_.view();
  for (Index j = 0; j < factor.rows(); ++j) {
    const double pivot = factor(j, j);
    if (!(pivot > kPivotNoise * std::max(magnitudes[j], matrix(j, j)))) return false;
    update_column(j);
    for (Index i = j + 1; i < factor.rows(); ++i) {
      const double multiplier = factor(i, j) / pivot;
      factor(i, i) -= multiplier * factor(i, j);
      factor(i, j) = multiplier;
    }
  }
  return true;
}

void ModifiedCholesky::exchange(Index first, Index second) {
  MatrixView factor = factor_.view();
  for (Index k = 0; k < first; ++k) std::swap(factor(first, k), factor(second, k));
  for (Index k = first + 1; k < second; ++k) std::swap(factor(k, first), factor(second, k));
  for (Index k = second + 1; k < factor.rows(); ++k) std::swap(factor(k, first), factor(k, second));
  std::swap(factor(first, first), factor(second, second));
  std::swap(order_[first], order_[second]);
}

void ModifiedCholesky::factorise(const MatrixView& matrix, const Vector& gradient,
                                 const Vector& reach) {
  start(matrix);
  MatrixView factor = factor_.view();
  const Index size = factor.rows();
  Vector& eliminated = eliminated_gradient_ = gradient;
  double lowest = kInfinity;
  for (Index j = 0; j < size; ++j) {
    Index largest = 0;
    factor.diagonal().tail(size - j).maxCoeff(&largest);
    exchange(j, j + largest);
    update_column(j);

    // d_j = max(|c_jj|, theta_j^2 / beta^2, floor), where beta = 1 suits entries of at most 1.
    const double unmodified = factor(j, j);
    const double theta = max_norm(factor.col(j).tail(size - j - 1));
    const double slope = eliminated[order_[j]];
    const double pivot = std::max(
        {std::abs(unmodified), theta * theta, std::abs(slope) / reach[order_[j]], kLeastPivot});
    if (unmodified < lowest) {
      lowest = unmodified;
      lowest_pivot_ = j;
    }
    modification_[order_[j]] = pivot - unmodified;
    factor(j, j) = pivot;
    for (Index i = j + 1; i < size; ++i) {
      const double multiplier = factor(i, j) / pivot;
      factor(i, i) -= multiplier * factor(i, j);
      factor(i, j) = multiplier;
      eliminated[order_[i]] -= multiplier * slope;
    }
  }
}

// result = P L^-T work.
void ModifiedCholesky::back_substitute(Vector& result) {
  const MatrixView factor = factor_.view();
  Vector& work = work_;
  for (Index j = work.size() - 1; j >= 0; --j) {
    double sum = work[j];
    for (Index i = j + 1; i < work.size(); ++i) sum -= factor(i, j) * work[i];
    result[order_[j]] = work[j] = sum;
  }
}

void ModifiedCholesky::solve(Vector& vector) {
  const MatrixView factor = factor_.view();
  Vector& work = work_;
  for (Index j = 0; j < work.size(); ++j) work[j] = vector[order_[j]];
  for (Index j = 0; j < work.size(); ++j) {
    const double known = work[j];
    for (Index i = j + 1; i < work.size(); ++i) work[i] -= factor(i, j) * known;
    work[j] = known / factor(j, j);
  }
  back_substitute(vector);
}

void ModifiedCholesky::pivot_direction(Vector& direction) {
  work_ = Vector::Unit(direction.size(), lowest_pivot_);
  back_substitute(direction);
}

}  // namespace nadir
