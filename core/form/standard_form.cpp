#include "core/form/standard_form.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace nadir {

StandardForm::StandardForm(UserProblem& problem) : user(problem) {
  user_variables.reserve(user.shape.variables);
  user_rows.reserve(user.shape.constraints);
  slacks.reserve(user.shape.constraints);
  for (int j = 0; j < user.shape.variables; ++j)
    if (!user.variable_bounds.pinned(j)) user_variables.push_back(j);
  curved = std::ssize(user_variables);
  auto count = static_cast<int>(curved);
  for (int i = 0; i < user.shape.constraints; ++i) {
    if (user.constraint_bounds.is_free(i)) continue;
    user_rows.push_back(i);
    slacks.push_back(user.constraint_bounds.pinned(i) ? kAbsent : count++);
  }
  bounds.lower.resize(count);
  bounds.upper.resize(count);
  weights_ = fixed_terms = Vector::Zero(user.shape.constraints);
  for (int k = 0; curved < user.shape.variables && k < std::ssize(user.jacobian_entries()); ++k)
    if (user.variable_bounds.pinned(user.jacobian_entries()[k].column)) fixed_entries_.push_back(k);
  clear_units();
}

bool StandardForm::still_fits() const {
  Index j = 0;
  for (int k = 0; k < user.shape.variables; ++k)
    if (!user.variable_bounds.pinned(k) && (j == curved || user_variables[j++] != k)) return false;
  Index i = 0;
  for (int k = 0; k < user.shape.constraints; ++k) {
    if (user.constraint_bounds.is_free(k)) continue;
    if (i == constraints() || user_rows[i] != k) return false;
    if ((slacks[i++] == kAbsent) != user.constraint_bounds.pinned(k)) return false;
  }
  return j == curved && i == constraints();
}

void StandardForm::load_bounds() {
  for (Index j = 0; j < user.x.size(); ++j)
    if (user.variable_bounds.pinned(j)) user.x[j] = user.variable_bounds.lower[j];
  for (Index j = 0; j < curved; ++j) {
    const int variable = user_variables[j];
    bounds.lower[j] = user.variable_bounds.lower[variable] / units.variables[j];
    bounds.upper[j] = user.variable_bounds.upper[variable] / units.variables[j];
    user.variable_units[variable] = units.variables[j];
  }
  for (Index i = 0; i < constraints(); ++i) {
    if (slacks[i] == kAbsent) continue;
    bounds.lower[slacks[i]] = user.constraint_bounds.lower[user_rows[i]] / units.rows[i];
    bounds.upper[slacks[i]] = user.constraint_bounds.upper[user_rows[i]] / units.rows[i];
  }
}

void StandardForm::clear_units() {
  units.objective = least_user_objective = 1;
  units.variables = Vector::Ones(curved);
  units.rows = Vector::Ones(constraints());
}

void StandardForm::take_user_units() {
  double objective = 1;
  Vector variable_scales = Vector::Ones(user.shape.variables);
  Vector row_scales = Vector::Ones(user.shape.constraints);
  user.problem.scaling(objective, as_span(variable_scales), as_span(row_scales));
  const auto unit_for = [](double scale, const auto& name) {
    if (!(scale > 0 && scale < kInfinity))
      throw std::invalid_argument(
          fmt::format("the scaling factor of {} is {}, and must be positive", name(), scale));
    return 1 / power_of_two_below(scale);
  };
  units.objective = unit_for(objective, [] { return "the objective"; });
  for (Index k = 0; const int j : user_variables)
    units.variables[k++] =
        unit_for(variable_scales[j], [&] { return user.problem.variable_name(j); });
  for (Index k = 0; const int i : user_rows)
    units.rows[k++] = unit_for(row_scales[i], [&] { return user.problem.constraint_name(i); });
}

void StandardForm::change_units(const Units& factors) {
  units *= factors;
  load_bounds();
}

void StandardForm::move_user_to(const Vector& x) {
  for (Index j = 0; j < curved; ++j) user.x[user_variables[j]] = x[j] * units.variables[j];
}

void StandardForm::take_user_point(Vector& x) const {
  for (Index j = 0; j < curved; ++j) x[j] = user.x[user_variables[j]] / units.variables[j];
}

void StandardForm::find_user_multipliers(const Vector& y, Vector& multipliers) const {
  multipliers = Vector::Zero(user.shape.constraints);
  for (Index i = 0; i < constraints(); ++i)
    if (y[i] != 0) multipliers[user_rows[i]] = y[i] * signed_unit() / units.rows[i];
}

void StandardForm::find_row_distances(const Point& point, Vector& distances) const {
  for (Index i = 0; i < constraints(); ++i) {
    const auto [above, below] = row_gaps(i, point);
    distances[i] = std::min(std::abs(above), std::abs(below));
  }
}

bool StandardForm::evaluate(Point& point) {
  if (!all_finite(point.x)) return false;
  move_user_to(point.x);
  user.find_values();
  point.objective = user.objective / signed_unit();
  for (Index i = 0; i < constraints(); ++i) {
    const double value = user.constraints[user_rows[i]];
    point.constraints[i] =
        slacks[i] == kAbsent ? (value - user.constraint_bounds.lower[user_rows[i]]) / units.rows[i]
                             : value / units.rows[i] - point.x[slacks[i]];
  }
  if (std::isfinite(point.objective) && all_finite(point.constraints)) return true;
  undefined_ = {Undefined::Kind::value};
  for (Index i = constraints() - 1; i >= 0; --i)
    if (!std::isfinite(point.constraints[i])) undefined_.row = user_rows[i];
  return false;
}

bool StandardForm::note_undefined_derivative(const Vector& gradient, const Jacobian& jacobian) {
  for (Index i = 0; i < constraints(); ++i)
    for (Jacobian::InnerIterator entry(jacobian, i); entry; ++entry)
      if (!std::isfinite(entry.value()))
        undefined_ = {Undefined::Kind::first_derivative, user_rows[i], user_variables[entry.col()]};
  for (Index j = 0; j < curved; ++j)
    if (!std::isfinite(gradient[j]))
      undefined_ = {Undefined::Kind::first_derivative, kAbsent, user_variables[j]};
  return false;
}

void StandardForm::find_fixed_terms() {
  fixed_terms.setZero();
  for (const int k : fixed_entries_) {
    const auto [row, column] = user.jacobian_entries()[k];
    const double term = std::abs(user.jacobian[k] * user.x[column]);
    if (std::isfinite(term)) fixed_terms[row] += term;
  }
}

bool StandardForm::differentiate(const Vector& x, Vector& gradient, Jacobian& jacobian) {
  move_user_to(x);
  user.find_derivatives();
  const double objective_scale = 1 / signed_unit();
  for (Index j = 0; j < curved; ++j)
    gradient[j] = objective_scale * units.variables[j] * user.gradient[user_variables[j]];
  gradient.tail(gradient.size() - curved).setZero();
  if (!fixed_entries_.empty()) find_fixed_terms();
  jacobian_gatherer_.fold(user.jacobian);
  const int* starts = jacobian.outerIndexPtr();
  const int* columns = jacobian.innerIndexPtr();
  double* entries = jacobian.valuePtr();
  for (Index i = 0; i < constraints(); ++i) {
    const double row_scale = 1 / units.rows[i];
    int end = starts[i + 1];
    if (slacks[i] != kAbsent) entries[--end] = -1;
    for (int k = starts[i]; k < end; ++k)
      entries[k] =
          row_scale * units.variables[columns[k]] * user.jacobian[jacobian_gatherer_.source(k)];
  }
  return (all_finite(gradient) && all_finite(values(jacobian))) ||
         note_undefined_derivative(gradient, jacobian);
}

bool StandardForm::find_weighted_hessian(const Vector& x, double objective_weight, const Vector& y,
                                         SymmetricMatrix& hessian, bool gauss_newton) {
  move_user_to(x);
  for (Index i = 0; i < constraints(); ++i) weights_[user_rows[i]] = -y[i] / units.rows[i];
  user.find_hessian(objective_weight / signed_unit(), weights_, gauss_newton, hessian_values_);
  hessian_gatherer_.fold(hessian_values_);
  for (Index k = 0; k < hessian.nonZeros(); ++k)
    hessian.valuePtr()[k] = hessian_values_[hessian_gatherer_.source(k)];
  if (units.variables.isOnes(0) && all_finite(values(hessian))) return true;
  for (Index j = 0; j < curved; ++j) {
    for (SymmetricMatrix::InnerIterator entry(hessian, j); entry; ++entry) {
      entry.valueRef() *= units.variables[j] * units.variables[entry.row()];
      if (std::isfinite(entry.value())) continue;
      undefined_ = {Undefined::Kind::second_derivative, kAbsent, user_variables[j]};
      return false;
    }
  }
  return true;
}

std::vector<int> StandardForm::variable_places() const {
  std::vector<int> places(user.shape.variables, kAbsent);
  for (int j = 0; j < curved; ++j) places[user_variables[j]] = j;
  return places;
}

void StandardForm::shape_jacobian(Jacobian& jacobian) {
  const std::vector<int> columns = variable_places();
  std::vector<int> rows(user.shape.constraints, kAbsent);
  for (int i = 0; i < constraints(); ++i) rows[user_rows[i]] = i;
  std::vector<Place> places;
  places.reserve(user.jacobian_entries().size() + constraints());
  for (const auto [row, column] : user.jacobian_entries())
    places.push_back({columns[column] == kAbsent ? kAbsent : rows[row], columns[column]});
  for (int i = 0; i < constraints(); ++i)
    if (slacks[i] != kAbsent) places.push_back({i, slacks[i]});
  jacobian.resize(constraints(), variables());
  const std::vector<int> slots = set_pattern(jacobian, places);
  jacobian_gatherer_ = {slots, jacobian.nonZeros()};
}

void StandardForm::shape_hessian(SymmetricMatrix& hessian) {
  const std::vector<int> columns = variable_places();
  std::vector<Place> places;
  places.reserve(user.hessian_entries().size());
  for (const Entry& entry : user.hessian_entries()) {
    const auto [column, row] = std::minmax(columns[entry.row], columns[entry.column]);
    places.push_back({column, row});  // kAbsent is the least index of all
  }
  hessian.resize(curved, curved);
  const std::vector<int> slots = set_pattern(hessian, places);
  hessian_gatherer_ = {slots, hessian.nonZeros()};
}

std::string StandardForm::last_undefined() const {
  const auto [kind, row, variable] = undefined_;
  if (kind == Undefined::Kind::nothing) return {};
  std::string function =
      row == kAbsent ? "the objective" : "constraint " + user.problem.constraint_name(row);
  if (kind == Undefined::Kind::value) return function;
  const std::string name = user.problem.variable_name(variable);
  if (kind == Undefined::Kind::second_derivative)
    return fmt::format("a second derivative with respect to {}", name);
  return fmt::format("the derivative of {} with respect to {}", function, name);
}

}  // namespace nadir
