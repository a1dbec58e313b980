#include "core/report/report.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

std::vector<double> to_list(const Vector& vector) { return {vector.begin(), vector.end()}; }

void report_multipliers(Phases& phases, Result& result) {
  const StandardForm& form = phases.form;
  UserProblem& user = form.user;
  result.multipliers = user_multipliers(form, phases.main.state.y);
  // A fixed variable's multiplier is whatever the others leave of the gradient.
  if (form.curved < user.shape.variables) {
    user.find_derivatives();
    result.bound_multipliers = to_list(user.gradient);
    for (Index k = 0; const auto [row, column] : user.jacobian_entries()) {
      const double value = user.jacobian[k++];
      if (result.multipliers[row] != 0)
        result.bound_multipliers[column] -= value * result.multipliers[row];
    }
  }
  Vector signed_z = Vector::Zero(form.variables());
  phases.main.state.add_bound_multipliers(form.signed_unit(), signed_z);
  for (Index j = 0; j < form.curved; ++j)
    result.bound_multipliers[form.user_variables[j]] = signed_z[j] / form.units.variables[j];
}

void report_violations(const Phases& phases, const Options& options, Result& result) {
  const StandardForm& form = phases.form;
  const State& state = phases.main.state;
  result.violation = measure_violation(form, state.point, state.jacobian).relative;
  for (Index i = 0; i < form.constraints() && result.violation > options.tolerance; ++i) {
    const int row = form.user_rows[i];
    if (relative_violation(form, i, state.point, state.jacobian) > options.tolerance)
      result.violated.push_back(
          {row, form.user.constraint_bounds.excess(row, result.constraints[row])});
  }
  std::ranges::stable_sort(result.violated, std::greater{},
                           [](const Violation& entry) { return std::abs(entry.amount); });
}

}  // namespace

std::vector<double> user_multipliers(const StandardForm& form, const Vector& y) {
  std::vector<double> multipliers(form.user.shape.constraints);
  for (Index i = 0; i < y.size(); ++i)
    if (y[i] != 0) multipliers[form.user_rows[i]] = y[i] * form.signed_unit() / form.units.rows[i];
  return multipliers;
}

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
