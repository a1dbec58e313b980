// The message and the notes of a Result.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/report/listing.hpp"
#include "core/report/report.hpp"

namespace nadir {
namespace {

/// A variable has run away if it is this large, and not far behind the largest.
constexpr double kRunaway = 1e8;
/// An entry of a direction is named if it is this share of the largest.
constexpr double kNotableShare = 1e-2;

// The notable entries of a vector over the form's variables, largest first.
std::string list_variables(const StandardForm& form, const Vector& scaled) {
  const Vector vector = scaled.head(form.curved);
  const double least = kNotableShare * max_norm(vector);
  std::vector<int> notable;
  for (int j = 0; j < form.curved; ++j)
    if (std::abs(vector[j]) >= least) notable.push_back(j);
  std::ranges::stable_sort(notable, std::greater{}, [&](int j) { return std::abs(vector[j]); });
  return list(notable, [&](int j) {
    return fmt::format("{} = {:.3g}", form.user.problem.variable_name(form.user_variables[j]),
                       vector[j] * form.units.variables[j]);
  });
}

std::string list_violations(const Problem& problem, const Result& result) {
  return list(result.violated, [&](const Violation& violation) {
    return fmt::format("{} is {:.3g} {} its bound", problem.constraint_name(violation.constraint),
                       std::abs(violation.amount), violation.amount < 0 ? "below" : "above");
  });
}

std::string message(const Phases& phases, const Options& options, const Result& result) {
  const StandardForm& form = phases.form;
  switch (result.status) {
    case Status::optimal:
      if (!result.second_order_checked)
        return "the first-order conditions hold; the Hessian is undefined";
      return phases.main.model.has_negative_curvature()
                 ? "the first-order conditions hold, and the negative curvature leads no lower"
                 : "the first- and second-order conditions hold";
    case Status::loosely_optimal:
      return fmt::format("progress stalled with a violation of {:.2g} and a stationarity of {:.2g}",
                         result.violation, result.stationarity);
    case Status::infeasible:
      return "at a local minimum of the violation, " + list_violations(form.user.problem, result);
    case Status::unbounded:
      return fmt::format("the objective is {:.3g} at a feasible point", result.objective);
    case Status::iteration_limit:
      return fmt::format("max_iterations={} was reached; this is the best point seen",
                         options.max_iterations);
    case Status::time_limit:
      return fmt::format("time_limit={} was reached; this is the best point seen",
                         options.time_limit);
    case Status::stopped:
      return "the solve was asked to stop; this is the best point seen";
    case Status::undefined:
      return form.last_undefined() +
             " is not finite at the start, and no point tried nearby is defined";
    default:
      return "no step makes progress; this is the best point seen";
  }
}

}  // namespace

void explain(const Phases& phases, const Options& options, Result& result) {
  const StandardForm& form = phases.form;
  const LocalModel& model = phases.main.model;
  const Problem& problem = form.user.problem;
  result.message = message(phases, options, result);
  if (result.status == Status::undefined) return;

  const bool converged = result.status <= Status::loosely_optimal;
  if (Structure* structure = form.user.structure; structure != nullptr && !converged)
    if (const std::string kink = structure->kink_near(as_span(form.user.x)); !kink.empty())
      result.message += "; it lies at the kink of " + kink;
  if (!result.violated.empty() && result.status != Status::infeasible)
    result.notes.push_back("violated: " + list_violations(problem, result));
  if (const Vector& x = phases.main.state.point.x;
      !converged && max_norm(x.head(form.curved).cwiseProduct(form.units.variables)) > kRunaway)
    result.notes.push_back("variables that run away: " + list_variables(form, x));
  if (const std::vector<int> rows = model.parts.projector().dependent_rows(); !rows.empty())
    result.notes.push_back(
        "constraints whose gradients depend on the others: " +
        list(rows, [&](int i) { return problem.constraint_name(form.user_rows[i]); }));
  if (result.second_order_checked && model.curvature <= model.system.flat)
    result.notes.push_back("the answer may not be unique; a flat direction is " +
                           list_variables(form, model.direction));
  if (!converged || !result.second_order_checked)
    if (const std::string name = form.last_undefined(); !name.empty())
      result.notes.push_back(name + " was not finite at some point tried");
}

}  // namespace nadir
