#include "core/path/optimum_goal.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir {
namespace {

/// A run is given up after so many iterations without progress.
constexpr int kPatience = 150;
/// A sum of squares gets so many iterations before the second path tries the exact Hessian alone.
constexpr int kFitPatience = 1000;

/// Residuals below this are small: the end is near. The finish is tried then, and again whenever
/// they have fallen to the second share.
constexpr double kNearlyStationary = 1e-3;
constexpr double kFinishRetryShare = 1e-2;
/// This multiple of I is added to W once residuals that are smaller than it have made no progress
/// for kDriftPatience iterations.
constexpr double kDriftDamping = 1e-4;
constexpr int kDriftPatience = 2;

/// A function's noise may be this share of its terms.
constexpr double kNoisyViolation = 1e-9;

/// The elastic form takes over after this many weak steps. A step is weak if even its
/// linearisation leaves more than kProgressShare of the violation.
constexpr int kMostWeakSteps = 10;
/// A variable runs away once it has grown for this many steps beyond `unbounded_objective`.
constexpr int kRunawaySteps = 3;

}  // namespace

double OptimumGoal::accepted_error(const State& state) const {
  const bool stagnates = stagnation_.iterations >= kLoosePatience && !stagnation_.is_closer(state);
  return stagnates ? std::max(options_.loose_tolerance, options_.tolerance) : options_.tolerance;
}

// Whether a variable has grown to 1 / sqrt(epsilon) times its first unit. The rounding of terms
// that large could excuse any violation.
bool OptimumGoal::has_run_far(const State& state) const {
  return revision_.extent(state) * std::sqrt(kEpsilon) > 1;
}

bool OptimumGoal::is_stationary(const State& state, const SymmetricMatrix* hessian) {
  const double accepted = accepted_error(state);
  const double unit = form_.units.objective;
  violation_ = measure_violation(form_, state.point, state.jacobian);
  // Far from the end, a bound on the objective's size saves the work of finding it.
  const double ceiling = std::max(form_.least_objective(), std::abs(state.point.objective));
  if (state.residuals.average_gap > kNearlyStationary * std::max(1.0, ceiling) ||
      (violation_.relative > accepted && state.residuals.primal > kNearlyStationary)) {
    objective_size_ = std::min(ceiling, std::max(1.0, form_.least_objective()));
    return false;
  }
  objective_size_ = objective_size(form_, state, hessian);
  if (violation_.relative > accepted ||
      (has_run_far(state) && violation_over_bounds(form_, state.point) > kNearlyStationary))
    return false;
  error_ =
      std::max(violation_.relative, measure_stationarity(form_, state, hessian, objective_size_));
  return error_ <= accepted && violation_.absolute <= options_.max_violation &&
         state.complementarity(0) * unit <= options_.max_complementarity &&
         largest_user_entry(form_, state.dual_residual) * unit <= options_.max_dual_residual;
}

// Small residuals prove little where the problem is ill conditioned. The Newton step is the error
// itself, to first order.
bool OptimumGoal::is_settled(const State& state, const Direction& step, Factors factors) {
  const double change = promised_change(form_, state, step);
  error_ = std::max(error_, change / objective_size_);
  if (error_ > accepted_error(state)) return false;
  // The stationarity test excuses a residual of |H| |x| times the rounding, since x cannot be more
  // exact. If H is singular, that could hide a slope along its flat direction once x is large. So
  // the residual must then also be small without that excuse.
  if (factors != Factors::definite)
    return measure_stationarity(form_, state, nullptr, std::max(1.0, objective_size_)) <=
           std::max(kNearlyStationary, accepted_error(state));
  return state.relative_length(step.x) <= std::sqrt(options_.tolerance) ||
         change <= options_.tolerance * std::abs(state.point.objective) ||
         ++refinements_ > kLoosePatience;
}

// The noise of a function, or a bound that the root misses by a hair, can leave a residual that is
// large in the user's units although x is right. That is a loose answer.
bool OptimumGoal::is_near_root(const State& state, const Vector& step) {
  const double violation = violation_over_terms(form_, state.point, state.jacobian);
  // Relative to x the step may be short only because x has an offset. So it may be as long as the
  // loose tolerance allows only where the violation is small enough to be noise.
  const double share =
      violation <= kNoisyViolation ? 1 : kNoisyViolation / options_.loose_tolerance;
  const double distance = cautious_length(form_, state.point.x, step, share);
  const double change = std::abs(state.gradient.dot(step)) / objective_size(form_, state, nullptr);
  error_ = options_.loose_tolerance;
  return std::max({distance, change, violation}) <= error_ &&
         violation_.absolute <= options_.max_violation;
}

double OptimumGoal::least_mu() const {
  return kLeastMuOverTolerance * std::min(options_.tolerance * std::min(1.0, objective_size_),
                                          options_.max_complementarity / form_.units.objective);
}

double OptimumGoal::worthwhile_gain() const { return options_.tolerance * objective_size_; }

// In a curved valley of minima the barrier alone sets the step, and the long steps that it takes
// along the valley keep undoing the residuals.
double OptimumGoal::damping() const {
  const bool drifts =
      stagnation_.iterations >= kDriftPatience && stagnation_.error <= kDriftDamping;
  return drifts ? kDriftDamping * std::min(1.0, objective_size_) : 0;
}

bool OptimumGoal::wants_finish(const State& state, bool stationary) {
  const double error = state.residuals.error();
  const bool first_stationary = stationary && !std::exchange(was_stationary_, true);
  if (!first_stationary &&
      error > std::min(kNearlyStationary, kFinishRetryShare * residuals_at_finish_))
    return false;
  residuals_at_finish_ = error;
  return true;
}

std::optional<Units> OptimumGoal::revise_units(const State& state, const SymmetricMatrix* hessian) {
  if (options_.scaling != Scaling::gradient) return std::nullopt;
  std::optional<Units> factors = revision_.find(state, hessian, objective_size_,
                                                state.residuals.error() <= options_.tolerance);
  if (!factors) return std::nullopt;
  form_.change_units(*factors);
  monitor_.convert(state, *factors);
  objective_size_ /= factors->objective;
  stagnation_.forget_levels();
  violation_mark_ = residuals_at_finish_ = kInfinity;
  return factors;
}

// Whether the objective is past its limit, or keeps falling while a variable grows past that many
// times its first unit.
bool OptimumGoal::runs_away(const State& state) {
  const double extent = revision_.extent(state);
  const bool feasible = is_feasible();
  was_feasible_ = was_feasible_ || (feasible && !has_run_far(state));
  const bool grows = extent > std::max(options_.unbounded_objective, last_extent_ / kProgressShare);
  runaway_steps_ = grows && (!feasible || state.point.objective <= monitor_.best.objective)
                       ? runaway_steps_ + 1
                       : 0;
  last_extent_ = extent;
  return runaway_steps_ >= kRunawaySteps ||
         (feasible &&
          state.point.objective * form_.units.objective < -options_.unbounded_objective);
}

bool OptimumGoal::violation_stalls(const State& state, const Step& step) {
  const double violation = state.point.constraints.norm();
  const bool feasible = is_feasible();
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

std::optional<Ending> OptimumGoal::review(const Sighting& sighting) {
  const State& state = sighting.state;
  const bool go_on = monitor_.record(sighting, state.point, violation_);
  if (sighting.converged && !monitor_.deadline.passed()) {
    monitor_.status = error_ <= options_.tolerance ? Status::optimal : Status::loosely_optimal;
    return Ending::converged;
  }
  if (runs_away(state)) {
    monitor_.status = was_feasible_ && is_feasible() ? Status::unbounded : Status::stalled;
    return Ending::called_off;
  }
  if (!go_on) return Ending::called_off;
  stagnation_.observe(state, sighting.step);
  if (violation_stalls(state, sighting.step)) return Ending::violation_stalled;
  const bool fit_crawls =
      monitor_.restarts == 0 && monitor_.iterations == kFitPatience && form_.has_squares();
  if (stagnation_.iterations >= kPatience || fit_crawls) return Ending::stuck;
  return std::nullopt;
}

}  // namespace nadir
