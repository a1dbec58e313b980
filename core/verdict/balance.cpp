#include "core/verdict/balance.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {

bool Balance::holds(UserProblem& user, const Claim& claim, const Rows& rows, double share) {
  const double sign = user.shape.maximize ? -1 : 1;
  const Bounds& limits = user.constraint_bounds;
  const Bounds& bounds = user.variable_bounds;
  const auto size = [&](Index j) {
    return std::max(std::abs(claim.x[j]), std::min(1.0, claim.units[j]));
  };
  bool any_rests = false;
  multipliers_ = sign * claim.multipliers.constraints;
  for (Index i = 0; i < multipliers_.size(); ++i) {
    if (limits.pinned(i) || limits.is_free(i)) continue;
    const double value = user.constraints[i];
    const double near = share * rows.size(i).size();
    any_rests = any_rests || limits.distance(i, value) <= near;
    if ((multipliers_[i] > 0 ? value - limits.lower[i] : limits.upper[i] - value) > near)
      multipliers_[i] = 0;
  }
  for (Index j = 0; j < claim.x.size() && !any_rests; ++j)
    any_rests = !bounds.pinned(j) && bounds.distance(j, claim.x[j]) <= share * size(j);
  if (!any_rests) return true;

  user.find_derivatives();
  slopes_ = sign * user.gradient;
  terms_ = slopes_.cwiseAbs();
  for (Index k = 0; const auto [row, column] : user.jacobian_entries()) {
    const double derivative = user.jacobian[k++];
    if (multipliers_[row] == 0) continue;
    slopes_[column] -= multipliers_[row] * derivative;
    terms_[column] += std::abs(multipliers_[row] * derivative);
  }
  for (Index j = 0; j < claim.x.size(); ++j) {
    if (bounds.pinned(j)) continue;
    const double room =
        slopes_[j] > 0 ? claim.x[j] - bounds.lower[j] : bounds.upper[j] - claim.x[j];
    const double gain = std::abs(slopes_[j]) * std::min(room, size(j));
    if (!(gain <= share * std::max(terms_[j] * size(j), share * std::abs(user.objective))))
      return false;
  }
  return true;
}

}  // namespace nadir
