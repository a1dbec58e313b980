// The search along the Newton step.
#pragma once

#include "core/steps/trials.hpp"
#include "linesearch/lin_search.hpp"

namespace nadir {

class LineStep {
 public:
  LineStep(const State& state, const LocalModel& model, NewtonStep& newton,
           const BarrierParameter& mu, Trials& trials, Acceptance& judge);

  /// Lin's search, with second-order corrections before any backtracking. Leaves the point in
  /// trials.accepted.
  Step take();

 private:
  double descending_slope();
  bool try_point(double length, double merit_length);
  LineTrial try_length(double length, double slope);
  bool try_corrections(double length, double decrease);
  double lengthen(const Line& line);
  double bend_at_bounds(double length);
  void polish();

  const State& state_;
  const LocalModel& model_;
  NewtonStep& newton_;
  const BarrierParameter& mu_;
  Trials& trials_;
  Acceptance& judge_;
};

}  // namespace nadir
