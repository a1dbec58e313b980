#include "core/path/stagnation.hpp"

#include <cmath>

namespace nadir {
namespace {

/// The objective makes progress by falling by this share.
constexpr double kObjectiveProgress = 1e-10;

}  // namespace

bool Stagnation::is_closer(const State& state) const {
  return state.residuals.error() < kProgressShare * error;
}

void Stagnation::observe(const State& state, const Step& step) {
  // The residuals were small on the saddle that an arc has left, and must be allowed to grow.
  if (step.kind == StepKind::curvilinear) *this = {};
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

}  // namespace nadir
