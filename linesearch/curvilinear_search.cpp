#include "linesearch/curvilinear_search.hpp"

#include <algorithm>

#include "linesearch/acceptance.hpp"

namespace nadir {
namespace {

/// The merit must fall by this share of what the arc's parabola promises (Doyle, section 5.3.2).
constexpr double kGamma = 0.1;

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
  const double longest = std::min(kLongestStep, arc.longest);
  while (length < longest) {
    const double longer = std::min(2 * length, longest);
    const double longer_value = merit(longer);
    if (!(longer_value < value)) break;
    length = longer;
    value = longer_value;
  }
  return length;
}

}  // namespace nadir
