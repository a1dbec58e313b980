#include "core/verdict/checker.hpp"

#include <algorithm>
#include <cfenv>
#include <cmath>
#include <utility>

#include "core/verdict/far_points.hpp"
#include "core/verdict/resolution.hpp"
#include "core/verdict/return_to_rows.hpp"
#include "core/verdict/witness.hpp"

namespace nadir {
namespace {

/// A Newton step is short below this share of its variable, times the curvature. By Kantorovich's
/// theorem a minimum then lies beside the point, unless third derivatives exceed the inverse of it.
constexpr double kShortStep = 1e-4;

Verdict refuted(Objection objection, Descent found = {}) {
  return {Status::stalled, objection, std::move(found.point), found.gain, found.blur};
}

// Whether the objective, or the violation, depends on the variables, although no probe has changed
// it: it has a slope that is lost in its rounding, or a term of it has underflowed. Rows may hold a
// slope in balance.
bool depends_unseen(UserProblem& user, const Claim& claim, bool feasible) {
  if (feasible && user.shape.constraints > 0) return false;
  user.x = claim.x;
  user.find_derivatives();
  for (Index j = 0; j < claim.x.size() && feasible; ++j)
    if (user.gradient[j] != 0 && !user.variable_bounds.pinned(j)) return true;
  // The problem may have kept its values at x, so this is the next number towards 0.
  user.x *= 1 - kEpsilon;
  user.x = user.x.cwiseMax(user.variable_bounds.lower).cwiseMin(user.variable_bounds.upper);
  std::fexcept_t flags{};
  std::fegetexceptflag(&flags, FE_UNDERFLOW);
  std::feclearexcept(FE_UNDERFLOW);
  user.find_values();
  const bool has_underflowed = std::fetestexcept(FE_UNDERFLOW) != 0;
  std::fesetexceptflag(&flags, FE_UNDERFLOW);
  return has_underflowed;
}

// Far out, rounding would excuse any violation. So a runaway must set out from a point that needs
// little of that excuse.
bool is_plainly_feasible(UserProblem& user, const Vector& point, const Vector& units,
                         const Options& options) {
  Rows rows;
  return rows.measure(user, point, units) && rows.largest_relative <= options.tolerance &&
         max_norm(rows.excess.cwiseQuotient(user.constraints.cwiseAbs().cwiseMax(1))) <=
             kClearShare;
}

// Whether f - y^T c - z^T x rises both ways along the flattest direction, at ten times the length
// of a short step. Forward differences give x^3 a positive curvature at 0, and its values do not.
bool rises_both_ways(UserProblem& user, const Claim& claim) {
  if (claim.flattest.size() == 0 || claim.flattest.isZero(0)) return true;
  const auto lagrangian = [&](const Vector& point) {
    user.x = point.cwiseMax(user.variable_bounds.lower).cwiseMin(user.variable_bounds.upper);
    user.find_values();
    return (user.shape.maximize ? -1 : 1) *
           (user.objective - claim.multipliers.constraints.dot(user.constraints) -
            claim.multipliers.bounds.dot(user.x - claim.x));
  };
  const Vector sizes = claim.x.cwiseAbs().cwiseMax(claim.units.cwiseMin(1));
  const Vector step = kClearShare / max_norm(claim.flattest.cwiseQuotient(sizes)) * claim.flattest;
  const double ahead = lagrangian(claim.x + step);
  const double behind = lagrangian(claim.x - step);
  const double here = lagrangian(claim.x);
  return ahead >= here && behind >= here;
}

}  // namespace

bool Checker::is_feasible(double tolerance) const {
  return rows.largest_relative <= tolerance && max_norm(rows.excess) <= options_.max_violation;
}

// The status that the rows allow.
Status Checker::measure_minimum(const Claim& claim) const {
  if (claim.belief == Belief::minimum && is_feasible(options_.tolerance)) return Status::optimal;
  const double loose = std::max(options_.tolerance, options_.loose_tolerance);
  if (is_feasible(loose)) return Status::loosely_optimal;
  // The noise of an equation is a share of its terms, even if that is more than 1.
  bool is_noise = claim.belief == Belief::noisy_root && is_feasible(kInfinity);
  for (Index i = 0; i < rows.excess.size() && is_noise; ++i)
    is_noise = std::abs(rows.excess[i]) <= loose * std::max(1.0, rows.size(i).size());
  return is_noise ? Status::loosely_optimal : Status::stalled;
}

// A variable whose answer is 0 has no value to compare its step with. Its unit will do, if the step
// leaves the objective as it is.
bool Checker::is_strong(UserProblem& user, const Claim& claim) {
  if (!(claim.firmness > kShortStep * kShortStep) || claim.step.size() == 0) return false;
  const double share = kShortStep * std::min(1.0, claim.firmness);
  // An error of the multipliers is one of the curvature too.
  if (claim.stationarity > share) return false;
  bool has_gradient = false;
  for (Index j = 0; j < claim.x.size(); ++j) {
    const double step = std::abs(claim.step[j]);
    if (step <= share * std::abs(claim.x[j])) continue;
    if (!std::exchange(has_gradient, true)) user.find_derivatives();
    if (!(step <= share * std::min(1.0, claim.units[j])) ||
        !(step * std::abs(user.gradient[j]) <= options_.tolerance * std::abs(user.objective)))
      return false;
  }
  return balance_.holds(user, claim, rows, kShortStep) &&
         (!claim.is_estimated || rises_both_ways(user, claim));
}

Verdict Checker::probe(UserProblem& user, const Claim& claim, Status claimed,
                       const Deadline& deadline) {
  const bool feasible =
      claimed == Status::stalled ? is_feasible(options_.tolerance) : claimed != Status::infeasible;
  Descent found = seek_witness(user, claim, rows, !feasible, options_, deadline);
  if (found.gain == 0 && found.is_level && depends_unseen(user, claim, feasible))
    return refuted(Objection::plateau);
  if (found.is_endless && feasible && found.gain > 0 && options_.unbounded_objective < kInfinity &&
      is_plainly_feasible(user, claim.x, claim.units, options_) &&
      follow_runaway(user, claim.x, found.point, claim.units, options_, deadline).is_endless)
    return {Status::unbounded, Objection::none, std::move(found.point), found.gain};
  if (found.gain > 0 && !(feasible && is_rounding(user, claim.x, found.gain)))
    return refuted(feasible ? Objection::lower_point : Objection::less_violation, std::move(found));
  return {deadline.passed() ? Status::time_limit : claimed};
}

// A row whose terms all vanish is measured by its gradient, which cannot tell x^2 <= 1e-18 from
// x^2 <= 0. Where the violation is worth much of the objective, Newton's method can: it ends on the
// first, after several steps, and never on the second. Returns that end, or nothing.
Vector Checker::find_hidden_root(UserProblem& user, const Claim& claim, const Deadline& deadline) {
  const double worth = rows.excess.cwiseAbs().dot(claim.multipliers.constraints.cwiseAbs());
  if (!(worth > kClearShare * std::abs(user.objective))) return {};
  const auto is_met = [this] { return rows.are_met_by_terms(options_.tolerance); };
  Vector point = claim.x;
  if (return_to_rows(user, claim.units, is_met, deadline, rows, point) <= 2) point.resize(0);
  rows.measure(user, claim.x, claim.units);
  return point;
}

// The method has climbed from the earlier point once, and may well do so again. So the witness is
// the lowest point that the probes find from there.
Verdict Checker::go_down_from(UserProblem& user, Claim claim, Descent earlier,
                              const Deadline& deadline) {
  claim.x = earlier.point;
  rows.measure(user, claim.x, claim.units);
  Verdict verdict = probe(user, claim, Status::stalled, deadline);
  if (verdict.gain == 0) return refuted(Objection::lower_point, std::move(earlier));
  verdict.gain += earlier.gain;
  return verdict;
}

Verdict Checker::check_minimum(UserProblem& user, const Claim& claim, const Deadline& deadline) {
  const Status status = measure_minimum(claim);
  if (status == Status::stalled) return refuted(Objection::violated);
  const bool strong = is_strong(user, claim);
  if (claim.earlier.size() > 0) {
    Descent found = compare_earlier(user, claim, rows, options_, deadline);
    if (found.gain > 0 && !is_rounding(user, claim.x, found.gain))
      return go_down_from(user, claim, std::move(found), deadline);
    rows.measure(user, claim.x, claim.units);
  }
  if (strong) return {status};
  // As many equations as variables still leave freedom if some repeat the others.
  if (claim.belief == Belief::noisy_root) {
    user.find_derivatives();
    return user.gradient.isZero(0) ? Verdict{status} : probe(user, claim, status, deadline);
  }
  if (Vector point = find_hidden_root(user, claim, deadline); point.size() > 0)
    return refuted(Objection::violated, {.point = std::move(point)});
  return probe(user, claim, status, deadline);
}

Verdict Checker::check_violation(UserProblem& user, const Claim& claim, const Deadline& deadline) {
  if (is_feasible(options_.tolerance))
    return refuted(Objection::less_violation, {.point = claim.x});
  if (claim.earlier.size() > 0) return refuted(Objection::less_violation, {.point = claim.earlier});
  return probe(user, claim, Status::infeasible, deadline);
}

Verdict Checker::check_runaway(UserProblem& user, const Claim& claim, const Deadline& deadline) {
  if (!is_feasible(options_.tolerance)) return refuted(Objection::violated);
  const double objective = (user.shape.maximize ? -1 : 1) * user.objective;
  if (has_objective_limit(options_) && objective < -options_.unbounded_objective)
    return {Status::unbounded};
  // A violation e that passes for rounding may have lowered the objective by |y|^T |e|.
  const double price = rows.excess.cwiseAbs().dot(claim.multipliers.constraints.cwiseAbs());
  if (price > kClearShare * std::abs(objective))
    return refuted(Objection::violated, {.point = claim.earlier});
  if (claim.earlier.size() == 0 || !is_plainly_feasible(user, claim.earlier, claim.units, options_))
    return refuted(Objection::violated);
  Descent found = follow_runaway(user, claim.earlier, claim.x, claim.units, options_, deadline);
  if (found.is_endless) return {Status::unbounded};
  if (deadline.passed()) return {Status::time_limit};
  found.point = claim.x;
  return refuted(Objection::levels_off, std::move(found));
}

Verdict Checker::check(UserProblem& user, const Claim& claim, const Deadline& deadline) {
  if (!rows.measure(user, claim.x, claim.units)) return refuted(Objection::undefined);
  if (is_minimum(claim.belief)) return check_minimum(user, claim, deadline);
  if (claim.belief == Belief::least_violation) return check_violation(user, claim, deadline);
  if (claim.belief == Belief::runaway) return check_runaway(user, claim, deadline);
  // Far out, rounding may excuse any violation, and a method that has seen no feasible point knows
  // better. Elsewhere a witness is still a way forward.
  if (claim.earlier.size() == 0 && !rows.excess.isZero(0) && is_feasible(options_.tolerance))
    return {};
  return probe(user, claim, Status::stalled, deadline);
}

}  // namespace nadir
