#include "core/verdict/violation.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {

bool Rows::measure(UserProblem& user, const Vector& x, const Vector& units) {
  const Index count = user.shape.constraints;
  const Bounds& bounds = user.stated_bounds;
  user.x = x;
  user.find_values();
  excess = terms_ = slopes_ = bounds_ = Vector::Zero(count);
  largest_relative = kUnknown;
  for (Index i = 0; i < count; ++i) {
    if (bounds.is_free(i)) continue;
    excess[i] =
        std::isfinite(user.constraints[i]) ? bounds.excess(i, user.constraints[i]) : kUnknown;
    bounds_[i] = std::abs(bounds.nearer(i, user.constraints[i]));
  }
  if (!std::isfinite(user.objective) || !all_finite(excess)) return false;
  largest_relative = 0;
  if (count == 0) return true;

  user.find_derivatives();
  for (Index k = 0; const auto [row, column] : user.jacobian_entries()) {
    const double derivative = std::abs(user.jacobian[k++]);
    if (!std::isfinite(derivative)) continue;  // as of sqrt(x), where x is fixed at 0
    terms_[row] += derivative * std::abs(x[column]);
    slopes_[row] = std::max(slopes_[row], derivative * std::min(1.0, units[column]));
  }
  for (Index i = 0; i < count; ++i) largest_relative = std::max(largest_relative, relative(i));
  return true;
}

}  // namespace nadir
