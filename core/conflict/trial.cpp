#include "core/conflict/trial.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/local_solver.hpp"
#include "core/path/progress.hpp"
#include "core/tally.hpp"

namespace nadir {
namespace {

/// Without its other rows and bounds, a problem has flat directions and minima at infinity. So each
/// round adds pull / 2 * |x - the last x|^2 to the violation, as in the proximal point method.
constexpr std::array kPulls{1e-3, 1e-6, 1e-9, 1e-12};
/// The violation is least once a round after the first lowers it by less than this share.
constexpr double kSettledShare = 1e-3;
/// A violation is real from this many times the tolerance on.
constexpr double kClearlyViolated = 10;
constexpr int kMostWastedIterations = 1000;

// For violations that still fall as the pull fades, so that a variable runs away. Their limit is
// estimated by Aitken's formula.
Holding judge_trend(std::span<const double> violations) {
  const double last = violations.back();
  const double fall = violations.rbegin()[1] - last;
  const double fall_before = violations.rbegin()[2] - violations.rbegin()[1];
  if (!(fall < fall_before)) return Holding::unknown;
  const double limit = last - fall * fall / (fall_before - fall);
  return limit > last / 10 ? Holding::in_conflict : Holding::together;
}

}  // namespace

PartTrial::PartTrial(UserProblem& whole, std::span<const double> units, const Options& options)
    : deadline(options.time_limit), whole_(whole), options_(options), own_variables_(units.size()) {
  std::ranges::copy(units, whole.variable_units.begin());
  deadlock_.x = whole.x;
  deadlock_.variable_units = whole.variable_units.cwiseMax(whole.x.cwiseAbs());
  deadlock_.multipliers = {Vector::Zero(whole.shape.constraints), Vector::Zero(whole.x.size())};
  choose_row_units();
}

// The largest change of a row as one variable moves by its unit, or else the row's violation.
void PartTrial::choose_row_units() {
  whole_.find_values();
  whole_.find_derivatives();
  Vector& units = deadlock_.row_units = Vector::Zero(whole_.shape.constraints);
  const auto cover = [&](int row, double size) {
    if (std::isfinite(size)) units[row] = std::max(units[row], std::abs(size));
  };
  for (Index k = 0; const auto [row, column] : whole_.jacobian_entries())
    cover(row, whole_.jacobian[k++] * deadlock_.variable_units[column]);
  for (int i = 0; i < whole_.shape.constraints; ++i) {
    cover(i, whole_.constraint_bounds.excess(i, whole_.constraints[i]));
    if (units[i] == 0) units[i] = 1;
  }
}

bool PartTrial::report_progress(const Vector& x) {
  const Iterate shown{.iteration = iterations,
                      .x = {x.data(), own_variables_},
                      .objective = kUnknown,
                      .violation = kUnknown,
                      .stationarity = kUnknown,
                      .lowest_curvature = kUnknown,
                      .elastic = true};
  is_cut_short =
      is_cut_short || deadline.passed() || (options_.callback && !options_.callback(shown));
  return !is_cut_short;
}

bool PartTrial::can_go_on() const {
  return !is_cut_short && wasted_iterations_ < kMostWastedIterations;
}

Holding PartTrial::test(const Part& part) {
  if (!report_progress(deadlock_.x)) return Holding::unknown;
  if (part.own_rows == 0 || (newton_ && newton_->meets(part, options_.tolerance)))
    return Holding::together;
  const int before = iterations;
  const Holding found = minimise_violation(part);
  if (found == Holding::unknown) wasted_iterations_ += iterations - before;
  return found;
}

Holding PartTrial::minimise_violation(const Part& part) {
  PartialProblem problem(whole_, part, deadlock_);
  bool is_met = false;
  // The first trial has no multipliers to start from, and nothing can be learnt without it.
  Options options{.tolerance = options_.tolerance,
                  .max_iterations = newton_ ? kSideIterations : Options{}.max_iterations,
                  .hessian = options_.hessian,
                  .warm_start = newton_.has_value(),
                  .threads = options_.threads};
  options.callback = [&](const Iterate& at) {
    is_met = is_met || problem.largest_violation(at.x) <= options_.tolerance;
    return report_progress(problem.expand(at.x)) && !is_met;
  };
  LocalSolver solver(problem, std::move(options));
  const bool is_linear = problem.shape().linear_constraints;
  Result result;
  std::vector<double> violations;
  for (const double pull : kPulls) {
    problem.pull_towards(result.x, is_linear ? 0 : pull);
    result = solver.solve(
        {result.x, !violations.empty(), result.multipliers, result.bound_multipliers}, deadline);
    iterations += result.iterations;
    if (is_met) return Holding::together;
    if (!report_progress(problem.expand(result.x)) || !is_solved(result.status))
      return Holding::unknown;
    if (problem.largest_violation(result.x) <= kClearlyViolated * options_.tolerance)
      return Holding::together;
    const double violation = problem.sum_of_elastics(result.x);
    if (is_linear ||
        (!violations.empty() && violation >= (1 - kSettledShare) * violations.back())) {
      move_deadlock(part, problem, result);
      return Holding::in_conflict;
    }
    violations.push_back(violation);
  }
  if (!newton_) move_deadlock(part, problem, result);
  return judge_trend(violations);
}

void PartTrial::move_deadlock(const Part& part, PartialProblem& problem, const Result& result) {
  auto& [of_rows, of_bounds] = deadlock_.multipliers;
  of_rows.setZero();
  of_bounds.setZero();
  for (std::size_t i = 0; const int row : part.rows) of_rows[row] = result.multipliers[i++];
  for (std::size_t k = 0; const int j : problem.variables())
    of_bounds[j] = result.bound_multipliers[k++] * deadlock_.variable_units[j];
  deadlock_.x = problem.expand(result.x);
  newton_.emplace(whole_, deadlock_, part.rows);
}

}  // namespace nadir
