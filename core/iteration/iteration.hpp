// The primal-dual barrier iteration: the one loop of every method.
#pragma once

#include "core/iteration/finish.hpp"
#include "core/newton/gauss_newton.hpp"
#include "core/steps/arc_step.hpp"
#include "core/steps/line_step.hpp"
#include "core/steps/trust_step.hpp"

namespace nadir {

/// Larger least-squares multipliers are no place to start (Waechter and Biegler, 2006,
/// section 3.6).
inline constexpr double kLargestEstimate = 1e3;

class Iteration : public TaskOwner {
 public:
  Iteration(Form& form, const Options& options, const Shape& shape);

  /// Forgets all earlier points. The state must hold a point, its derivatives and multipliers.
  void restart(double first_mu, bool monotone);
  /// Replaces y by the least-squares estimate, unless an entry of that is above `largest`.
  void estimate_multipliers(double largest = kLargestEstimate);
  /// `step` is the one that led to the present point, if that has not been shown to the goal.
  Task<Ending> run(Goal& goal, const Deadline& deadline, Step step = {});
  /// Meets the constraints by Newton's method, with no regard for the objective, and then runs the
  /// loop. Returns nothing if Newton's method fails.
  Task<std::optional<Ending>> run_on_equations(Goal& goal, const Deadline& deadline);
  /// From a warm start, whose active set is often the answer's: tries the finish at once.
  Task<std::optional<Ending>> finish_at_once(Goal& goal, const Deadline& deadline);
  /// Moves the counts of the linear algebra into `counts`.
  void collect(Counts& counts);
  [[nodiscard]] const Vector& newton_step() const { return newton_.step.x; }

  State state;
  LocalModel model;
  BarrierParameter mu;

 private:
  void forget_past();
  void change_units(const Units& factors);
  std::optional<Ending> show(Goal& goal, const Step& step, bool converged);
  Task<Ending> conclude(Goal& goal, Step step);
  bool find_direction(const Goal& goal, bool stationary);
  bool move(Step& step);

  const Options& options_;
  NewtonStep newton_;
  Point trial_;
  Trials trials_;
  AugmentedLagrangian lagrangian_;
  Acceptance& judge_;  // of the line search
  LineStep line_step_;
  ArcStep arc_step_;
  TrustStep trust_step_;
  GaussNewton gauss_newton_;
  Vector work_;
  Finish finish_;
};

}  // namespace nadir
