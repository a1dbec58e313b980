#include "linesearch/augmented_lagrangian.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// Penalties go this far beyond the least that gives descent, so that the merit also
/// gains from a smaller violation.
constexpr double kPenaltyMargin = 2;
/// A penalty falls towards this, plus what is needed (Doyle's delta).
constexpr double kRestingPenalty = 1;
/// No step may multiply the violation by more than this.
constexpr double kViolationGrowth = 4;
/// A smaller violation counts as this, or as this share of the constraints' largest term. Without
/// the share, steps along a constraint in large units would be tiny.
constexpr double kSmallViolation = 1;
constexpr double kSmallShare = 0.1;
/// A point with more violation than this is refused if both its barrier function and its violation
/// have risen, although the term -y^T c may have lowered the merit.
constexpr double kNearlyFeasible = 1e-2;

}  // namespace

// The penalties of least norm that lower the slope by `excess` are excess * r / r^T r, where
// r_i = -c_i (J dx)_i, which is c_i^2 for a full Newton step.
void AugmentedLagrangian::adapt_penalties(const Point& here, const Promise& promise,
                                          double excess) {
  const auto rates = (-here.constraints.cwiseProduct(promise.change)).cwiseMax(0);
  const double squared_norm = rates.squaredNorm();
  const double factor = excess > 0 && squared_norm > 0 ? kPenaltyMargin * excess / squared_norm : 0;
  const double resting = is_bounded_below ? 0 : kRestingPenalty;
  for (Index i = 0; i < penalties_.size(); ++i) {
    const double needed = factor * rates[i];
    const double mean = std::sqrt(penalties_[i] * (resting + needed));  // Doyle's (5.5)
    if (mean <= penalties_[i] / 2) penalties_[i] = mean;
    penalties_[i] = std::max(penalties_[i], needed);
  }
}

double AugmentedLagrangian::begin(const Point& here, const Promise& promise) {
  mu_ = promise.mu;
  multipliers_ = &promise.multipliers;
  multiplier_step_ = &promise.multiplier_step;
  const double unpenalised = promise.slope - promise.multipliers.dot(promise.change) -
                             promise.multiplier_step.dot(here.constraints);
  adapt_penalties(here, promise, unpenalised + std::abs(promise.curvature) / 2);  // Doyle's (5.4)

  reference_ = merit(here, 0);
  barrier_function_ = here.barrier_function(mu_);
  violation_ = std::max(kNearlyFeasible, here.constraints.norm());
  largest_violation_ =
      kViolationGrowth *
      std::max({kSmallViolation, kSmallShare * promise.largest_term, max_norm(here.constraints)});
  return unpenalised + penalties_.cwiseProduct(here.constraints).dot(promise.change);
}

double AugmentedLagrangian::merit(const Point& point, double length) const {
  const Vector& c = point.constraints;
  return point.barrier_function(mu_) + c.dot(penalties_.cwiseProduct(c) / 2 - *multipliers_ -
                                             std::min(length, 1.0) * *multiplier_step_);
}

bool AugmentedLagrangian::gains_by_reset(Index row, double residual, double length,
                                         double barrier_gain) const {
  const double multiplier = (*multipliers_)[row] + std::min(length, 1.0) * (*multiplier_step_)[row];
  return mu_ * barrier_gain + residual * (penalties_[row] * residual / 2 - multiplier) >= 0 ||
         residual > largest_violation_;
}

bool AugmentedLagrangian::strays(const Point& trial) const {
  return max_norm(trial.constraints) > largest_violation_;
}

bool AugmentedLagrangian::accepts(const Point& trial, double length, double decrease) const {
  if (trial.barrier_function(mu_) > barrier_function_ && trial.constraints.norm() > violation_)
    return false;
  return falls(trial, merit(trial, length), reference_, decrease) && !strays(trial);
}

}  // namespace nadir
