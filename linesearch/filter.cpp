#include "linesearch/filter.hpp"

#include <algorithm>

namespace nadir {
namespace {

/// The weight of |c|^2 / 2 in the merit whose slope tells whether a step descends.
constexpr double kSigma = 1;
/// The relative fall of the violation that counts as one.
constexpr double kEnvelope = 1e-5;
/// A low objective excuses no violation above this many times the present one, or 1.
constexpr double kViolationCeiling = 100;

}  // namespace

double Filter::begin(const Point& here, const Promise& promise) {
  mu_ = promise.mu;
  multipliers_ = promise.multipliers + promise.multiplier_step;
  const double violation = here.constraints.norm();
  largest_violation_ = kViolationCeiling * std::max(1.0, violation);
  // To first order, removing the violation costs at most |y| |c|. A rise of |f| more is refused.
  highest_barrier_function_ =
      here.barrier_function(mu_) + multipliers_.norm() * violation + std::abs(here.objective);
  // After a change of mu an old entry may dominate the present point, and would bar all near it.
  std::erase_if(entries_, [&](const Pair& entry) {
    const double difference = entry.objective + mu_ * entry.barrier - here.barrier_function(mu_);
    return difference * (entry.violation - violation) >= 0;
  });
  if (std::ssize(entries_) >= capacity_) entries_.erase(entries_.begin());
  entries_.push_back({here.objective, here.barrier, violation});
  reference_ = merit(here, 0);
  return promise.slope + (kSigma * here.constraints - multipliers_).dot(promise.change);
}

double Filter::merit(const Point& point, double /*length*/) const {
  return point.barrier_function(mu_) +
         point.constraints.dot(kSigma / 2 * point.constraints - multipliers_);
}

bool Filter::gains_by_reset(Index row, double residual, double /*length*/,
                            double barrier_gain) const {
  return barrier_gain >= 0 ||
         mu_ * barrier_gain + residual * (kSigma / 2 * residual - multipliers_[row]) >= 0;
}

bool Filter::accepts(const Point& trial, double length, double decrease) const {
  const double violation = trial.constraints.norm();
  const double height = trial.barrier_function(mu_);
  if (violation > largest_violation_ || !falls(trial, height, highest_barrier_function_, 0))
    return false;
  // Where the multipliers are large, a good step raises the objective, and the curvature of the
  // rows keeps it from lowering a tiny violation. The merit sees that such a step gains.
  if (decrease > 0 && falls(trial, merit(trial, length), reference_, decrease)) return true;
  return std::ranges::all_of(entries_, [&](const Pair& entry) {
    return violation < (1 - kEnvelope) * entry.violation ||
           falls(trial, height, entry.objective + mu_ * entry.barrier, 0);
  });
}

}  // namespace nadir
