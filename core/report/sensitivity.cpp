#include "core/report/sensitivity.hpp"

#include <stdexcept>

namespace nadir {
namespace {

/// The rates of change of the Lagrangian's gradient and of the constraints, in the user's units.
struct Rates {
  Vector gradient, constraints;

  /// Adds what a move of x by `dx` causes. `hessian` has the values of the user's pattern.
  void add_move(UserProblem& user, const Vector& hessian, const Vector& dx) {
    for (Index k = 0; const auto [row, column] : user.hessian_entries()) {
      const double value = hessian[k++];
      if (dx[column] != 0) gradient[row] += value * dx[column];
      if (dx[row] != 0 && row != column) gradient[column] += value * dx[row];
    }
    for (Index k = 0; const auto [row, column] : user.jacobian_entries()) {
      const double value = user.jacobian[k++];
      if (dx[column] != 0) constraints[row] += value * dx[column];
    }
  }
};

// Whether the variable is fixed, or rests on one of its bounds.
std::vector<bool> resting_variables(const StandardForm& form, const State& state) {
  std::vector<bool> resting(form.user.shape.variables, true);
  for (const int j : form.user_variables) resting[j] = false;
  for (Index k = 0; k < state.z.size(); ++k)
    if (const int j = state.barrier[k].variable; j < form.curved && state.is_active(k))
      resting[form.user_variables[j]] = true;
  return resting;
}

}  // namespace

// Differentiating the first-order conditions gives the Newton system again, with the rates of the
// Lagrangian's gradient and of the constraints on the right (Fiacco, 1976).
Sensitivity find_sensitivity(Phases& phases, std::span<const BoundRows::Row> holding,
                             const TightRows& tight, int parameter) {
  StandardForm& form = phases.form;
  UserProblem& user = form.user;
  const State& state = phases.main.state;
  LocalModel& model = phases.main.model;
  if (!model.parts.shows_inertia)
    throw std::logic_error(
        "a sensitivity needs the factors of the true Hessian: use hessian=exact or differences, "
        "with a method other than cg and filter");
  if (!model.factorise_if_definite({}))
    throw std::logic_error("the solution is not an isolated minimum, so it has no derivative");
  form.move_user_to(state.point.x);
  Vector weights;
  form.find_user_multipliers(-state.y, weights);
  Rates rates{Vector::Zero(user.shape.variables), Vector::Zero(user.shape.constraints)};
  user.problem.parameter_rates(parameter, as_span(user.x), as_span(weights),
                               as_span(rates.gradient), as_span(rates.constraints));

  // A variable that rests on a row which became its bound moves with that row.
  Vector with_rows = Vector::Zero(user.shape.variables);
  Vector hessian;
  const std::vector<bool> resting = resting_variables(form, state);
  for (const BoundRows::Row& row : holding)
    if (resting[row.variable]) with_rows[row.variable] = -rates.constraints[row.row] / row.slope;
  if (!holding.empty()) {
    user.find_derivatives();
    user.find_hessian(1, weights, false, hessian);
    rates.add_move(user, hessian, with_rows);
  }

  tight.check_rates(rates.constraints);

  Vector a = Vector::Zero(form.variables());
  a.head(form.curved) =
      -rates.gradient(form.user_variables).cwiseProduct(form.units.variables) / form.signed_unit();
  const Vector b = -rates.constraints(form.user_rows).cwiseQuotient(form.units.rows);
  Vector dx(a.size());
  Vector dy(b.size());
  model.parts.newton->solve(a, b, dx, dy, Accuracy::assured);
  Vector free_move = Vector::Zero(user.shape.variables);
  free_move(form.user_variables) = dx.head(form.curved).cwiseProduct(form.units.variables);
  Vector multipliers;
  form.find_user_multipliers(dy, multipliers);

  // Such a row's multiplier takes up what is left in its variable's entry of the gradient.
  if (!holding.empty()) {
    rates.add_move(user, hessian, free_move);
    for (Index k = 0; const auto [row, column] : user.jacobian_entries()) {
      const double value = user.jacobian[k++];
      if (multipliers[row] != 0) rates.gradient[column] -= value * multipliers[row];
    }
    for (const BoundRows::Row& row : holding)
      if (resting[row.variable]) multipliers[row.row] = rates.gradient[row.variable] / row.slope;
  }
  tight.give_rates(-weights, multipliers);
  free_move += with_rows;
  return {{free_move.begin(), free_move.end()},
          {multipliers.begin(), multipliers.end()},
          user.shape.owner,
          user.shape.lifetime};
}

}  // namespace nadir
