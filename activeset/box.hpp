// The bounds on the variables, and the faces of the box that they make.
#pragma once

#include "algebra/vector.hpp"

namespace nadir::activeset {

/// 1 for each variable that is free, and 0 for each that is held on a bound.
using Face = Vector;

struct Box {
  Vector lower, upper;

  /// The point of the box that is nearest to x.
  template <class Expression>
  [[nodiscard]] auto project(const Expression& x) const {
    return x.cwiseMax(lower).cwiseMin(upper);
  }
  [[nodiscard]] bool contains(const Vector& x) const { return project(x) == x; }
  [[nodiscard]] bool touches(const Vector& x, Index j) const {
    return x[j] <= lower[j] || x[j] >= upper[j];
  }
  /// How far variable j can move against this slope.
  [[nodiscard]] double room_downhill(const Vector& x, Index j, double slope) const {
    return slope > 0 ? x[j] - lower[j] : upper[j] - x[j];
  }

  /// Holds each variable that a slope presses against its bound. One with no slope stays free, so
  /// that a long chain of them can leave their bounds in one step.
  void find_face(const Vector& x, const Vector& gradient, Face& face) const {
    // Products of comparisons, since branches on an irregular face are slow.
    const auto is = [](const auto& condition) { return condition.template cast<double>(); };
    const auto can_fall = is(x.array() > lower.array());
    const auto can_rise = is(x.array() < upper.array());
    face = (can_fall * is(gradient.array() >= 0)).max(can_rise * is(gradient.array() <= 0));
  }
};

}  // namespace nadir::activeset
