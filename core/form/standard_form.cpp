#include "core/form/standard_form.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace nadir {
namespace {

/// Gradients are scaled down to this size (Waechter and Biegler, 2006, section 3.8).
constexpr double kLargestGradient = 100;
constexpr double kLeastScale = 1e-12;
/// A row with small terms is widened by less, but not by so little that rounding swallows it.
constexpr double kLeastRowUnit = 1e-4;

double power_of_two_below(double value) { return std::ldexp(1.0, std::ilogb(value)); }

double gradient_scale(double largest) {
  if (largest <= kLargestGradient) return 1;
  return power_of_two_below(std::max(kLeastScale, kLargestGradient / largest));
}

bool is_free(const Bounds& bounds, Index k) {
  return bounds.lower[k] == -kInfinity && bounds.upper[k] == kInfinity;
}

template <class Sparse>
void scatter(const Vector& from, const std::vector<int>& slots, Sparse& matrix) {
  values(matrix).setZero();
  for (Index k = 0; k < from.size(); ++k)
    if (slots[k] != kAbsent) matrix.valuePtr()[slots[k]] += from[k];
}

}  // namespace

StandardForm::StandardForm(UserProblem& problem) : user(problem) {
  user_variables.reserve(user.shape.variables);
  user_rows.reserve(user.shape.constraints);
  slacks.reserve(user.shape.constraints);
  for (int j = 0; j < user.shape.variables; ++j)
    if (!user.variable_bounds.pinned(j)) user_variables.push_back(j);
  curved = std::ssize(user_variables);
  auto count = static_cast<int>(curved);
  for (int i = 0; i < user.shape.constraints; ++i) {
    if (is_free(user.constraint_bounds, i)) continue;
    user_rows.push_back(i);
    slacks.push_back(user.constraint_bounds.pinned(i) ? kAbsent : count++);
  }
  bounds.lower.resize(count);
  bounds.upper.resize(count);
  weights_.setZero(user.shape.constraints);
  scale_by_one();
}

bool StandardForm::still_fits() const {
  const StandardForm fresh(user);
  return fresh.user_variables == user_variables && fresh.user_rows == user_rows &&
         fresh.slacks == slacks;
}

void StandardForm::load_bounds(double relaxation) {
  for (Index j = 0; j < user.x.size(); ++j)
    if (user.variable_bounds.pinned(j)) user.x[j] = user.variable_bounds.lower[j];
  for (Index j = 0; j < curved; ++j) {
    bounds.lower[j] = variable_scales[j] * user.variable_bounds.lower[user_variables[j]];
    bounds.upper[j] = variable_scales[j] * user.variable_bounds.upper[user_variables[j]];
  }
  for (Index i = 0; i < constraints(); ++i) {
    if (slacks[i] == kAbsent) continue;
    const double unit = row_units_[i] * std::min(1.0, row_scales[i]);
    const auto widen = [&](double bound, double sign) {
      bound *= row_scales[i];
      return std::isinf(bound) ? bound
                               : bound + sign * relaxation * std::max(unit, std::abs(bound));
    };
    bounds.lower[slacks[i]] = widen(user.constraint_bounds.lower[user_rows[i]], -1);
    bounds.upper[slacks[i]] = widen(user.constraint_bounds.upper[user_rows[i]], 1);
  }
}

void StandardForm::scale_by_one() {
  objective_scale = user.shape.maximize ? -1 : 1;
  variable_scales.setOnes(curved);
  row_scales.setOnes(constraints());
  row_units_.setOnes(constraints());
  variables_scaled_ = false;
}

void StandardForm::scale_as_asked() {
  double objective = 1;
  Vector variable_factors = Vector::Ones(user.shape.variables);
  Vector row_factors = Vector::Ones(user.shape.constraints);
  user.problem.scaling(objective, as_span(variable_factors), as_span(row_factors));
  const auto checked = [](double factor, const auto& name) {
    if (!(factor > 0 && factor < kInfinity))
      throw std::invalid_argument(
          fmt::format("the scaling factor of {} is {}, and must be positive", name(), factor));
    return power_of_two_below(factor);
  };
  scale_by_one();
  objective_scale *= checked(objective, [] { return "the objective"; });
  for (Index k = 0; const int j : user_variables)
    variable_scales[k++] =
        checked(variable_factors[j], [&] { return user.problem.variable_name(j); });
  for (Index k = 0; const int i : user_rows)
    row_scales[k++] = checked(row_factors[i], [&] { return user.problem.constraint_name(i); });
  variables_scaled_ = true;
}

void StandardForm::scale_by_gradients(const Point& point, const Vector& gradient,
                                      const Jacobian& jacobian) {
  objective_scale *= gradient_scale(max_norm(gradient));
  for (Index i = 0; i < constraints(); ++i) {
    double largest = 0;
    for (Jacobian::InnerIterator entry(jacobian, i); entry && entry.col() < curved; ++entry)
      largest = std::max(largest, std::abs(entry.value()));
    const double size =
        std::max(std::abs(user_constraint(i, point)), largest_term(jacobian, i, point.x, curved));
    row_scales[i] *= gradient_scale(largest);
    if (size > 0) row_units_[i] = std::clamp(size, kLeastRowUnit, 1.0);
  }
}

void StandardForm::move_user_to(const Vector& x) {
  for (Index j = 0; j < curved; ++j)
    user.x[user_variables[j]] = variables_scaled_ ? x[j] / variable_scales[j] : x[j];
}

double StandardForm::user_constraint(Index i, const Point& point) const {
  if (slacks[i] != kAbsent) return (point.constraints[i] + point.x[slacks[i]]) / row_scales[i];
  return point.constraints[i] / row_scales[i] + user.constraint_bounds.lower[user_rows[i]];
}

bool StandardForm::evaluate(Point& point) {
  if (!all_finite(point.x)) return false;
  move_user_to(point.x);
  user.find_values();
  point.objective = objective_scale * user.objective;
  for (Index i = 0; i < constraints(); ++i) {
    const double value = user.constraints[user_rows[i]];
    point.constraints[i] =
        slacks[i] == kAbsent ? row_scales[i] * (value - user.constraint_bounds.lower[user_rows[i]])
                             : row_scales[i] * value - point.x[slacks[i]];
    if (std::isfinite(value)) continue;
    undefined_ = {Undefined::Kind::value, user_rows[i]};
    return false;
  }
  if (!std::isfinite(point.objective)) undefined_ = {Undefined::Kind::value};
  return std::isfinite(point.objective);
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

bool StandardForm::differentiate(const Vector& x, Vector& gradient, Jacobian& jacobian) {
  move_user_to(x);
  user.find_derivatives();
  for (Index j = 0; j < curved; ++j)
    gradient[j] = objective_scale * user.gradient[user_variables[j]];
  if (variables_scaled_) gradient.head(curved).array() /= variable_scales.array();
  gradient.tail(gradient.size() - curved).setZero();
  scatter(user.jacobian, jacobian_slots_, jacobian);
  for (Index i = 0; i < constraints(); ++i) {
    for (Jacobian::InnerIterator entry(jacobian, i); entry; ++entry) {
      entry.valueRef() = entry.col() < curved ? row_scales[i] * entry.value() : -1;
      if (variables_scaled_ && entry.col() < curved)
        entry.valueRef() /= variable_scales[entry.col()];
    }
  }
  return (all_finite(gradient) && all_finite(values(jacobian))) ||
         note_undefined_derivative(gradient, jacobian);
}

bool StandardForm::find_weighted_hessian(const Vector& x, double objective_weight, const Vector& y,
                                         SymmetricMatrix& hessian) {
  move_user_to(x);
  for (Index i = 0; i < constraints(); ++i) weights_[user_rows[i]] = -y[i] * row_scales[i];
  user.find_hessian(objective_weight * objective_scale, weights_, hessian_values_);
  scatter(hessian_values_, hessian_slots_, hessian);
  if (!variables_scaled_ && all_finite(values(hessian))) return true;
  for (Index j = 0; j < curved; ++j) {
    for (SymmetricMatrix::InnerIterator entry(hessian, j); entry; ++entry) {
      entry.valueRef() /= variable_scales[j] * variable_scales[entry.row()];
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
  jacobian_slots_ = set_pattern(jacobian, places);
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
  hessian_slots_ = set_pattern(hessian, places);
  hessian_values_.resize(std::ssize(places));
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
