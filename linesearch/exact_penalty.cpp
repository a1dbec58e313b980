#include "linesearch/exact_penalty.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// The share of the predicted fall of the merit that must come from the violation.
constexpr double kViolationShare = 0.1;
/// A penalty this many times larger than the multipliers call for is halved.
constexpr double kExcessivePenalty = 10;

}  // namespace

double ExactPenalty::begin(const Point& here, const Promise& promise) {
  mu_ = promise.mu;
  const double reduction = here.constraints.norm() - (here.constraints + promise.change).norm();
  const double model = promise.slope + std::max(0.0, promise.curvature) / 2;
  const double needed = reduction > 0 ? model / ((1 - kViolationShare) * reduction) : 0;
  if (penalty_ > kExcessivePenalty * std::max({needed, promise.multipliers.norm(), kFirstPenalty}))
    penalty_ /= 2;
  if (penalty_ < needed) penalty_ = needed + 1;
  reference_ = merit(here, 0);
  return promise.slope - penalty_ * reduction;
}

double ExactPenalty::merit(const Point& point, double /*length*/) const {
  return point.barrier_function(mu_) + penalty_ * point.constraints.norm();
}

bool ExactPenalty::accepts(const Point& trial, double length, double decrease) const {
  return falls(trial, merit(trial, length), reference_, decrease);
}

}  // namespace nadir
