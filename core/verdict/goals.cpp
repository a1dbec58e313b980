#include "core/verdict/goals.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

constexpr double kLeastMuOverTolerance = 1e-2;
/// The residuals, or the violation, make progress by falling to this share.
constexpr double kProgressShare = 0.9;
constexpr double kObjectiveProgress = 1e-10;

// Iterations without progress, after which a loose answer will do, the elastic form is tried, and
// the run is given up. A failed step counts as the first of these.
constexpr int kLoosePatience = 8;
constexpr int kInfeasiblePatience = 30;
constexpr int kPatience = 150;

/// A proximal term of this size comes in after so many idle iterations with small residuals.
constexpr double kDriftDamping = 1e-4;
constexpr int kDriftPatience = 2;
constexpr double kNearlyStationary = 1e-4;

/// A step is weak if even its linearisation leaves more than kProgressShare of the violation.
constexpr int kMostWeakSteps = 10;
/// The elastic form settles for this many times its tolerance once it stagnates.
constexpr double kLooseElasticFactor = 100;

}  // namespace

bool Stagnation::is_closer(const State& state) const {
  return state.residuals.error() < kProgressShare * error;
}

void Stagnation::observe(const State& state, const Step& step) {
  if (step.kind == StepKind::curvilinear) *this = {};  // what held on the saddle is no standard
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

bool OptimumGoal::meets(Iteration& iteration, double tolerance) {
  const State& state = iteration.state;
  const double unit = form_.objective_unit();
  const double gap = state.complementarity(0) / unit;
  const ViolationMeasure violation = user_violation(form_, state.point, state.jacobian);
  HessianSource& hessian = iteration.model.hessian;
  return violation.relative <= tolerance && violation.absolute <= options_.max_violation &&
         gap <= tolerance * std::max(1.0, std::abs(state.point.objective) / unit) &&
         gap <= options_.max_complementarity &&
         max_norm(state.dual_residual) / unit <= options_.max_dual_residual &&
         user_stationarity(form_, state, hessian.is_explicit() ? &hessian.model().matrix : nullptr,
                           work_) <= tolerance;
}

bool OptimumGoal::is_stationary(Iteration& iteration) {
  loose_ = false;
  if (iteration.state.residuals.error() <= options_.tolerance &&
      meets(iteration, kUserToleranceFactor * options_.tolerance))
    return true;
  loose_ = stagnation_.iterations >= kLoosePatience && !stagnation_.is_closer(iteration.state) &&
           meets(iteration,
                 kUserToleranceFactor * std::max(options_.loose_tolerance, options_.tolerance));
  return loose_;
}

double OptimumGoal::least_mu(const State& state) const {
  // Where scaling has made the objective small, the user's tests are the stricter.
  const double unit = form_.objective_unit();
  const double size = std::min(std::abs(state.point.objective), max_norm(state.gradient));
  return kLeastMuOverTolerance * std::min(options_.tolerance * std::min(1.0, std::max(unit, size)),
                                          options_.max_complementarity * unit);
}

// In a curved valley of minima the barrier alone sets the step, and the long steps that it takes
// along the valley keep undoing the residuals.
double OptimumGoal::damping() const {
  const bool drifts =
      stagnation_.iterations >= kDriftPatience && stagnation_.error <= kNearlyStationary;
  return drifts ? kDriftDamping : 0;
}

bool OptimumGoal::violation_stalls(const State& state, const Step& step) {
  const double violation = state.point.constraints.norm();
  const bool feasible = monitor_.is_feasible(monitor_.violation);
  if (feasible || violation <= kProgressShare * violation_mark_ ||
      step.promised_reduction >= 1 - kProgressShare) {
    violation_mark_ = violation;
    weak_steps_ = 0;
  } else {
    ++weak_steps_;
  }
  return weak_steps_ >= kMostWeakSteps ||
         (!feasible && stagnation_.iterations >= kInfeasiblePatience);
}

std::optional<Ending> OptimumGoal::review(Iteration& iteration, const Step& step, bool converged) {
  const State& state = iteration.state;
  const bool go_on = monitor_.record(iteration, step, state.point);
  if (converged && !monitor_.deadline.passed()) {
    monitor_.status = loose_ ? Status::loosely_optimal : Status::optimal;
    return Ending::converged;
  }
  if (state.point.objective < -options_.unbounded_objective * form_.objective_unit() &&
      monitor_.is_feasible(monitor_.violation)) {
    monitor_.status = Status::unbounded;
    return Ending::called_off;
  }
  if (!go_on) return Ending::called_off;
  stagnation_.observe(state, step);
  if (violation_stalls(state, step)) return Ending::violation_stalled;
  if (stagnation_.iterations >= kPatience) return Ending::stuck;
  return std::nullopt;
}

bool ElasticGoal::is_stationary(Iteration& iteration) {
  const double factor = stagnation_.iterations >= kLoosePatience ? kLooseElasticFactor : 1;
  return iteration.state.residuals.error() <= factor * tolerance_;
}

double ElasticGoal::least_mu(const State& /*state*/) const {
  return kLeastMuOverTolerance * tolerance_;
}

std::optional<Ending> ElasticGoal::review(Iteration& iteration, const Step& step, bool converged) {
  point_.x = iteration.state.point.x.head(point_.x.size());
  form_.evaluate(point_);
  const double violation = point_.constraints.lpNorm<1>();
  if (!monitor_.record(iteration, step, point_))
    outcome = Outcome::stopped;
  else if (violation <= enough_ && step.taken())
    outcome = Outcome::restored;
  else if (violation > too_much_)
    outcome = Outcome::strayed;
  if (outcome != Outcome::undecided) return Ending::called_off;
  if (converged) return Ending::converged;
  stagnation_.observe(iteration.state, step);
  if (stagnation_.iterations >= kInfeasiblePatience) return Ending::stuck;
  return std::nullopt;
}

}  // namespace nadir
