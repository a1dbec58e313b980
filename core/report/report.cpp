#include "core/report/report.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace nadir {
namespace {

std::vector<double> to_list(const Vector& vector) { return {vector.begin(), vector.end()}; }

std::vector<double> user_multipliers(const StandardForm& form, const Vector& y) {
  std::vector<double> multipliers(form.user.shape.constraints);
  for (Index i = 0; i < y.size(); ++i)
    multipliers[form.user_rows[i]] = y[i] * form.row_scales[i] / form.objective_scale;
  return multipliers;
}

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
  phases.work.setZero();
  phases.main.state.add_bound_multipliers(1 / form.objective_scale, phases.work);
  for (Index j = 0; j < form.curved; ++j)
    result.bound_multipliers[form.user_variables[j]] = phases.work[j] * form.variable_scales[j];
}

void report_violations(const Phases& phases, const Options& options, Result& result) {
  const StandardForm& form = phases.form;
  const State& state = phases.main.state;
  result.violation = user_violation(form, state.point, state.jacobian).relative;
  const double tolerance = kUserToleranceFactor * options.tolerance;
  for (Index i = 0; i < form.constraints(); ++i) {
    const int row = form.user_rows[i];
    const double excess = form.user.constraint_bounds.excess(row, result.constraints[row]);
    if (std::abs(excess) > tolerance &&
        std::abs(excess) > tolerance * row_size(form, i, state.point, state.jacobian))
      result.violated.push_back({row, excess});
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
  HessianSource& hessian = main.model.hessian;
  result.stationarity = user_stationarity(
      form, main.state, converged && hessian.is_explicit() ? &hessian.model().matrix : nullptr,
      phases.work);
  result.second_order_checked = converged && !std::isnan(main.model.curvature);
  if (!result.second_order_checked) return;
  result.lowest_curvature = main.model.curvature / form.objective_unit();
  if (std::isfinite(result.lowest_curvature) && options.scaling == Scaling::user)
    result.lowest_curvature /=
        main.model.direction.head(form.curved).cwiseQuotient(form.variable_scales).squaredNorm();
}

// Differentiating the barrier problem's conditions gives the Newton system again, with the rates of
// the Lagrangian's gradient and of the constraints on the right (Fiacco, 1976).
Sensitivity find_sensitivity(Phases& phases, int parameter) {
  const StandardForm& form = phases.form;
  const LocalModel& model = phases.main.model;
  if (!model.parts.shows_inertia)
    throw std::logic_error(
        "a sensitivity needs the factors of the true Hessian: use hessian=exact or differences, "
        "with a method other than cg and filter");
  if (model.factors != Factors::definite)
    throw std::logic_error("the solution is not an isolated minimum, so it has no derivative");
  UserProblem& user = form.user;
  std::vector<double> weights = user_multipliers(form, phases.main.state.y);
  for (double& weight : weights) weight = -weight;
  std::vector<double> gradient_rates(user.shape.variables);
  std::vector<double> constraint_rates(user.shape.constraints);
  user.problem.parameter_rates(parameter, as_span(user.x), weights, gradient_rates,
                               constraint_rates);

  Vector a = Vector::Zero(form.variables());
  Vector b(form.constraints());
  for (Index j = 0; j < form.curved; ++j)
    a[j] = -form.objective_scale * gradient_rates[form.user_variables[j]] / form.variable_scales[j];
  for (Index i = 0; i < b.size(); ++i)
    b[i] = -form.row_scales[i] * constraint_rates[form.user_rows[i]];
  Vector dx(a.size());
  Vector dy(b.size());
  model.parts.newton->solve(a, b, dx, dy, Accuracy::assured);

  Sensitivity sensitivity{std::vector<double>(user.shape.variables), user_multipliers(form, dy),
                          user.shape.owner};
  for (Index j = 0; j < form.curved; ++j)
    sensitivity.x[form.user_variables[j]] = dx[j] / form.variable_scales[j];
  return sensitivity;
}

}  // namespace nadir
