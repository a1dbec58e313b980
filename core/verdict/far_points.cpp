#include "core/verdict/far_points.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace nadir {
namespace {

/// The move is stretched by these factors, each the square of the last times 1e10. From x = 1e20
/// on, the falls of -ln ln x then grow, and those of 1 / ln x shrink. Powers of 2 add no rounding.
constexpr std::array kStretches{0x1p33, 0x1p100, 0x1p233};
/// No model means an objective below this, so that a runaway need not be followed further.
constexpr double kBottomless = -1e100;
/// A far point is brought back to the rows by at most this many steps of Newton's method.
constexpr int kMostReturns = 8;

class FarPoints {
 public:
  FarPoints(UserProblem& user, const Vector& near, const Vector& far, const Vector& units,
            const Options& options, const Deadline& deadline)
      : user_(user), near_(near), far_(far), units_(units), options_(options), deadline_(deadline) {
    sizes_ = near.cwiseAbs().cwiseMax(units);
  }

  Descent run() {
    Vector point = far_;
    const double first = height(point);
    if (!(first < kInfinity)) return {};
    for (const bool straight : {true, false}) {
      double last = first;
      double last_fall = 0;
      found_.is_endless = std::ranges::all_of(kStretches, [&](double stretch) {
        if (last < kBottomless && last < first) return true;
        stretch_move(stretch, straight, point);
        const double next = height(point);
        if (first - next > found_.gain && std::isfinite(next))
          found_ = {.gain = first - next, .point = point, .is_level = false};
        const double fall = last - next;
        const bool runs = extent(point) >= std::sqrt(stretch) * extent(far_);
        last = next;
        return runs && fall > std::exchange(last_fall, fall);
      });
      if (found_.is_endless) break;
    }
    return std::move(found_);
  }

 private:
  [[nodiscard]] double extent(const Vector& point) const {
    return max_norm((point - near_).cwiseQuotient(sizes_));
  }

  // On a curve such as y = x^2, each variable grows as a power of the one that leads.
  void stretch_move(double stretch, bool straight, Vector& point) const {
    const double lead = extent(far_);
    for (Index j = 0; j < point.size(); ++j) {
      const double move = far_[j] - near_[j];
      const double power = std::log1p(std::abs(move) / sizes_[j]) / std::log1p(lead);
      point[j] = straight ? near_[j] + stretch * move : far_[j];
      if (!straight && power > 1.0 / 8) point[j] *= std::pow(stretch, std::round(12 * power) / 12);
    }
  }

  // The objective, once the point is feasible. Infinite if it cannot be made so.
  double height(Vector& point) {
    const Bounds& bounds = user_.variable_bounds;
    const double sign = user_.shape.maximize ? -1 : 1;
    for (int count = 0; count <= kMostReturns && all_finite(point) && !deadline_.passed();
         ++count) {
      point = point.cwiseMax(bounds.lower).cwiseMin(bounds.upper);
      if (!rows_.measure(user_, point, units_))
        return sign * user_.objective == -kInfinity && rows_.excess.isZero(0) ? -kInfinity
                                                                              : kInfinity;
      if (rows_.largest_relative <= options_.tolerance) return sign * user_.objective;
      Face face(user_, rows_, point.cwiseAbs().cwiseMax(units_), true);
      face.move(-rows_.excess(face.rows()), point);
    }
    return kInfinity;
  }

  UserProblem& user_;
  const Vector &near_, &far_, &units_;
  const Options& options_;
  const Deadline& deadline_;
  Vector sizes_;
  Rows rows_;
  Descent found_;
};

}  // namespace

Descent follow_runaway(UserProblem& user, const Vector& near, const Vector& far,
                       const Vector& units, const Options& options, const Deadline& deadline) {
  return FarPoints(user, near, far, units, options, deadline).run();
}

}  // namespace nadir
