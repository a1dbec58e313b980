#include "core/spread.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

namespace nadir {
namespace {

/// How far a start reaches from the centre. The starts take these in turn.
struct Reach {
  /// A variable moves by up to this many times its size, or is multiplied or divided by up to it.
  double radius;
  /// Multiplying keeps the sign, which suits rates and other parameters of a fit.
  bool multiplies;
};
constexpr std::array kReaches{Reach{2, false}, Reach{10, true}, Reach{10, false}, Reach{100, true}};

/// Bounds further apart than this many sizes of their variable only stand for "no limit".
constexpr double kWidestRange = 1e4;

/// Uniform on [0, 1). The standard's distributions differ from one library to the next.
double draw_share(std::mt19937_64& random) {
  return static_cast<double>(random()) / (static_cast<double>(std::mt19937_64::max()) + 1);
}

}  // namespace

Spread::Spread(const Problem& problem, std::span<const double> centre,
               std::span<const double> units)
    : lower_(units.size(), -infinity),
      upper_(units.size(), infinity),
      centre_(centre.begin(), centre.end()),
      sizes_(units.size()) {
  problem.variable_bounds(lower_, upper_);
  if (centre.empty()) {
    centre_.resize(units.size());
    problem.start(centre_);
  }
  for (std::size_t j = 0; j < units.size(); ++j) {
    centre_[j] = std::clamp(centre_[j], lower_[j], upper_[j]);
    sizes_[j] = std::max(units[j], std::abs(centre_[j]));
  }
}

std::vector<double> Spread::point(int index) const {
  std::mt19937_64 random(index);
  const Reach reach = kReaches[(index - 1) % kReaches.size()];
  std::vector<double> x(centre_.size());
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double share = draw_share(random);
    if (upper_[j] - lower_[j] <= kWidestRange * sizes_[j]) {
      x[j] = std::lerp(lower_[j], upper_[j], share);
      continue;
    }
    const double signed_share = 2 * share - 1;
    x[j] = reach.multiplies && centre_[j] != 0
               ? centre_[j] * std::pow(reach.radius, signed_share)
               : centre_[j] + reach.radius * sizes_[j] * signed_share;
    // A point beyond a bound is mirrored in it, so that the starts do not gather on the bound.
    if (x[j] < lower_[j]) x[j] = 2 * lower_[j] - x[j];
    if (x[j] > upper_[j]) x[j] = 2 * upper_[j] - x[j];
    if (!std::isfinite(x[j])) x[j] = centre_[j];
  }
  return x;
}

}  // namespace nadir
