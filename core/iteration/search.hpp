// The searches along a Newton step and along negative curvature, on the problem itself.
#pragma once

#include "core/iteration/barrier_parameter.hpp"
#include "core/iteration/step.hpp"
#include "linesearch/augmented_lagrangian.hpp"
#include "linesearch/lin_search.hpp"

namespace nadir {

/// Each search leaves the point that it accepts in `trial`.
class Search {
 public:
  Search(const State& state, LocalModel& model, NewtonStep& newton, const BarrierParameter& mu,
         Point& trial);

  void forget();

  /// Lin's search, with a second-order correction before any backtracking.
  Step along_line();
  /// The curvilinear search. Unless `must_gain` is positive, it is tried only where the negative
  /// curvature promises far more than the Newton step; otherwise the merit must fall by that much.
  Step along_arc(double must_gain);

 private:
  double begin(Acceptance& acceptance);
  bool move(const Acceptance& judge, double length);
  LineTrial try_length(double length);
  void find_error(double length);
  bool correct(double length);
  double lengthen();
  double bend_at_bounds(double length);
  void polish();
  double arc_merit(double length);
  [[nodiscard]] double primal_curvature() const;
  [[nodiscard]] Step finish(StepKind kind, double length) const;

  const State& state_;
  LocalModel& model_;
  NewtonStep& newton_;
  const BarrierParameter& mu_;
  Point& trial_;
  AugmentedLagrangian lagrangian_;
  Acceptance& acceptance_;

  Line line_;
  int trials_ = 0;
  double lowest_merit_ = 0;
  Point candidate_;
  Vector change_, bend_, correction_, zero_, error_, unused_;
};

}  // namespace nadir
