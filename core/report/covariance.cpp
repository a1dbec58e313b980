#include "core/report/covariance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace nadir {
namespace {

/// Where the Hessian is singular but for rounding, a variance is this many times what it would be
/// if all the other variables were known.
constexpr double kLargestInflation = 1e13;

/// The variables, less the equations and the active inequalities.
Index degrees_of_freedom(const State& state) {
  return state.form.variables() - state.form.constraints() -
         (state.z.array() > state.gaps.array()).count();
}

}  // namespace

// With Z a basis of the null space of the active constraints, the covariance is Z (Z^T H Z)^-1 Z^T
// for a negative log-likelihood with Hessian H. Its columns are solves with the Newton system. For
// a sum of squares S of m terms, H is 2 J^T J as in Gauss and Newton's method, and the covariance
// has the factor 2 S / (m - freedom).
Covariance find_covariance(Phases& phases, std::span<const int> variables, Estimator estimator) {
  StandardForm& form = phases.form;
  const State& state = phases.main.state;
  LocalModel& model = phases.main.model;
  Structure* structure = form.user.structure;
  const int squares = structure != nullptr ? structure->squares() : 0;
  if (estimator == Estimator::least_squares && squares == 0)
    throw std::invalid_argument("the objective is not a Model's sum of squares");
  if (!model.parts.shows_inertia)
    return {.message =
                "a covariance needs the factors of the true Hessian: use hessian=exact or "
                "differences, with a method other than cg and filter"};

  double variance = 1;
  const bool least_squares = estimator != Estimator::likelihood && squares > 0;
  if (least_squares) {
    const Index freedom = degrees_of_freedom(state);
    if (squares <= freedom)
      return {.message = fmt::format("{} residuals are too few to estimate a variance beside {} "
                                     "free variables",
                                     squares, freedom)};
    form.move_user_to(state.point.x);
    variance = 2 * structure->sum_of_squares(as_span(form.user.x)) /
               static_cast<double>(squares - freedom);
  }
  const bool definite = model.factorise_if_definite({}, least_squares);
  Covariance singular{.message =
                          "the data do not determine the variables: the solution is "
                          "not an isolated minimum"};
  if (!definite) return singular;

  const std::size_t count = variables.size();
  Covariance covariance{true, {}, std::vector<double>(count * count), std::vector<double>(count)};
  const std::vector<int> places = form.variable_places();
  const Vector& units = form.units.variables;
  const Vector zero = Vector::Zero(form.constraints());
  Vector unit_vector(form.variables());
  Vector column(form.variables());
  Vector unused(form.constraints());
  for (std::size_t k = 0; k < count; ++k) {
    const int j = places[variables[k]];
    if (j == kAbsent) continue;  // a fixed variable is known exactly
    unit_vector.setUnit(j);
    model.parts.newton->solve(unit_vector, zero, column, unused, Accuracy::assured);
    if (!(column[j] * model.hessian.matrix()->coeff(j, j) < kLargestInflation)) return singular;
    for (std::size_t l = 0; l < count; ++l)
      if (const int i = places[variables[l]]; i != kAbsent)
        covariance.matrix[k * count + l] =
            variance * units[j] * units[i] * column[i] / form.units.objective;
    covariance.standard_errors[k] = std::sqrt(std::max(0.0, covariance.matrix[k * count + k]));
  }
  return covariance;
}

}  // namespace nadir
