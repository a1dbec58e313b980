// The cheapest path past a round hill. The straight start, over the top, is a saddle point.
#pragma once

#include <array>
#include <nadir/nadir.hpp>
#include <vector>

namespace nadir::examples {

inline constexpr double kHillWidth = 0.6;

struct Path {
  /// From (-2, 0) to (2, 0). The cost is the energy of the motion, plus the height on the way.
  Path() {
    constexpr int kLegs = 40;
    constexpr double kHillHeight = 40;
    Expression cost;
    for (int k = 0; k <= kLegs; ++k) {
      const double straight = -2 + 4.0 * k / kLegs;
      const Variable x = model.variable({.start = straight});
      const Variable y = model.variable();
      if (k == 0 || k == kLegs) {
        model.set_bounds(x, straight, straight);
        model.set_bounds(y, 0, 0);
      }
      if (k > 0) cost += kLegs * (pow(x - points.back()[0], 2) + pow(y - points.back()[1], 2));
      cost += kHillHeight / kLegs * exp(-(x * x + y * y) / (kHillWidth * kHillWidth));
      points.push_back({x, y});
    }
    model.minimize(cost);
  }

  Model model;
  std::vector<std::array<Variable, 2>> points;
};

}  // namespace nadir::examples
