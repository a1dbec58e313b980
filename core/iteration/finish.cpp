#include "core/iteration/finish.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir {
namespace {

/// An attempt begins anew at most this often, with another active set or with new factors.
constexpr int kMostRounds = 3;
/// One factorisation serves for steps that each shrink to this share of the one before.
constexpr double kContraction = 0.1;
/// Over a step of this length, relative to x or its unit, the Hessian keeps its inertia.
constexpr double kTrustedStep = 1e-5;
/// A step of this length is left untaken.
constexpr double kNegligibleStep = 1e-13;
/// Below this share of the objective's size, a multiplier may be a rounding error of 0.
constexpr double kLeastMultiplier = 1e-10;

}  // namespace

Finish::Finish(State& state, LocalModel& model, Point& spare_point, Direction& step, Vector& work)
    : state_(state), model_(model), interior_(spare_point), step_(step), work_(work) {}

void Finish::observe() { last_ratios_ = state_.z.cwiseQuotient(state_.gaps); }

// Puts x on the held bounds and inside the others, and evaluates there. An idle row has the
// multiplier 0, and a held bound whatever the rows leave of its variable's gradient.
bool Finish::move() {
  Vector& x = state_.point.x;
  const Barrier& sides = state_.barrier;
  Vector& is_held = work_;
  is_held.setZero();
  for (Index k = 0; k < sides.size(); ++k) {
    if (held_[k] || sides[k].gap(x) < 0) x[sides[k].variable] = sides[k].limit;
    if (held_[k]) is_held[sides[k].variable] = 1;
  }
  if (!state_.form.evaluate(state_.point) || !state_.differentiate()) return false;
  for (Index i = 0; i < state_.y.size(); ++i)
    if (const int slack = state_.form.slacks[i]; slack != kAbsent && is_held[slack] == 0)
      state_.y[i] = 0;
  state_.z.setZero();
  state_.find_dual_residual();
  for (Index k = 0; k < sides.size(); ++k) {
    if (held_[k])
      state_.z[k] = sides[k].sign * std::exchange(state_.dual_residual[sides[k].variable], 0);
    else
      state_.gaps[k] = std::max(state_.gaps[k], kEpsilon);
  }
  return true;
}

Index Finish::freedom() const {
  return state_.point.x.size() - state_.y.size() - std::ranges::count(held_, true);
}

// Returns the length of the step, relative to x or its unit.
double Finish::find_step() {
  work_ = -state_.dual_residual;
  violation_ = -state_.point.constraints;
  model_.parts.newton->solve(work_, violation_, step_.x, step_.y, Accuracy::refined);
  return all_finite(step_.x) && all_finite(step_.y) ? state_.relative_length(step_.x) : kInfinity;
}

// The multipliers of the held bounds change by H dx - J^T dy, to first order.
void Finish::take_step() {
  state_.point.x += step_.x;
  state_.y += step_.y;
  model_.system.hessian->multiply(step_.x, work_);
  add_transposed(state_.jacobian, -1, step_.y, work_);
  for (Index k = 0; k < state_.z.size(); ++k)
    if (held_[k]) state_.z[k] += state_.barrier[k].rate(work_);
}

// As a primal-dual active-set method does, this holds each bound that x has crossed, and frees each
// whose multiplier is not clearly positive. Returns whether there was any.
bool Finish::correct_guess() {
  bool changed = false;
  for (Index k = 0; k < state_.z.size(); ++k) {
    const Side& side = state_.barrier[k];
    const double rounding = kNegligibleStep * std::max(1.0, std::abs(side.limit));
    const bool wrong = held_[k] ? state_.z[k] <= kLeastMultiplier * state_.form.least_objective()
                                : side.gap(state_.point.x) < -rounding;
    if (wrong) held_[k] = !held_[k];
    changed = changed || wrong;
  }
  return changed;
}

Finish::Outcome Finish::converge(const Deadline& deadline) {
  // More bounds than degrees of freedom make a degenerate system, whose factors can fill up.
  if (freedom() < 0) return Outcome::failed;
  if (!move() || !model_.factorise_if_definite(deadline)) return Outcome::failed;
  double length = find_step();
  const double first_length = length;
  double last = kInfinity;
  while (length > kNegligibleStep && length < kContraction * last) {
    take_step();
    if (correct_guess()) return Outcome::try_again;
    if (!move()) return Outcome::failed;
    last = std::exchange(length, find_step());
  }
  if (length > kTrustedStep) return Outcome::failed;
  // Short steps that shrink slowly call for new factors. Those that do not are rounding errors.
  if ((length > kNegligibleStep && length < last / 2) || correct_guess()) return Outcome::try_again;
  return first_length <= kTrustedStep || model_.factorise_if_definite(deadline) ? Outcome::solved
                                                                                : Outcome::failed;
}

// On a convex problem the answer lies no higher than the interior point by more than y^T c. One
// that lies much higher was reached by a jump, perhaps onto a plateau.
bool Finish::is_answer(Goal& goal) {
  state_.measure();
  const double rise = 2 * state_.y.cwiseAbs().dot(interior_.constraints.cwiseAbs());
  return goal.is_stationary(state_, model_.hessian.matrix()) &&
         goal.is_settled(state_, step_, Factors::definite) &&
         falls(state_.point, state_.point.objective, interior_.objective + rise,
               -goal.worthwhile_gain());
}

// Factors from a step before may give no direction that keeps the constraints closely enough.
void Finish::find_curvature(const Deadline& deadline) {
  model_.confirm_curvature();
  if (std::isfinite(model_.curvature) || freedom() == 0) return;
  model_.factorise_if_definite(deadline);
  model_.confirm_curvature();
}

bool Finish::attempt(Goal& goal, const Deadline& deadline) {
  interior_ = state_.point;
  interior_y_ = state_.y;
  interior_z_ = state_.z;
  // z / t grows without end at an active bound, and vanishes at another. So a bound is held if
  // z / t would exceed 1 after one more step like the last.
  held_.resize(state_.z.size());
  for (Index k = 0; k < state_.z.size(); ++k) {
    const double ratio = state_.z[k] / state_.gaps[k];
    held_[k] = ratio * ratio > last_ratios_[k];
  }
  Outcome outcome = Outcome::try_again;
  for (int round = 0; round < kMostRounds && outcome == Outcome::try_again; ++round)
    outcome = converge(deadline);
  if (outcome == Outcome::solved && is_answer(goal)) {
    find_curvature(deadline);
    return true;
  }

  state_.point = interior_;
  state_.y = interior_y_;
  state_.z = interior_z_;
  state_.differentiate();
  state_.find_dual_residual();
  state_.measure();
  return false;
}

}  // namespace nadir
