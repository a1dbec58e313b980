#include "core/report/report.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

std::vector<double> to_list(const Vector& vector) { return {vector.begin(), vector.end()}; }

void report_multipliers(Phases& phases, Result& result) {
  const StandardForm& form = phases.form;
  UserProblem& user = form.user;
  UserMultipliers multipliers;
  find_user_multipliers(form, phases.main.state, multipliers);
  auto& [of_rows, of_bounds] = multipliers;
  // A fixed variable's multiplier is whatever the others leave of the gradient.
  if (form.curved < user.shape.variables) {
    user.find_derivatives();
    Vector left = user.gradient;
    for (Index k = 0; const auto [row, column] : user.jacobian_entries()) {
      const double value = user.jacobian[k++];
      if (of_rows[row] != 0) left[column] -= value * of_rows[row];
    }
    for (Index j = 0; j < left.size(); ++j)
      if (user.variable_bounds.pinned(j)) of_bounds[j] = left[j];
  }
  result.multipliers = to_list(of_rows);
  result.bound_multipliers = to_list(of_bounds);
}

void report_violations(const Phases& phases, const Options& options, Result& result) {
  const StandardForm& form = phases.form;
  const State& state = phases.main.state;
  result.violation = measure_violation(form, state.point, state.jacobian).relative;
  // At a minimum of the violation, the barrier leaves a trace on the rows that could be met.
  const double least =
      result.status == Status::infeasible ? kViolationPrecision * result.violation : 0;
  for (Index i = 0; i < form.constraints() && result.violation > options.tolerance; ++i) {
    const int row = form.user_rows[i];
    if (relative_violation(form, i, state.point, state.jacobian) >
        std::max(least, options.tolerance))
      result.violated.push_back(
          {row, form.user.constraint_bounds.excess(row, result.constraints[row])});
  }
  std::ranges::stable_sort(result.violated, std::greater{},
                           [](const Violation& entry) { return std::abs(entry.amount); });
}

}  // namespace

void report_point(Phases& phases, const Options& options, Result& result) {
  StandardForm& form = phases.form;
  Iteration& main = phases.main;
  form.move_user_to(main.state.point.x);
  form.user.find_values();
  result.iterations = phases.monitor.iterations;
  result.objective = form.user.objective;
  result.x = to_list(form.user.x);
  result.constraints = to_list(form.user.constraints);
  if (result.status == Status::undefined) return;

  report_multipliers(phases, result);
  report_violations(phases, options, result);
  const bool converged = result.status <= Status::loosely_optimal;
  const SymmetricMatrix* hessian = converged ? main.model.hessian.matrix() : nullptr;
  result.stationarity =
      measure_stationarity(form, main.state, hessian, objective_size(form, main.state, hessian));
  result.second_order_checked = converged && !std::isnan(main.model.curvature);
  if (!result.second_order_checked) return;
  result.lowest_curvature = main.model.curvature * form.units.objective;
  if (std::isfinite(result.lowest_curvature))
    result.lowest_curvature /=
        main.model.direction.head(form.curved).cwiseProduct(form.units.variables).squaredNorm();
}

}  // namespace nadir
