// The Cholesky factor of a dense symmetric matrix, made positive definite on the way.
#pragma once

#include "algebra/vector.hpp"

namespace nadir {

/// P^T (A + E) P = L D L^T, with E diagonal and not negative (Gill, Murray and Wright, 1981,
/// section 4.4.2.2; Doyle, section 3.2). Only the lower triangle of A is read.
class ModifiedCholesky {
 public:
  /// With E = 0. Fails at a pivot that rounding could have produced, given that diagonal entry j
  /// is a sum of terms whose sizes add up to magnitudes[j].
  bool factorise_definite(const MatrixView& matrix, const Vector& magnitudes);

  /// For a matrix whose entries are at most about 1. Each pivot is also raised until its part of
  /// the step (A + E)^-1 gradient is at most reach[j] long: a flat direction then gives a step of
  /// that length if it descends, and none if it is level.
  void factorise(const MatrixView& matrix, const Vector& gradient, const Vector& reach);

  /// Overwrites b with (A + E)^-1 b. Any entries beyond the order of A are left alone.
  void solve(Vector& vector);

  /// The diagonal of E, in the order of A.
  [[nodiscard]] const Vector& modification() const { return modification_; }

  /// Solves L^T d = e_s for the most negative unmodified pivot s. d^T A d is at most that pivot.
  void pivot_direction(Vector& direction);

 private:
  void start(const MatrixView& matrix);
  void exchange(Index first, Index second);
  void update_column(Index column);
  void back_substitute(Vector& result);

  DenseMatrix factor_;  // L below the diagonal, and D on it
  Vector modification_, work_, eliminated_gradient_;
  std::vector<int> order_;
  Index lowest_pivot_ = 0;
};

}  // namespace nadir
