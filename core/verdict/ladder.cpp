#include "core/verdict/ladder.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace nadir {
namespace {

// Lengths are relative to the variables' sizes. They are powers of 2, so that one of them takes a
// variable exactly to 0.
constexpr double kFirstRung = 0x1p-10;
constexpr double kLowestRung = 0x1p-100;
/// The ratio of one length to the next. Lengths within this factor of 1 have the ratio 2.
constexpr double kRungFactor = 32;
/// A level walk ends at this many times the ray's span, and one that falls at the second.
constexpr double kLevelReach = 1e3;
constexpr double kFallingReach = 1e30;
/// The edge of a plateau is sought by this many bisections.
constexpr int kEdgeBisections = 16;

class Walk {
 public:
  Walk(Terrain& terrain, const Ray& ray, const Deadline& deadline)
      : terrain_(terrain), ray_(ray), margin_(terrain.margin), deadline_(deadline) {}

  Descent run() {
    double length = kFirstRung;
    double rise = rise_at(length);
    if (rise <= margin_) climb(length, rise);
    while (rise > margin_ && length > kLowestRung && !deadline_.passed()) {
      const double wall = std::exchange(rise, rise_at(length / kRungFactor));
      if (rise <= margin_) seek_edge(length / kRungFactor, length, wall);
      if (rise > margin_ && hides_no_dip(rise, wall)) break;
      length /= kRungFactor;
    }
    return std::move(found_);
  }

 private:
  double rise_at(double length) {
    const double rise = terrain_.probe(ray_, length, point_) - terrain_.base_height;
    found_.is_level = found_.is_level && std::abs(rise) <= margin_;
    if (-rise > std::max(margin_, found_.gain)) {
      found_.gain = -rise;
      found_.length = length;
      found_.point = point_;
    }
    return rise;
  }

  // Fits a s + b s^2 to the rises at s = 1 and s = kRungFactor. Shorter steps can gain nothing if
  // that is a straight line, or a parabola whose dip a^2 / 4b would be too small to count.
  [[nodiscard]] bool hides_no_dip(double near, double far) const {
    const double b = (far - kRungFactor * near) / (kRungFactor * (kRungFactor - 1));
    const double a = near - b;
    const double rounding = kEpsilon * far;  // of a and b
    const bool is_straight = kRungFactor * std::abs(b) <= std::max(margin_, rounding);
    return far < kInfinity &&
           (is_straight || a * a <= std::max(4 * b * margin_, rounding * rounding));
  }

  void climb(double length, double rise) {
    const double reach = kLevelReach * terrain_.span(ray_);
    const double boundary = terrain_.boundary(ray_);
    Vector last_point;
    for (bool falls = true; length < (falls ? kFallingReach : reach) && !deadline_.passed();) {
      const bool is_fine = length >= 1 / kRungFactor && length < kRungFactor;
      double longer = length * (is_fine ? 2 : kRungFactor);
      if (length < boundary) longer = std::min(longer, boundary);
      last_point = point_;
      const double next = rise_at(longer);
      if (point_ == last_point) return;  // the bounds hold it
      if (next > std::min(rise, 0.0) + margin_)
        return seek_edge(is_fine ? length / 2 : length, longer, next);
      falls = next < rise;
      length = longer;
      rise = next;
    }
    found_.is_endless =
        max_norm((point_ - terrain_.base).cwiseQuotient(terrain_.sizes)) > kRungFactor;
  }

  // Between a plateau and a wall there may lie a narrow valley, as in (exp(x) - 2)^2 far left of 0.
  // A wall is a rise that is steeper than the fourth power of the length.
  void seek_edge(double level, double risen, double rise) {
    if (terrain_.follows_rows() || rise <= margin_ * std::pow(risen / level, 4)) return;
    for (int count = 0; count < kEdgeBisections && found_.gain == 0; ++count) {
      const double middle = level * std::pow(risen / level, std::numbers::phi - 1);
      (rise_at(middle) > margin_ ? risen : level) = middle;
    }
  }

  Terrain& terrain_;
  const Ray& ray_;
  double margin_;
  const Deadline& deadline_;
  Vector point_;
  Descent found_;
};

}  // namespace

Descent walk(Terrain& terrain, const Ray& ray, const Deadline& deadline) {
  return Walk(terrain, ray, deadline).run();
}

}  // namespace nadir
