#include "linesearch/augmented_lagrangian.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// Penalties go this far beyond the least that gives descent, so that the violation has a say.
constexpr double kPenaltyMargin = 2;
/// A penalty falls towards this, plus what is needed (Doyle's delta).
constexpr double kRestingPenalty = 1;
constexpr double kViolationGrowth = 10;
/// Smaller violations may grow to kViolationGrowth times this.
constexpr double kSmallViolation = 1;

}  // namespace

AugmentedLagrangian::AugmentedLagrangian(Index constraints)
    : penalties_(Vector::Zero(constraints)) {
  for (Point& point : recent_) point.constraints.resize(constraints);
}

void AugmentedLagrangian::forget() {
  points_ = 0;
  penalties_.setZero();
}

// The penalties of least norm that lower the slope by `excess` are excess * r / r^T r, where
// r_i = -c_i (J dx)_i, which is c_i^2 for a full Newton step.
void AugmentedLagrangian::adapt_penalties(const Point& here, const Promise& promise,
                                          double excess) {
  const auto rates = (-here.constraints.cwiseProduct(promise.change)).cwiseMax(0);
  const double squared_norm = rates.squaredNorm();
  const double factor = excess > 0 && squared_norm > 0 ? kPenaltyMargin * excess / squared_norm : 0;
  for (Index i = 0; i < penalties_.size(); ++i) {
    const double needed = factor * rates[i];
    const double mean = std::sqrt(penalties_[i] * (kRestingPenalty + needed));  // (5.5)
    if (mean <= penalties_[i] / 2) penalties_[i] = mean;
    penalties_[i] = std::max({penalties_[i], needed, 0});
  }
}

double AugmentedLagrangian::begin(const Point& here, const Promise& promise) {
  mu_ = promise.mu;
  multipliers_ = &promise.multipliers;
  multiplier_step_ = &promise.multiplier_step;
  const double unpenalised = promise.slope - promise.multipliers.dot(promise.change) -
                             promise.multiplier_step.dot(here.constraints);
  adapt_penalties(here, promise, unpenalised + std::abs(promise.curvature) / 2);  // (5.4)

  const int memory = kMemory;
  Point& slot = recent_[points_++ % memory];
  slot.objective = here.objective;
  slot.barrier = here.barrier;
  slot.constraints = here.constraints;
  reference_ = -kInfinity;
  for (int k = 0; k < std::min(points_, memory); ++k)
    reference_ = std::max(reference_, merit(recent_[k], 0));
  largest_violation_ = kViolationGrowth * std::max(kSmallViolation, max_norm(here.constraints));
  return unpenalised + penalties_.cwiseProduct(here.constraints).dot(promise.change);
}

double AugmentedLagrangian::merit(const Point& point, double length) const {
  const Vector& c = point.constraints;
  return point.barrier_function(mu_) + c.dot(penalties_.cwiseProduct(c) / 2 - *multipliers_ -
                                             std::min(length, 1.0) * *multiplier_step_);
}

bool AugmentedLagrangian::strays(const Point& trial) const {
  return max_norm(trial.constraints) > largest_violation_;
}

bool AugmentedLagrangian::accepts(const Point& trial, double length, double decrease) const {
  return falls(merit(trial, length), reference_, decrease) && !strays(trial);
}

}  // namespace nadir
