// The linear model |R p + q|^2 of a sum of squares, and the steps p that it suggests.
#pragma once

#include <vector>

#include "algebra/vector.hpp"

namespace nadir {

class LinearFit {
 public:
  /// `triangle` is [R q]. A step must lie between `least` <= 0 and `most` >= 0. Each column of R
  /// has the relative error in `errors`, and is dependent if the others explain it to within that.
  LinearFit(Eigen::MatrixXd triangle, Vector least, Vector most, const Vector& errors);

  /// R^T (R p + q), which is half the gradient of the model after the step p.
  [[nodiscard]] Vector gradient_after(const Vector& step) const;
  /// How much a step lowers the model.
  [[nodiscard]] double gain_of(const Vector& step) const;
  /// The step of Levenberg and Marquardt, which is at most about `radius` long once it is
  /// multiplied by the positive `scales` (More 1978). It stays within its limits.
  Vector damped_step(const Vector& scales, double radius);

  /// Column k of the inverse of R, among the free variables. These directions change the residuals
  /// by orthonormal vectors. It is 0 for a variable that is held or dependent.
  [[nodiscard]] Vector conjugate_direction(Index k) const;
  /// Nearly the direction of the free variables that changes the residuals least, for its length
  /// in these units.
  [[nodiscard]] Vector flattest_direction(const Vector& units) const;
  /// |R d|.
  [[nodiscard]] double change_along(const Vector& direction) const;

  Vector column_norms;
  Vector gradient;         ///< R^T q, which is half the gradient of the sum.
  std::vector<bool> held;  ///< At a limit of 0, against which the gradient presses.
  /// The step of Gauss and Newton in the other variables, whatever their limits. A dependent
  /// variable does not move.
  Vector newton;
  double newton_gain = 0;
  Index dependent = -1;  ///< The first such variable, if there is one.
  int dependents = 0;
  double damping = 0;  ///< Of the last damped step.

 private:
  [[nodiscard]] Eigen::MatrixXd reduce(const std::vector<bool>& fixed, const Vector& step) const;
  void solve_damped(Eigen::MatrixXd& reduced, const Vector& scales, Vector& step) const;
  Vector find_damping(const Vector& scales, double radius);

  Eigen::MatrixXd triangle_;
  Eigen::MatrixXd free_;  // the triangle of the free and independent variables
  Vector least_, most_, floors_;
};

}  // namespace nadir
