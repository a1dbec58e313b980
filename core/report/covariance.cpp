#include "core/report/covariance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <string>

#include "core/report/fit_summary.hpp"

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

std::optional<FitSummary> summarise(UserProblem& user) {
  if (auto* reader = dynamic_cast<FitReader*>(&user.problem))
    return reader->summarise_fit(as_span(user.x));
  if (user.structure == nullptr || user.structure->squares() == 0) return std::nullopt;
  return FitSummary{user.structure->squares(), 2 * user.structure->sum_of_squares(as_span(user.x)),
                    true};
}

// Empty where nothing was guessed: for a chosen estimator, and for a plain sum of squares.
std::string state_guess(Estimator estimator, bool least_squares,
                        const std::optional<FitSummary>& fit) {
  if (estimator != Estimator::automatic || (least_squares && fit->is_plain)) return {};
  if (least_squares)
    return fmt::format(
        "the objective is read as a fit of {} residuals, by the estimator least_squares",
        fit->residuals);
  std::string text =
      "the objective is no sum of squares, so it is read as a log-likelihood, up to its sign";
  if (fit)
    text += fmt::format(
        "; if it is a fit of {} residuals of unknown size, choose the estimator least_squares",
        fit->residuals);
  return text;
}

}  // namespace

// With Z a basis of the null space of the active constraints, the covariance is Z (Z^T H Z)^-1 Z^T
// for a negative log-likelihood with Hessian H. Its columns are solves with the Newton system. For
// a sum of squares S of m terms, H is 2 J^T J as in Gauss and Newton's method, and the covariance
// has the factor 2 S / (m - freedom). FitSummary extends that to other fits.
Covariance find_covariance(Phases& phases, std::span<const int> variables, Estimator estimator) {
  StandardForm& form = phases.form;
  const State& state = phases.main.state;
  LocalModel& model = phases.main.model;
  form.move_user_to(state.point.x);
  const std::optional<FitSummary> fit =
      estimator == Estimator::likelihood ? std::nullopt : summarise(form.user);
  if (estimator == Estimator::least_squares && !fit)
    throw std::invalid_argument(
        "the objective is not a Model's sum of squares, sum of smooth losses of one residual each, "
        "or product r^T W r; the sandwich estimate serves any sum of terms");
  if (!model.parts.shows_inertia)
    return {.message =
                "a covariance needs the factors of the true Hessian: use hessian=exact or "
                "differences, with a method other than cg and filter"};

  double variance = 1;
  const bool least_squares =
      fit && (estimator == Estimator::least_squares || form.user.structure->squares() > 0);
  if (least_squares) {
    const Index freedom = degrees_of_freedom(state);
    if (fit->residuals <= freedom)
      return {.message = fmt::format("{} residuals are too few to estimate a variance beside {} "
                                     "free variables",
                                     fit->residuals, freedom)};
    variance = fit->spread / static_cast<double>(fit->residuals - freedom);
    if (!(variance >= 0 && variance < kInfinity))
      return {.message = "the residuals give no estimate of the data's variance"};
  }
  const bool definite = model.factorise_if_definite({}, least_squares);
  Covariance singular{.message =
                          "the data do not determine the variables: the solution is "
                          "not an isolated minimum"};
  if (!definite) return singular;

  const std::size_t count = variables.size();
  Covariance covariance{true, state_guess(estimator, least_squares, fit),
                        std::vector<double>(count * count), std::vector<double>(count)};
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
