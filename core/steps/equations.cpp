#include "core/steps/equations.hpp"

#include <algorithm>
#include <utility>

namespace nadir {
namespace {

/// A step leaves at least this share of each gap. A step whose relative length is below this may
/// leave as little as that length, so that a root on a bound is reached quickly.
constexpr double kKeptGap = 1e-2;
/// A step is halved down to this share of the Newton step. Shorter ones creep towards a point where
/// the Jacobian is singular, which the elastic form avoids.
constexpr double kLeastDamping = 1.0 / 256;

}  // namespace

Equations::Equations(const State& state, LocalModel& model)
    : state_(state),
      model_(model),
      sizes_(state.gradient.size()),
      metric_(sizes_.size()),
      zero_(Vector::Zero(sizes_.size())),
      step_(zero_.size()),
      next_step_(zero_.size()),
      violation_(state.y.size()),
      candidate_(state.make_point()) {}

// Returns the length of the step, relative to the sizes of the variables.
double Equations::find_step(StepSolver& solver, const Point& from, Vector& step) {
  violation_ = -from.constraints;
  solver.solve_for_dx(zero_, violation_, step,
                      trials_ == 0 ? Accuracy::assured : Accuracy::refined);
  return step.cwiseQuotient(sizes_).norm();
}

bool Equations::move(const Point& from, double length, const Vector& step, Point& to) {
  ++trials_;
  to.x = from.x + length * step;
  const double kept =
      std::clamp(max_norm(step.cwiseQuotient(sizes_)), std::sqrt(kEpsilon), kKeptGap);
  state_.barrier.hold_inside(from.x, 1 - kept, to.x);
  return state_.evaluate(to);
}

const Vector* Equations::newton_step() {
  multiply(state_.jacobian, step_, violation_);
  const Vector& residuals = state_.point.constraints;
  return (residuals + violation_).norm() <= kKeptGap * residuals.norm() ? &step_ : nullptr;
}

Step Equations::take(Point& trial) {
  trials_ = 0;
  step_.setZero();
  sizes_ = state_.point.x.cwiseAbs().cwiseMax(1);
  model_.weights = sizes_;
  // Where there is a choice, the variables that are far from their bounds should move.
  if (sizes_.size() > state_.y.size())
    for (Index k = 0; k < state_.gaps.size(); ++k) {
      double& weight = model_.weights[state_.barrier[k].variable];
      weight = std::min(weight, std::sqrt(state_.gaps[k]));
    }
  metric_ = model_.weights.cwiseAbs2().cwiseInverse();
  StepSolver* solver = model_.projection(metric_);
  if (solver == nullptr) return {};
  const double whole = find_step(*solver, state_.point, step_);
  if (!(whole > 0 && whole < kInfinity)) return {};

  double length = 1;
  double left = kInfinity;
  for (;; length /= 2) {
    if (length < kLeastDamping) return {.trials = trials_};
    if (!move(state_.point, length, step_, trial)) continue;
    left = find_step(*solver, trial, next_step_);
    const double share = 1 - length / 4;
    if (left <= share * whole ||
        trial.constraints.norm() <= share * state_.point.constraints.norm())
      break;
  }
  for (double last = whole; left < kContraction * last && left > kEpsilon;) {
    if (!move(trial, 1, next_step_, candidate_)) break;
    last = std::exchange(left, find_step(*solver, candidate_, next_step_));
    if (left < last) trial.swap(candidate_);
  }
  return {.kind = length == 1 ? StepKind::newton : StepKind::lin,
          .length = length,
          .trials = trials_,
          .promised_reduction = length};
}

}  // namespace nadir
