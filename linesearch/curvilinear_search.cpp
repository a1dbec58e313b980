#include "linesearch/curvilinear_search.hpp"

#include <algorithm>

namespace nadir {
namespace {

constexpr double kGamma = 0.1;
/// Enough to take an unbounded objective past its limit in a few iterations.
constexpr int kMostDoublings = 12;

}  // namespace

double curvilinear_search(const Arc& arc, const std::function<double(double)>& merit) {
  double length = std::min(1.0, arc.longest);
  double value = arc.value;
  for (;; length /= 2) {
    if (!(length > arc.shortest)) return 0;
    value = merit(length);
    if (value - arc.value <= kGamma * length * (arc.slope + length * arc.curvature / 2)) break;
  }
  if (length < 1) return length;
  for (int doublings = 0; doublings < kMostDoublings && length < arc.longest; ++doublings) {
    const double longer = std::min(2 * length, arc.longest);
    const double longer_value = merit(longer);
    if (!(longer_value < value)) break;
    length = longer;
    value = longer_value;
  }
  return length;
}

}  // namespace nadir
