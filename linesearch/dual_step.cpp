#include "linesearch/dual_step.hpp"

#include <algorithm>

namespace nadir {
namespace {

/// z stays within this factor of mu / t (Waechter and Biegler, 2006, equation (16)).
constexpr double kCentralBand = 1e10;

}  // namespace

double step_bound_multipliers(const Vector& gaps, double mu, double fraction, const Vector& step,
                              Vector& multipliers) {
  const double length = std::min(1.0, fraction * distance_to_zero(multipliers, step));
  const auto central = mu * gaps.cwiseInverse();
  multipliers = (multipliers + length * step)
                    .cwiseMin(kCentralBand * central)
                    .cwiseMax(central / kCentralBand);
  return length;
}

double least_residual_length(const Vector& residual, const Vector& change, double shortest) {
  const double squared_norm = change.squaredNorm();
  if (shortest >= 1 || !(squared_norm > 0)) return std::min(1.0, shortest);
  return std::clamp(residual.dot(change) / squared_norm, shortest, 1.0);
}

}  // namespace nadir
