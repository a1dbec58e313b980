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

// The entries of a vector that are notable in their variables' units, largest first.
std::string list_variables(const Problem& problem, const Vector& vector, const Vector& units) {
  const Vector scaled = vector.cwiseQuotient(units).cwiseAbs();
  const double least = kNotableShare * max_norm(scaled);
  std::vector<int> notable;
  for (int j = 0; j < scaled.size(); ++j)
    if (scaled[j] >= least) notable.push_back(j);
  std::ranges::stable_sort(notable, std::greater{}, [&](int j) { return scaled[j]; });
  return list(notable, [&](int j) {
    return fmt::format("{} = {:.3g}", problem.variable_name(j), vector[j]);
  });
}

std::string list_violations(const Problem& problem, const Result& result) {
  return list(result.violated, [&](const Violation& violation) {
    return fmt::format("{} is {:.3g} {} its bound", problem.constraint_name(violation.constraint),
                       std::abs(violation.amount), violation.amount < 0 ? "below" : "above");
  });
}

std::string why_stalled(const Verdict& verdict) {
  switch (verdict.objection) {
    case Objection::undefined:
      return "a function is not finite at the point where the steps ended";
    case Objection::violated:
      return "the steps ended at a point that does not meet the constraints";
    case Objection::lower_point:
      return fmt::format(
          "wherever the steps ended, the check found a better feasible point; this is the last, "
          "which is better by {:.3g}",
          verdict.gain);
    case Objection::less_violation:
      return "wherever the steps ended, the check found a less infeasible point; this is the last";
    case Objection::plateau:
      return "the point lies on a plateau, where no move that was tried changes the functions";
    case Objection::levels_off:
      return "the variables run away, but the objective could not be shown to improve without end";
    default:
      return "no step makes progress; this is the best point seen";
  }
}

const char* why_optimal(const Claim& claim, const Result& result) {
  if (!result.second_order_checked)
    return "the first-order conditions hold; the Hessian is undefined";
  return claim.bends_down
             ? "the first-order conditions hold, and the negative curvature leads no lower"
             : "the first- and second-order conditions hold";
}

std::string message(const Problem& problem, const Verdict& verdict, const Options& options,
                    const Result& result) {
  switch (result.status) {
    case Status::loosely_optimal:
      return fmt::format("progress stalled with a violation of {:.2g} and a stationarity of {:.2g}",
                         result.violation, result.stationarity);
    case Status::infeasible:
      return "at a local minimum of the violation, " + list_violations(problem, result);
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
      return "a function is not finite at the start";
    default:
      return why_stalled(verdict);
  }
}

}  // namespace

void explain(UserProblem& user, const Claim& claim, const Verdict& verdict, const Options& options,
             Result& result) {
  const Problem& problem = user.problem;
  if (result.status == Status::optimal)
    result.message = why_optimal(claim, result);  // into the memory that it has
  else
    result.message = message(problem, verdict, options, result);
  if (result.status == Status::undefined) return;

  const bool converged = result.status <= Status::loosely_optimal;
  if (converged && !claim.remark.empty()) result.message += "; " + claim.remark;
  if (Structure* structure = user.structure; structure != nullptr && !converged)
    if (const std::string kink = structure->kink_near(result.x); !kink.empty())
      result.message += "; it lies at the kink of " + kink;
  if (!result.violated.empty() && result.status != Status::infeasible)
    result.notes.push_back("violated: " + list_violations(problem, result));
  if (!converged && max_norm(claim.x) > kRunaway)
    result.notes.push_back("variables that run away: " +
                           list_variables(problem, claim.x, claim.units));
  if (result.second_order_checked && claim.is_flat && !claim.flattest.isZero(0))
    result.notes.push_back("the answer may not be unique; a flat direction is " +
                           list_variables(problem, claim.flattest, claim.units));
}

void explain_path(const Phases& phases, Result& result) {
  const StandardForm& form = phases.form;
  const Problem& problem = form.user.problem;
  const std::string undefined = form.last_undefined();
  if (result.status == Status::undefined) {
    result.message =
        undefined + " is not finite at the start, and no point tried nearby is defined";
    return;
  }
  if (const std::string& kink = phases.monitor.kink;
      result.status > Status::unbounded && !kink.empty() && !result.message.ends_with(kink))
    result.message += "; the steps were held up at the kink of " + kink;
  if (const std::vector<int> rows = phases.main.model.parts.projector().dependent_rows();
      !rows.empty())
    result.notes.push_back(
        "constraints whose gradients depend on the others: " +
        list(rows, [&](int i) { return problem.constraint_name(form.user_rows[i]); }));
  if (!result.second_order_checked && !undefined.empty())
    result.notes.push_back(undefined + " was not finite at some point tried");
}

}  // namespace nadir
