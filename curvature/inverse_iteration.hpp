// The lowest curvature along the constraints, from products and solves alone.
#pragma once

#include "algebra/step_solver.hpp"

namespace nadir {

/// Minimises d^T W d / d^T d over J d = 0 by conjugate gradients on the quotient, preconditioned by
/// the solves of a StepSolver. If that holds W plus a shift, this is inverse iteration with a
/// search; if it holds a diagonal, it resembles the method of Lanczos.
class InverseIteration {
 public:
  /// Only the first `curved` entries count in d^T d.
  InverseIteration(Index variables, Index constraints, Index curved);

  struct Effort {
    int most_steps;
    double least_gain;  ///< A step that lowers the quotient by a smaller fraction is the last.
    Accuracy accuracy = Accuracy::refined;
  };
  /// Enough for a figure to show, or a direction to try.
  static constexpr Effort kEstimate{.most_steps = 1, .least_gain = 0, .accuracy = Accuracy::rough};
  /// For the lowest curvature at a stationary point, where the inertia has shown its sign.
  static constexpr Effort kThorough{
      .most_steps = 40, .least_gain = 1e-3, .accuracy = Accuracy::refined};

  /// Returns the quotient of `direction`, which has d^T d = 1; infinity if J d = 0 forces d = 0.
  /// `solver` must hold factors with the Jacobian of `system`.
  double lowest(const NewtonSystem& system, StepSolver& solver, Effort effort, Vector& direction);

 private:
  [[nodiscard]] double dot(const Vector& left, const Vector& right) const {
    return left.head(curved_).dot(right.head(curved_));
  }

  Index curved_;
  Vector product_, residual_, preconditioned_, search_;
  Vector zero_;
};

}  // namespace nadir
