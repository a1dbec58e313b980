#include "core/form/bound_rows.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "algebra/sparse.hpp"

namespace nadir {

BoundRows::BoundRows(UserProblem& user, const Shape& own) : user_(user) {
  if (user.shape.derivatives == Derivatives::none) return;
  const std::vector<Entry>& entries = user.jacobian_entries();
  std::vector<int> lengths(user.shape.constraints);
  for (const Entry& entry : entries) ++lengths[entry.row];
  for (int k = 0; k < std::ssize(entries); ++k) {
    if (lengths[entries[k].row] > 1 || entries[k].column >= own.variables ||
        entries[k].row >= own.constraints || !user.is_linear(entries[k].row))
      continue;
    rows_.push_back({entries[k].row, entries[k].column});
    entries_.push_back(k);
  }
}

bool BoundRows::absorb(bool may_fix) {
  if (rows_.empty()) return false;
  Bounds& variables = user_.variable_bounds;
  Bounds& constraints = user_.constraint_bounds;
  // As near to 0 as the bounds allow, so that b does not suffer from the rounding of a x.
  Vector& x = x_ = user_.x;
  for (const Row& row : rows_) x[row.variable] = 0;
  x = x.cwiseMax(variables.lower).cwiseMin(variables.upper);
  user_.find_rows_at(x);

  bool any_fixed = false;
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    auto& [i, j, slope, gives_lower, gives_upper] = rows_[k];
    slope = user_.jacobian[entries_[k]];
    const double offset = user_.constraints[i] - slope * x[j];
    double lower = (constraints.lower[i] - offset) / slope;
    double upper = (constraints.upper[i] - offset) / slope;
    if (slope < 0) std::swap(lower, upper);
    const double room = std::min(upper, variables.upper[j]) - std::max(lower, variables.lower[j]);
    const bool fits = slope != 0 && std::isfinite(offset) && lower < kInfinity &&
                      upper > -kInfinity && (room > 0 || (room == 0 && may_fix));
    any_fixed = any_fixed || (fits && room == 0);
    gives_lower = fits && lower > variables.lower[j];
    gives_upper = fits && upper < variables.upper[j];
    if (!fits) slope = 0;
    if (!fits) continue;
    if (gives_lower) variables.lower[j] = lower;
    if (gives_upper) variables.upper[j] = upper;
    constraints.lower[i] = -kInfinity;
    constraints.upper[i] = kInfinity;
  }
  return any_fixed;
}

// Of several rows that tightened one bound, the last is the tightest.
void BoundRows::give_multipliers(std::span<double> multipliers,
                                 std::span<double> bound_multipliers) {
  const double sign = user_.shape.maximize ? -1 : 1;
  holding_.clear();
  is_held_.assign(rows_.empty() ? 0 : bound_multipliers.size(), false);
  for (auto row = rows_.rbegin(); row != rows_.rend(); ++row) {
    const bool at_lower = sign * bound_multipliers[row->variable] >= 0;
    if (is_held_[row->variable] || !(at_lower ? row->gives_lower : row->gives_upper)) continue;
    is_held_[row->variable] = true;
    multipliers[row->row] = std::exchange(bound_multipliers[row->variable], 0) / row->slope;
    holding_.push_back(*row);
  }
}

void BoundRows::take_multipliers(Vector& multipliers, Vector& bound_multipliers) const {
  for (const Row& row : rows_) bound_multipliers[row.variable] += row.slope * multipliers[row.row];
}

}  // namespace nadir
