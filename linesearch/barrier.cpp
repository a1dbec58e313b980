#include "linesearch/barrier.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// Side::damping of a variable with one bound (Waechter and Biegler, 2006, section 3.7).
constexpr float kDamping = 1e-5F;

}  // namespace

void Barrier::set_bounds(const Vector& lower, const Vector& upper) {
  sides_.clear();
  sides_.reserve((lower.array() > -kInfinity).count() + (upper.array() < kInfinity).count());
  for (int j = 0; j < lower.size(); ++j) {
    const bool below = lower[j] > -kInfinity;
    const bool above = upper[j] < kInfinity;
    if (below) sides_.push_back({j, above ? 0 : kDamping, 1, lower[j]});
    if (above) sides_.push_back({j, below ? 0 : kDamping, -1, upper[j]});
  }
}

// Gaps are multiplied while their product stays in range, which saves most of the logarithms.
double Barrier::value(const Vector& x) const {
  double sum = 0;
  double product = 1;
  for (const Side& side : sides_) {
    const double gap = side.gap(x);
    if (!(gap > 0)) return kInfinity;
    sum += side.damping * gap;
    product *= gap;
    if (product > kTiny && product < 1 / kTiny) continue;
    sum -= std::log(product);
    product = 1;
  }
  return sum - std::log(product);
}

double Barrier::slope(const Vector& x, const Vector& step, double length) const {
  double sum = 0;
  for (const Side& side : sides_)
    sum += side.rate(step) * (side.damping - 1 / (side.gap(x) + length * side.rate(step)));
  return sum;
}

void Barrier::add_gradient(const Vector& x, double mu, Vector& sum) const {
  for (const Side& side : sides_)
    sum[side.variable] += mu * side.sign * (side.damping - 1 / side.gap(x));
}

double Barrier::boundary(const Vector& x, const Vector& step) const {
  double fastest = 0;
  for (const Side& side : sides_) fastest = std::max(fastest, -side.rate(step) / side.gap(x));
  return 1 / fastest;
}

double Barrier::arc_boundary(const Vector& x, const Vector& step, const Vector& bend,
                             double fraction) const {
  // In u = 1 / a, the largest root of room u^2 + linear u + quadratic = 0.
  double fastest = 0;
  for (const Side& side : sides_) {
    const double room = fraction * side.gap(x);
    const double linear = side.rate(bend);
    const double discriminant = linear * linear - 4 * room * side.rate(step);
    if (discriminant < 0) continue;
    const double root = std::sqrt(discriminant);
    fastest = std::max(fastest, linear > 0 ? -2 * side.rate(step) / (root + linear)
                                           : (root - linear) / (2 * room));
  }
  return 1 / fastest;
}

void Barrier::hold_inside(const Vector& x, double fraction, Vector& trial) const {
  for (const Side& side : sides_) {
    const double least = (1 - fraction) * side.gap(x);
    if (side.gap(trial) > least) continue;
    trial[side.variable] = side.limit + side.sign * least;
    if (side.gap(trial) <= 0) trial[side.variable] = std::nextafter(side.limit, x[side.variable]);
  }
}

double distance_to_zero(const Vector& values, const Vector& step) {
  const double fastest = values.size() == 0 ? 0 : (-step.array() / values.array()).maxCoeff();
  return fastest > 0 ? 1 / fastest : kInfinity;
}

}  // namespace nadir
