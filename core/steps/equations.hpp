// Newton's method for the constraints alone.
#pragma once

#include "core/newton/local_model.hpp"
#include "core/steps/step.hpp"

namespace nadir {

/// Where the equations leave no freedom, or there is no objective, there is nothing to trade
/// against the violation, and a barrier or a merit function only gets in the way. The step is then
/// the shortest that meets the linearised constraints, and each variable stops short of its own
/// bounds.
///
/// A trial point is better if its own Newton step, with the same Jacobian, is shorter, which does
/// not depend on the units of the rows. A smaller residual will do too.
class Equations {
 public:
  Equations(const State& state, LocalModel& model);

  /// Leaves the point that it accepts in `trial`.
  Step take(Point& trial);
  /// The whole step of the last take(), or null if that does not meet the linearised constraints.
  [[nodiscard]] const Vector* newton_step();

 private:
  double find_step(StepSolver& solver, const Point& from, Vector& step);
  bool move(const Point& from, double length, const Vector& step, Point& to);

  const State& state_;
  LocalModel& model_;
  Vector sizes_, metric_, zero_, step_, next_step_, violation_;
  Point candidate_;
  int trials_ = 0;
};

}  // namespace nadir
