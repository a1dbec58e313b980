#include "core/path/stagnation.hpp"

#include <cmath>

namespace nadir {
namespace {

/// W is damped once residuals below this have made no progress for kDriftPatience iterations.
constexpr double kDriftResidual = 1e-4;
constexpr int kDriftPatience = 2;
/// The elastic form takes over after this many weak steps. A step is weak if even its
/// linearisation leaves more than kProgressShare of the violation.
constexpr int kMostWeakSteps = 10;
/// A start is poor if so many steps in a row, among twice as many first ones, each promise to
/// remove less than this share of the violation.
constexpr int kShortSteps = 6;
constexpr double kShortStepShare = 0.25;

}  // namespace

bool Stagnation::is_closer(const State& state) const {
  return state.residuals.error() < kProgressShare * error;
}

void Stagnation::observe(const State& state, const Step& step) {
  // The residuals were small on the saddle that an arc has left, and must be allowed to grow.
  if (step.kind == StepKind::curvilinear) {
    iterations = 0;
    error = objective_ = violation_ = kInfinity;
  }
  const double objective = state.point.objective;
  const bool lower = objective < objective_ - kObjectiveProgress * std::abs(objective);
  const bool closer = is_closer(state);
  if (lower) objective_ = objective;
  if (closer) error = state.residuals.error();
  // The objective may rise while the violation falls, and is then measured from its new level.
  const bool more_feasible = state.residuals.primal < kProgressShare * violation_;
  if (more_feasible) violation_ = state.residuals.primal;
  if (closer || more_feasible) objective_ = objective;
  iterations = lower || closer ? 0 : iterations + (step.taken() ? 1 : kLoosePatience);
}

bool Stagnation::violation_stalls(const State& state, const Step& step, bool feasible) {
  const double violation = state.point.constraints.norm();
  ++steps_;
  const bool is_short = !feasible && step.taken() && step.promised_reduction < kShortStepShare;
  short_steps_ = is_short ? short_steps_ + 1 : 0;
  if (feasible || violation <= kProgressShare * violation_mark_ ||
      step.promised_reduction >= 1 - kProgressShare) {
    violation_mark_ = violation;
    weak_steps_ = 0;
  } else {
    ++weak_steps_;
  }
  return weak_steps_ >= kMostWeakSteps || (!feasible && iterations >= kInfeasiblePatience);
}

bool Stagnation::started_poorly() const {
  return short_steps_ >= kShortSteps && steps_ <= 2 * kShortSteps;
}

// Along a curved valley of minima W is nearly singular, so the steps are long and each leaves the
// valley again. W + e I shortens them, where e is the least residual so far, and so fades as the
// run converges.
double Stagnation::damping() const {
  return iterations >= kDriftPatience && error <= kDriftResidual ? error : 0;
}

}  // namespace nadir
