#include "core/path/convergence.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {

double Convergence::accepted_error(const State& state) const {
  const bool stagnates = stagnation_.iterations >= kLoosePatience && !stagnation_.is_closer(state);
  return stagnates ? std::max(options_.loose_tolerance, options_.tolerance) : options_.tolerance;
}

bool Convergence::is_stationary(const State& state, const SymmetricMatrix* hessian,
                                bool has_run_far) {
  const double accepted = accepted_error(state);
  const double unit = form_.units.objective;
  violation = measure_violation(form_, state.point, state.jacobian);
  // Far from the end, a bound on the objective's size saves the work of finding it.
  const double ceiling = std::max(form_.least_objective(), std::abs(state.point.objective));
  if (state.residuals.average_gap > kNearlyStationary * std::max(1.0, ceiling) ||
      (violation.relative > accepted && state.residuals.primal > kNearlyStationary)) {
    objective_size = std::min(ceiling, std::max(1.0, form_.least_objective()));
    return false;
  }
  objective_size = nadir::objective_size(form_, state, hessian);
  if (violation.relative > accepted ||
      (has_run_far && violation_over_bounds(form_, state.point) > kNearlyStationary))
    return false;
  error = std::max(violation.relative, measure_stationarity(form_, state, hessian, objective_size));
  return error <= accepted && violation.absolute <= options_.max_violation &&
         state.complementarity(0) * unit <= options_.max_complementarity &&
         largest_user_entry(form_, state.dual_residual) * unit <= options_.max_dual_residual;
}

// Small residuals prove little where the problem is ill conditioned. The Newton step is the error
// itself, to first order.
bool Convergence::is_settled(const State& state, const Direction& step, Factors factors) {
  const double change = promised_change(form_, state, step);
  error = std::max(error, change / objective_size);
  if (error > accepted_error(state)) return false;
  // The stationarity test excuses a residual of |H| |x| times the rounding, since x cannot be more
  // exact. If H is singular, that could hide a slope along its flat direction once x is large. So
  // the residual must then also be small without that excuse.
  if (factors != Factors::definite)
    return measure_stationarity(form_, state, nullptr, std::max(1.0, objective_size)) <=
           std::max(kNearlyStationary, accepted_error(state));
  return state.relative_length(step.x) <= std::sqrt(options_.tolerance) ||
         change <= options_.tolerance * std::abs(state.point.objective) ||
         ++refinements_ > kLoosePatience;
}

// The noise of a function, or a bound that the root misses by a hair, can leave a residual that is
// large in the user's units although x is right. That is a loose answer.
bool Convergence::is_near_root(const State& state, const Vector& step) {
  const double over_terms = violation_over_terms(form_, state.point, state.jacobian);
  // A variable may have an offset, as a date has. So only its last digits excuse a longer step.
  const double distance =
      cautious_length(form_, state.point.x, step, kCancelled / options_.loose_tolerance);
  const double change =
      std::abs(state.gradient.dot(step)) / nadir::objective_size(form_, state, nullptr);
  is_noisy_root_ = std::max({distance, change, over_terms}) <= options_.loose_tolerance &&
                   violation.absolute <= options_.max_violation;
  return is_noisy_root_;
}

Belief Convergence::belief() const {
  if (is_noisy_root_) return Belief::noisy_root;
  return error <= options_.tolerance ? Belief::minimum : Belief::loose_minimum;
}

}  // namespace nadir
