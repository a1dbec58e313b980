#include "core/verdict/resolution.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>

#include "core/verdict/witness.hpp"

namespace nadir {
namespace {

/// A move of this share changes a smooth objective by far less than its rounding.
constexpr double kShortMove = 1e-10;
/// Two measures of one rounding agree within this factor.
constexpr double kAgreement = 4;

struct Changes {
  double first = 0, second = 0;
};

double objective_at(UserProblem& user, const Vector& point) {
  user.x = point.cwiseMax(user.variable_bounds.lower).cwiseMin(user.variable_bounds.upper);
  user.find_values();
  return user.objective;
}

// The largest first and second differences along a few seeded moves of up to this share.
Changes largest_changes(UserProblem& user, const Vector& x, double share, int moves) {
  const Bounds& bounds = user.variable_bounds;
  std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): a solve must repeat exactly
  const double here = objective_at(user, x);
  Changes largest;
  Vector move(x.size());
  for (int count = 0; count < moves; ++count) {
    for (Index j = 0; j < x.size(); ++j) {
      move[j] = share * std::min(std::max(std::abs(x[j]), 1.0), bounds.range(j)) *
                std::lerp(-1.0, 1.0, 1.0 * random() / std::minstd_rand::max());
      if (bounds.excess(j, x[j] + 2 * move[j]) != 0) move[j] *= -1;
    }
    const double first = objective_at(user, x + move) - here;
    const double second = objective_at(user, x + 2 * move) - here - 2 * first;
    if (!std::isfinite(second)) continue;
    largest = {std::max(largest.first, std::abs(first)),
               std::max(largest.second, std::abs(second))};
  }
  return largest;
}

// The change over a whole move, by the slope or by the curvature.
double size_by_values(UserProblem& user, const Vector& x) {
  const auto [first, second] = largest_changes(user, x, kClearShare, 2);
  return std::max(first, second / kClearShare) / kClearShare;
}

// The differences of one order over short moves, if they are rounding: true ones would grow with
// the length. A jump would not, so `gain` must also be a tiny share of the size.
std::optional<double> rounding_near(UserProblem& user, const Vector& x, double gain,
                                    double Changes::*order) {
  if (!(gain <= std::sqrt(kEpsilon) * size_by_values(user, x))) return std::nullopt;
  const double far = largest_changes(user, x, kShortMove, 8).*order;
  const double near = largest_changes(user, x, kShortMove / 100, 8).*order;
  return far <= kAgreement * near ? std::optional(far) : std::nullopt;
}

}  // namespace

// Second differences are blind to the slope that a bound or a row holds.
bool is_rounding(UserProblem& user, const Vector& x, double gain) {
  return gain <= kAgreement * rounding_near(user, x, gain, &Changes::second).value_or(0);
}

// A large size makes for lax tests. So it is limited to the largest of three: 1 if the start was
// beside the answer, the objective's value, and a millionth of the size. The tolerance times that
// last is about what the rounding of x does to the gradient.
double size_at_stall(UserProblem& user, const Vector& start, const Vector& x) {
  const double before = objective_at(user, start);
  const double after = objective_at(user, x);
  const double gain = std::abs(before - after);
  // Where every variable is near 0, only a level objective shows that the way was short.
  const bool is_beside = max_norm(x - start) <= kClearShare * max_norm(x) ||
                         rounding_near(user, x, gain, &Changes::first);
  const double size = size_by_values(user, x);
  const double unknown = kClearShare * std::min(kClearShare * size, gain);
  return std::min(size, std::max({is_beside ? 1.0 : 0.0, std::abs(after), unknown}));
}

}  // namespace nadir
