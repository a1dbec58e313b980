// The residuals of a fit and their Jacobian, each computed once per point.
#pragma once

#include <nadir/least_squares.hpp>

#include "algebra/sparse.hpp"
#include "core/form/differencer.hpp"
#include "core/form/user_problem.hpp"

namespace nadir {

class FitResiduals {
 public:
  /// Throws std::invalid_argument for a layout that makes no sense.
  explicit FitResiduals(least_squares::Problem& source);
  FitResiduals(const FitResiduals&) = delete;
  FitResiduals& operator=(const FitResiduals&) = delete;

  /// Reads the bounds, and forgets all values.
  void begin_solve();
  /// The functions below answer for this point.
  void move_to(Problem::Input x);

  const Vector& values();
  /// Whether the Jacobian is kept dense. One of few columns is, even if it has a pattern.
  [[nodiscard]] bool is_dense() const { return is_dense_; }
  /// Fills in `dense` or `sparse`.
  void find_jacobian();
  /// [R q] of the dense Jacobian and the values.
  const Eigen::MatrixXd& triangle();
  /// J^T v.
  Vector transposed_product(const Vector& vector);
  /// The size of the terms that make the residuals. Rounding leaves a share epsilon of it.
  double size();
  /// For each variable: its value, or the length up to 1 over which it changes the residuals by
  /// their size, whichever is more.
  Vector variable_sizes();

  /// Lets the last Jacobian stand for that of this point, which is hardly any different.
  void keep_jacobian() { has_jacobian_ = true; }
  void forget_jacobian() { has_jacobian_ = false; }

  least_squares::Problem& problem;
  const least_squares::Layout layout;
  Bounds bounds;
  int points = 0;           ///< At which the values were found, other than for differences.
  Differencer differencer;  ///< Idle if the problem has a Jacobian.
  Eigen::MatrixXd dense;
  /// The Jacobian by columns, unless it is dense. Its pattern is there from the start.
  Eigen::SparseMatrix<double> sparse;

 private:
  void read_jacobian();
  Vector column_norms();

  bool is_dense_;
  Vector x_, values_;
  Eigen::MatrixXd triangle_;
  std::vector<int> slots_;  // in `sparse`, of the layout's entries
  bool has_values_ = false;
  bool has_jacobian_ = false;
  bool has_triangle_ = false;
};

}  // namespace nadir
