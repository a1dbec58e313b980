// The trial points of one search along a Newton step.
#pragma once

#include "core/newton/barrier_parameter.hpp"
#include "core/steps/step.hpp"

namespace nadir {

/// A search proposes `candidate.x`, and accept() makes the candidate the search's answer so far.
class Trials {
 public:
  Trials(const State& state, const Direction& step, const BarrierParameter& mu, Point& answer);

  /// Starts a search that `judge` decides, and returns the slope of its merit along the step.
  double begin(Acceptance& judge);
  /// Holds candidate.x inside the bounds, and evaluates there, for a step of this length.
  bool evaluate(const Acceptance& judge, double length);
  /// The norm of the part of c at the candidate that the linearisation missed.
  double find_error(double length);
  /// Adds to candidate.x the second-order correction p, where J p cancels that error.
  void correct(StepSolver& solver);
  void accept() { accepted.swap(candidate); }

  /// The slope of f + mu B along a direction, at the state's point.
  [[nodiscard]] double slope_along(const Vector& direction) const;
  [[nodiscard]] Step outcome(StepKind kind, double length) const;

  Point candidate;
  Point& accepted;
  int count = 0;

 private:
  const State& state_;
  const Direction& step_;
  const BarrierParameter& mu_;
  Vector change_;  // J dx
  Vector error_, correction_, zero_;
};

}  // namespace nadir
