#include "core/verdict/far_points.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/verdict/return_to_rows.hpp"

namespace nadir {
namespace {

/// The move is stretched by these factors, each the square of the last times 1e10. From x = 1e20
/// on, the falls of -ln ln x then grow, and those of 1 / ln x shrink. Powers of 2 add no rounding.
constexpr std::array kStretches{0x1p33, 0x1p100, 0x1p233};
/// The first try follows a straight line. The others follow x_j ~ x_lead^p_j, where x_lead has
/// grown most, and hold each variable whose p_j is below this power.
constexpr std::array kLeastPowers{0.0, 0.9, 0.1};

class FarPoints {
 public:
  FarPoints(UserProblem& user, const Vector& near, const Vector& far, const Vector& units,
            const Options& options, const Deadline& deadline)
      : user_(user), near_(near), far_(far), units_(units), options_(options), deadline_(deadline) {
    sizes_ = near.cwiseAbs().cwiseMax(units.cwiseMin(1));
  }

  Descent run() {
    Vector point = far_;
    const double first = height(point);
    if (!(first < kInfinity)) return {};
    for (const double least_power : kLeastPowers) {
      double last = first;
      double last_fall = 0;
      found_.is_endless = std::ranges::all_of(kStretches, [&](double stretch) {
        if (last < kBottomless && last < first) return true;
        stretch_move(stretch, least_power, point);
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
  void stretch_move(double stretch, double least_power, Vector& point) const {
    const double lead = extent(far_);
    for (Index j = 0; j < point.size(); ++j) {
      const double move = far_[j] - near_[j];
      const double power = std::log1p(std::abs(move) / sizes_[j]) / std::log1p(lead);
      point[j] = least_power == 0 ? near_[j] + stretch * move : far_[j];
      if (least_power > 0 && power > least_power)
        point[j] *= std::pow(stretch, std::round(12 * power) / 12);  // halves, thirds and quarters
    }
  }

  // The objective, once the point is feasible. Infinite if it cannot be made so.
  double height(Vector& point) {
    const auto is_met = [this] { return rows_.largest_relative <= options_.tolerance; };
    const bool met = return_to_rows(user_, units_, is_met, deadline_, rows_, point) != kNever;
    const double objective = (user_.shape.maximize ? -1 : 1) * user_.objective;
    const bool has_overflowed = objective == -kInfinity && rows_.excess.isZero(0);
    return met || has_overflowed ? objective : kInfinity;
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
