// A trust-region step on the problem itself: its acceptance and its radius.
#pragma once

#include "core/newton/barrier_parameter.hpp"
#include "core/steps/step.hpp"
#include "linesearch/exact_penalty.hpp"
#include "trustregion/byrd_omojokun.hpp"

namespace nadir {

class TrustStep {
 public:
  TrustStep(const State& state, LocalModel& model, NewtonStep& newton, const BarrierParameter& mu,
            Point& trial);

  void forget();
  /// Shrinks the radius until a step is accepted. Leaves the point in `trial`, and the steps of the
  /// multipliers in the Newton step's place.
  Step take();
  /// After a step of another kind, the radius is twice its length (Waltz et al., section 3.6).
  void follow(const Vector& displacement);
  void collect(Counts& counts);

 private:
  [[nodiscard]] double norm(const Vector& step) const;
  void shape_region();
  bool move();
  bool correct(StepSolver& projection);

  const State& state_;
  LocalModel& model_;
  NewtonStep& newton_;
  const BarrierParameter& mu_;
  Point& trial_;
  std::unique_ptr<ByrdOmojokun> composite_;
  ExactPenalty penalty_;
  double radius_ = 0;
  int trials_ = 0;
  Vector metric_, lower_, upper_, change_, correction_, zero_;
};

}  // namespace nadir
