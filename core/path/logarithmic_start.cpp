#include "core/path/logarithmic_start.hpp"

#include <algorithm>
#include <cmath>

#include "core/path/phases.hpp"

namespace nadir {
namespace {

/// A problem that is nearly convex needs far fewer iterations than this, or logarithms do not suit.
constexpr int kMostLogarithmicIterations = 100;

void move_to_exponentials(std::span<const double> logs, UserProblem& user) {
  for (Index j = 0; j < user.x.size(); ++j)
    user.x[j] =
        std::clamp(std::exp(logs[j]), user.variable_bounds.lower[j], user.variable_bounds.upper[j]);
}

void convert_multipliers(const Logarithms& logarithms, const Iterate& iterate,
                         const UserProblem& user, UserMultipliers& multipliers) {
  multipliers = {Vector::Zero(user.shape.constraints), Vector::Zero(user.shape.variables)};
  logarithms.convert_multipliers(iterate.x, iterate.multipliers, iterate.bound_multipliers,
                                 as_span(multipliers.constraints), as_span(multipliers.bounds));
}

// The other figures of the iterate stay those of the problem in logarithms.
void show_to_user(Iterate iterate, const Logarithms& logarithms, UserProblem& user,
                  Progress& progress, UserMultipliers& multipliers) {
  move_to_exponentials(iterate.x, user);
  convert_multipliers(logarithms, iterate, user, multipliers);
  Rows rows;
  rows.measure(user, Vector(user.x), user.variable_units);
  iterate.x = as_span(user.x);
  iterate.multipliers = as_span(multipliers.constraints);
  iterate.bound_multipliers = as_span(multipliers.bounds);
  iterate.objective = user.objective;
  iterate.violation = max_norm(rows.excess);
  iterate.relative_violation = rows.largest_relative;
  progress.show(iterate);
}

}  // namespace

bool start_in_logarithms(UserProblem& user, Logarithms& logarithms, const Options& options,
                         Counts& counts, Progress& progress, UserMultipliers& multipliers) {
  const Vector start = user.x;
  const int earlier = progress.iterations;
  Options settings = options;
  settings.max_iterations = std::min(options.max_iterations - earlier, kMostLogarithmicIterations);
  settings.max_violation = settings.max_dual_residual = settings.max_complementarity = kInfinity;
  if (options.callback)
    settings.callback = [&](const Iterate& iterate) {
      progress.iterations = earlier + iterate.iteration;
      show_to_user(iterate, logarithms, user, progress, multipliers);
      return !progress.interruption;
    };
  Problem& problem = logarithms.problem();
  problem.begin_solve();
  UserProblem logs(problem, problem.shape(), counts);
  logs.begin_solve();
  Progress own(settings, counts);
  own.begin_solve(progress.deadline);
  Claim claim;
  Phases phases(logs, settings, counts, own);
  const Task<Belief> run = phases.follow(Origin::cold, nullptr, claim);
  if (run.has_ended())
    run.result();
  else
    phases.show_best(claim);
  progress.iterations = earlier + own.iterations;

  move_to_exponentials(as_span(claim.x), user);
  convert_multipliers(logarithms,
                      {.x = as_span(claim.x),
                       .multipliers = as_span(claim.multipliers.constraints),
                       .bound_multipliers = as_span(claim.multipliers.bounds)},
                      user, multipliers);
  const bool is_useful = (is_minimum(claim.belief) || !progress.may_go_on()) &&
                         all_finite(user.x) && all_finite(multipliers.constraints) &&
                         all_finite(multipliers.bounds);
  if (!is_useful) user.x = start;
  return is_useful;
}

}  // namespace nadir
