#include "core/iteration/finish.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir {
namespace {

constexpr int kMostGuesses = 3;
/// One factorisation serves for steps that each shrink to this share of the one before.
constexpr double kContraction = 0.1;
/// After a longer way than this, the inertia is confirmed by a new factorisation.
constexpr double kTrustedStep = 1e-5;
/// A step of this size, relative to x or its unit, is left untaken.
constexpr double kNegligibleStep = 1e-14;

}  // namespace

Finish::Finish(State& state, LocalModel& model)
    : state_(state),
      model_(model),
      step_{Vector(state.gradient.size()), Vector(state.y.size()), {}} {}

void Finish::observe() { last_ratios_ = state_.z.cwiseQuotient(state_.gaps); }

// Puts x on the held bounds and inside the others, and evaluates there. The multiplier of a held
// bound is whatever the rows leave of its variable's gradient.
bool Finish::move() {
  Vector& x = state_.point.x;
  const Barrier& sides = state_.barrier;
  for (Index k = 0; k < sides.size(); ++k)
    if (held_[k] || sides[k].gap(x) < 0) x[sides[k].variable] = sides[k].limit;
  if (!state_.form.evaluate(state_.point) || !state_.differentiate()) return false;
  residual_.setZero(x.size());
  for (Index k = 0; k < sides.size(); ++k)
    if (held_[k]) residual_[sides[k].variable] = 1;
  for (Index i = 0; i < state_.y.size(); ++i)
    if (const int slack = state_.form.slacks[i]; slack != kAbsent && residual_[slack] == 0)
      state_.y[i] = 0;
  state_.z.setZero();
  state_.find_dual_residual();
  for (Index k = 0; k < sides.size(); ++k) {
    if (!held_[k]) {
      state_.gaps[k] = std::max(state_.gaps[k], kEpsilon);
      continue;
    }
    state_.z[k] = sides[k].sign * std::exchange(state_.dual_residual[sides[k].variable], 0);
  }
  return true;
}

// Returns the length of the step, relative to x or its unit.
double Finish::find_step() {
  residual_ = -state_.dual_residual;
  violation_ = -state_.point.constraints;
  model_.parts.newton->solve(residual_, violation_, step_.x, step_.y, Accuracy::refined);
  const Index curved = state_.form.curved;
  if (!all_finite(step_.x) || !all_finite(step_.y)) return kInfinity;
  return max_norm(
      step_.x.head(curved).cwiseQuotient(state_.point.x.head(curved).cwiseAbs().cwiseMax(1)));
}

// Holds each bound that x has crossed, and frees each whose multiplier has the wrong sign, as in a
// primal-dual active-set method. Returns whether there was any.
bool Finish::correct_guess() {
  bool changed = false;
  for (Index k = 0; k < state_.z.size(); ++k) {
    const Side& side = state_.barrier[k];
    const double slack = kNegligibleStep * std::max(1.0, std::abs(side.limit));
    const bool wrong = held_[k] ? state_.z[k] <= 0 : side.gap(state_.point.x) < -slack;
    if (wrong) held_[k] = !held_[k];
    changed = changed || wrong;
  }
  return changed;
}

Finish::Outcome Finish::solve(Goal& goal, const Deadline& deadline) {
  if (!move()) return Outcome::failed;
  model_.update(deadline);
  model_.factorise(0, false, 0);
  if (model_.factors != Factors::definite || !model_.hessian_defined) return Outcome::failed;
  double length = find_step();
  const double first_length = length;
  for (double last = kInfinity; length < kContraction * last;) {
    state_.point.x += step_.x;
    state_.y += step_.y;
    // The new multipliers of the held bounds, to first order.
    model_.system.hessian->multiply(step_.x, residual_);
    add_transposed(state_.jacobian, -1, step_.y, residual_);
    for (Index k = 0; k < state_.z.size(); ++k)
      if (held_[k]) state_.z[k] += state_.barrier[k].rate(residual_);
    if (correct_guess()) return Outcome::guess_again;
    if (!move()) return Outcome::failed;
    last = std::exchange(length, find_step());
    if (length <= kNegligibleStep) break;
    if (length >= kContraction * last && length > 1e-8) return Outcome::failed;
  }
  if (correct_guess()) return Outcome::guess_again;
  state_.measure();
  if (first_length > kTrustedStep) {
    model_.update(deadline);
    model_.factorise(0, false, 0);
  }
  // On a convex problem no point is higher than the interior one by more than y^T c.
  const double highest = interior_objective_ + state_.y.cwiseAbs().dot(interior_violation_);
  return model_.factors == Factors::definite && length < kInfinity &&
                 goal.is_stationary(state_, model_.hessian.matrix()) &&
                 goal.is_settled(state_, step_, Factors::definite) &&
                 falls(state_.point, state_.point.objective,
                       highest + state_.y.cwiseAbs().dot(interior_violation_),
                       -goal.worthwhile_gain())
             ? Outcome::solved
             : Outcome::failed;
}

bool Finish::attempt(Goal& goal, const Deadline& deadline) {
  interior_.x = state_.point.x;
  interior_.y = state_.y;
  interior_.z = state_.z;
  interior_objective_ = state_.point.objective;
  interior_violation_ = state_.point.constraints.cwiseAbs();
  // z / t grows without end at an active bound, and vanishes at another. One more step like the
  // last decides most cases that the units alone would leave open (El-Bakry, Tapia and Zhang,
  // 1994).
  held_.resize(state_.z.size());
  for (Index k = 0; k < state_.z.size(); ++k) {
    const double ratio = state_.z[k] / state_.gaps[k];
    held_[k] = ratio * (std::pow(ratio / last_ratios_[k], 1)) > 1;
  }
  Outcome outcome = Outcome::guess_again;
  for (int guess = 0; guess < kMostGuesses && outcome == Outcome::guess_again; ++guess)
    outcome = solve(goal, deadline);
  if (outcome == Outcome::solved) return true;

  state_.point.x = interior_.x;
  state_.y = interior_.y;
  state_.z = interior_.z;
  state_.form.evaluate(state_.point);
  state_.differentiate();
  state_.find_dual_residual();
  state_.measure();
  return false;
}

}  // namespace nadir
