#include "core/path/optimum_goal.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/verdict/checker.hpp"

namespace nadir {
namespace {

/// A run is given up after so many iterations without progress.
constexpr int kPatience = 150;
/// A sum of squares gets so many iterations before the second path tries the exact Hessian alone.
constexpr int kFitPatience = 1000;
/// A variable runs away once it has grown for this many steps beyond the limit.
constexpr int kRunawaySteps = 3;

}  // namespace

// Whether a variable has grown to 1 / sqrt(epsilon) times its first unit. The rounding of terms
// that large could excuse any violation.
bool OptimumGoal::has_run_far(const State& state) const {
  return revision_.extent(state) * std::sqrt(kEpsilon) > 1;
}

bool OptimumGoal::is_stationary(const State& state, const SymmetricMatrix* hessian) {
  return convergence_.is_stationary(state, hessian, has_run_far(state));
}

double OptimumGoal::least_mu() const {
  return kLeastMuOverTolerance *
         std::min(options_.tolerance * std::min(1.0, convergence_.objective_size),
                  options_.max_complementarity / form_.units.objective);
}

double OptimumGoal::worthwhile_gain() const {
  return options_.tolerance * convergence_.objective_size;
}

double OptimumGoal::damping() const {
  return stagnation_.damping() * std::min(1.0, convergence_.objective_size);
}

// The finish is tried once the residuals are small, and again each time that they have fallen by as
// large a factor.
bool OptimumGoal::wants_finish(const State& state, bool stationary) {
  const double error = state.residuals.error();
  const bool first_stationary = stationary && !std::exchange(was_stationary_, true);
  if (!first_stationary && error > kNearlyStationary * std::min(1.0, residuals_at_finish_))
    return false;
  residuals_at_finish_ = error;
  return true;
}

std::optional<Units> OptimumGoal::revise_units(const State& state, const SymmetricMatrix* hessian) {
  if (options_.scaling != Scaling::gradient) return std::nullopt;
  std::optional<Units> factors = revision_.find(state, hessian, convergence_.objective_size,
                                                state.residuals.error() <= options_.tolerance);
  if (!factors) return std::nullopt;
  form_.change_units(*factors);
  monitor_.convert(state, *factors);
  convergence_.objective_size /= factors->objective;
  stagnation_.forget_levels();
  residuals_at_finish_ = kInfinity;
  return factors;
}

// Whether the objective is past its limit, or keeps falling while a variable grows past that many
// times its first unit.
bool OptimumGoal::runs_away(const State& state) {
  const bool feasible = is_feasible();
  const double objective = state.point.objective * form_.units.objective;
  if (std::isnan(lowest_objective_))
    lowest_objective_ = -options_.unbounded_objective *
                        (has_objective_limit(options_) ? 1 : std::max(1.0, std::abs(objective)));
  const bool gains = !feasible || state.point.objective <= monitor_.best.objective;
  const double extent = revision_.extent(state);
  const bool grows = kProgressShare * extent > std::exchange(last_extent_, extent);
  runaway_steps_ = gains && grows && extent > options_.unbounded_objective ? runaway_steps_ + 1 : 0;
  return runaway_steps_ >= kRunawaySteps || (feasible && objective < lowest_objective_);
}

std::optional<Ending> OptimumGoal::review(const Sighting& sighting) {
  const State& state = sighting.state;
  // At a huge x, the allowance for rounding in the terms J_ij x_j would excuse any violation.
  ViolationMeasure violation = convergence_.violation;
  if (monitor_.first_feasible.size() == 0 && has_run_far(state))
    violation.relative = std::max(violation.relative, violation_over_bounds(form_, state.point));
  monitor_.record(sighting, state.point, violation);
  if (sighting.converged && !monitor_.progress.deadline.passed()) {
    monitor_.belief = convergence_.belief();
    return Ending::converged;
  }
  if (runs_away(state)) {
    if (monitor_.first_feasible.size() > 0 && is_feasible()) monitor_.belief = Belief::runaway;
    return Ending::called_off;
  }
  stagnation_.observe(state, sighting.step);
  if (stagnation_.violation_stalls(state, sighting.step, is_feasible()))
    return Ending::violation_stalled;
  if (is_impatient && stagnation_.started_poorly()) return Ending::poor_start;
  const bool fit_crawls = monitor_.progress.restarts == 0 && options_.hessian == Hessian::exact &&
                          monitor_.progress.all_iterations() == kFitPatience && form_.has_squares();
  if (stagnation_.iterations >= kPatience || fit_crawls) return Ending::stuck;
  return std::nullopt;
}

}  // namespace nadir
