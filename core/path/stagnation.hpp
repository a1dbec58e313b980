// Whether a run of the loop still makes progress.
#pragma once

#include "core/newton/state.hpp"
#include "core/steps/step.hpp"

namespace nadir {

/// The residuals, or the violation, make progress by falling to this share.
inline constexpr double kProgressShare = 0.9;
/// The objective makes progress by losing this share of itself.
inline constexpr double kObjectiveProgress = 1e-10;
// After so many iterations without progress a loose answer will do, or a run that is not feasible
// is given up. A failed step counts as the first of these.
inline constexpr int kLoosePatience = 8;
inline constexpr int kInfeasiblePatience = 30;
/// The barrier's share of the error is negligible once mu is this share of the tolerance.
inline constexpr double kLeastMuOverTolerance = 1e-2;

/// Counts the iterations since the residuals or the objective last fell.
class Stagnation {
 public:
  void observe(const State& state, const Step& step);
  [[nodiscard]] bool is_closer(const State& state) const;
  /// Call after observe(). Whether the steps have stopped lowering the violation.
  bool violation_stalls(const State& state, const Step& step, bool feasible);
  /// Whether the first few steps were all too short to lower the violation much.
  [[nodiscard]] bool started_poorly() const;
  /// The multiple of I to add to W, for an objective of size 1.
  [[nodiscard]] double damping() const;

  /// After a change of units, the levels that progress is measured from mean nothing.
  void forget_levels() { error = objective_ = violation_ = violation_mark_ = kInfinity; }

  int iterations = 0;
  double error = kInfinity;  ///< The residuals when they last made progress.

 private:
  double objective_ = kInfinity;
  double violation_ = kInfinity;
  double violation_mark_ = kInfinity;  // the 2-norm before the weak steps
  int weak_steps_ = 0;
  int steps_ = 0;
  int short_steps_ = 0;  // in a row
};

}  // namespace nadir
