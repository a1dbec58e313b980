#include "core/form/rounded_start.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// A value up to this may be what rounding has left of 0.
constexpr double kRoundedZero = 1e-15;

bool is_unchanged(double before, double after) {
  return std::abs(after - before) <= std::sqrt(kEpsilon) * std::max(1.0, std::abs(before));
}

}  // namespace

void round_start_to_zero(UserProblem& user) {
  const auto is_tiny = [](double value) { return value != 0 && std::abs(value) <= kRoundedZero; };
  if (std::ranges::none_of(user.x, is_tiny)) return;
  const Bounds& bounds = user.variable_bounds;
  const Vector given = user.x;
  user.x = given.cwiseMax(bounds.lower).cwiseMin(bounds.upper);
  user.find_values();
  const double objective = user.objective;
  const Vector constraints = user.constraints;
  std::ranges::replace_if(user.x, is_tiny, 0.0);
  user.x = user.x.cwiseMax(bounds.lower).cwiseMin(bounds.upper);
  user.find_values();
  if (!is_unchanged(objective, user.objective) ||
      !std::ranges::equal(constraints, user.constraints, is_unchanged))
    user.x = given;
}

}  // namespace nadir
