// The search along negative curvature (Doyle, sections 5.1 and 5.3).
#pragma once

#include "core/steps/trials.hpp"
#include "linesearch/augmented_lagrangian.hpp"

namespace nadir {

/// Searches the arc x + a^2 dx + a dn, where dn is the model's direction of negative curvature.
class ArcStep {
 public:
  ArcStep(const State& state, const LocalModel& model, const Direction& step,
          const BarrierParameter& mu, Trials& trials, AugmentedLagrangian& judge);

  /// Tries the arc only where it promises far more than the Newton step.
  Step take_if_better();
  /// From a stationary point, where the merit must fall by `least_gain`.
  Step leave_saddle(double least_gain);

 private:
  double scale_bend(double size, double curvature);
  Step search(double promise, double step_slope, double shortest, double least_gain);
  double merit_at(double length);

  const State& state_;
  const LocalModel& model_;
  const Direction& step_;
  const BarrierParameter& mu_;
  Trials& trials_;
  AugmentedLagrangian& judge_;
  Vector bend_;  // dn
};

}  // namespace nadir
