#include "core/report/report.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

void copy_to_list(const Vector& vector, std::vector<double>& list) {
  list.assign(vector.data(), vector.data() + vector.size());
}

// A fixed variable's multiplier is whatever the rows leave of the gradient.
void add_fixed_multipliers(UserProblem& user, Result& result) {
  bool any_fixed = false;
  for (Index j = 0; j < user.x.size(); ++j) any_fixed = any_fixed || user.variable_bounds.pinned(j);
  if (!any_fixed) return;
  user.find_derivatives();
  std::vector<double>& left = result.bound_multipliers;
  const Bounds& bounds = user.variable_bounds;
  for (Index j = 0; j < user.x.size(); ++j)
    if (bounds.pinned(j)) left[j] = user.gradient[j];
  for (Index k = 0; const auto [row, column] : user.jacobian_entries()) {
    const double value = user.jacobian[k++];
    if (bounds.pinned(column) && result.multipliers[row] != 0)
      left[column] -= value * result.multipliers[row];
  }
}

void report_violations(const Rows& rows, const Options& options, Result& result) {
  result.violation = rows.largest_relative;
  // At a minimum of the violation, the barrier leaves a trace on the rows that could be met.
  const double least =
      result.status == Status::infeasible ? kViolationPrecision * result.violation : 0;
  for (int i = 0; i < rows.excess.size() && result.violation > options.tolerance; ++i)
    if (rows.relative(i) > std::max(least, options.tolerance))
      result.violated.push_back({i, rows.excess[i]});
  std::ranges::stable_sort(result.violated, std::greater{},
                           [](const Violation& entry) { return std::abs(entry.amount); });
}

}  // namespace

void report_point(UserProblem& user, const Claim& claim, const Rows& rows, const Options& options,
                  Result& result) {
  user.x = claim.x;
  user.find_values();
  result.objective = user.objective;
  copy_to_list(claim.x, result.x);
  copy_to_list(user.constraints, result.constraints);
  copy_to_list(claim.multipliers.constraints, result.multipliers);
  copy_to_list(claim.multipliers.bounds, result.bound_multipliers);
  if (result.status == Status::undefined) return;

  add_fixed_multipliers(user, result);
  report_violations(rows, options, result);
  result.stationarity = claim.stationarity;
  result.second_order_checked =
      result.status <= Status::loosely_optimal && !std::isnan(claim.curvature);
  if (result.second_order_checked) result.lowest_curvature = claim.curvature;
}

}  // namespace nadir
