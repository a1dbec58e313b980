// When a sum of squares is better served by the Gauss-Newton Hessian than by the exact one.
#pragma once

#include "core/newton/newton_step.hpp"

namespace nadir {

/// The second derivatives of the residuals mislead while the residuals are large but about to
/// shrink. So the Gauss-Newton matrix is used while the objective falls fast, and is tried in turns
/// with an exact Hessian that is indefinite.
class GaussNewton {
 public:
  /// `applies` says whether the objective is a sum of squares whose Hessian is exact.
  void restart(bool applies);
  /// Sees each iterate's objective, and says whether its step should begin with this matrix.
  bool goes_well(double objective);
  /// Whether it should now take the place of an indefinite Hessian.
  bool takes_over();
  /// Damps the model, as Levenberg and Marquardt do, until the step changes no variable by more
  /// than its size. A longer one tends to end on a plateau, where some term has died out.
  void shorten(const State& state, LocalModel& model, NewtonStep& newton, double mu);

 private:
  bool applies_ = false;
  bool used_ = false;
  bool was_slow_ = false;
  double objective_ = kInfinity;
  double damping_ = 0;
};

}  // namespace nadir
