#include "core/form/differences.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/form/user_problem.hpp"

namespace nadir {
namespace {

/// The cube root of the precision balances the two errors of a second-order difference.
constexpr double kDifferenceStep = 6e-6;

}  // namespace

// The slope at x of the parabola through x and two more points: one on each side, or both on the
// side with more room where a bound is near.
void Differences::take(UserProblem& user) {
  Vector& x = user.x;
  const std::vector<Entry>& entries = user.jacobian_entries();
  std::vector<int> by_column(entries.size());
  std::iota(by_column.begin(), by_column.end(), 0);
  std::ranges::stable_sort(by_column, {}, [&](int k) { return entries[k].column; });
  auto next = by_column.begin();
  Vector shifted(user.shape.constraints);
  Vector column(user.shape.constraints);
  for (int j = 0; j < user.shape.variables; ++j) {
    const double centre = x[j];
    const double below = centre - user.variable_bounds.lower[j];
    const double above = user.variable_bounds.upper[j] - centre;
    const double step =
        std::min(kDifferenceStep * std::max(user.variable_units[j], std::abs(centre)),
                 std::max(below, above) / 4);
    const double first = above >= below ? step : -step;
    const std::array offsets{first, std::min(below, above) > step ? -first : 2 * first};
    user.gradient[j] = 0;
    column.setZero();
    for (int k = 0; k < 2 && !user.variable_bounds.pinned(j); ++k) {
      const double weight = offsets[1 - k] / (offsets[k] * (offsets[1 - k] - offsets[k]));
      double value = 0;
      x[j] = centre + offsets[k];
      user.call_functions(value, shifted);
      user.gradient[j] += weight * (value - user.objective);
      column += weight * (shifted - user.constraints);
    }
    x[j] = centre;
    for (; next != by_column.end() && entries[*next].column == j; ++next)
      user.jacobian[*next] =
          std::exchange(column[entries[*next].row], 0);  // repeated places add up
  }
}

}  // namespace nadir
