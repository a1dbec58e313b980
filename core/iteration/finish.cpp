#include "core/iteration/finish.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir {
namespace {

/// An attempt has at most this many rounds, each with another active set or with new factors. It
/// ends sooner if a round has not about halved the number of wrong guesses.
constexpr int kMostRounds = 5;
/// Over a step of this length, relative to x or its unit, the Hessian keeps its inertia.
constexpr double kTrustedStep = 1e-5;
/// A step of this length is left untaken.
constexpr double kNegligibleStep = 1e-13;
/// Below this share of the objective's size, a multiplier may be a rounding error of 0.
constexpr double kLeastMultiplier = 1e-10;

}  // namespace

Finish::Finish(State& state, LocalModel& model, Point& spare_point, Direction& step, Vector& work)
    : state_(state), model_(model), interior_(spare_point), step_(step), work_(work) {}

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

Index Finish::freedom() const { return state_.point.x.size() - state_.y.size() - held_.count(); }

// The steps that follow correct the errors of this one, so it needs no refinement.
void Finish::find_step() {
  work_ = -state_.dual_residual;
  violation_ = -state_.point.constraints;
  model_.parts.newton->solve(work_, violation_, step_.x, step_.y, Accuracy::rough);
  length_ =
      all_finite(step_.x) && all_finite(step_.y) ? state_.relative_length(step_.x) : kInfinity;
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
  const double least_multiplier = kLeastMultiplier * state_.form.least_objective();
  corrections_ = 0;
  for (Index k = 0; k < state_.z.size(); ++k) {
    const Side& side = state_.barrier[k];
    const double rounding = kNegligibleStep * std::max(1.0, std::abs(side.limit));
    const bool wrong =
        held_[k] ? state_.z[k] <= least_multiplier : side.gap(state_.point.x) < -rounding;
    if (wrong) held_[k] = !held_[k];
    corrections_ += wrong ? 1 : 0;
  }
  return corrections_ > 0;
}

// The chord method: steps with the present factors, until they are this short or stop shrinking.
Finish::Outcome Finish::take_steps(double shortest) {
  double last = kInfinity;
  while (length_ > shortest && length_ < kContraction * last) {
    take_step();
    if (correct_guess()) return Outcome::try_again;
    if (!move()) return Outcome::failed;
    last = length_;
    find_step();
  }
  if (length_ > kTrustedStep) return Outcome::failed;
  // Short steps that shrink slowly call for new factors. Those that do not are rounding errors.
  const bool slow = length_ > shortest && length_ < last / 2;
  return slow || correct_guess() ? Outcome::try_again : Outcome::solved;
}

// Any factors will do to come near the answer. Only those that are made there prove it a minimum.
Finish::Outcome Finish::converge(const Deadline& deadline, bool inherits_factors) {
  // More bounds than degrees of freedom make a degenerate system, whose factors can fill up.
  if (freedom() < 0 || !move()) return Outcome::failed;
  if (!inherits_factors && !model_.factorise_if_definite(deadline)) return Outcome::failed;
  find_step();
  if (inherits_factors || length_ > kTrustedStep) {
    if (const Outcome outcome = take_steps(kTrustedStep); outcome != Outcome::solved)
      return outcome;
    if (!model_.factorise_if_definite(deadline)) return Outcome::failed;
    find_step();
  }
  return length_ > kTrustedStep ? Outcome::try_again : take_steps(kNegligibleStep);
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

// The factors are from one short step before the answer. If the direction that they give leaves the
// null space of the present J, the curvature comes out infinite, and new factors are needed.
void Finish::find_curvature(const Deadline& deadline) {
  model_.confirm_curvature();
  if (std::isfinite(model_.curvature) || freedom() == 0) return;
  model_.factorise_if_definite(deadline);
  model_.confirm_curvature();
}

// Returns whether the same bounds were held before.
bool Finish::guess_active_set() {
  bool same = held_.size() == state_.z.size();
  held_.resize(state_.z.size());
  for (Index k = 0; k < state_.z.size(); ++k) {
    same = same && held_[k] == state_.is_active(k);
    held_[k] = state_.is_active(k);
  }
  return same;
}

// Leaves the state at the answer, or else as it was.
bool Finish::find_answer(Goal& goal, const Deadline& deadline, bool inherits_factors) {
  interior_ = state_.point;
  interior_y_ = state_.y;
  interior_z_ = state_.z;
  const auto go_back = [&] {
    state_.point = interior_;
    state_.y = interior_y_;
    state_.z = interior_z_;
    state_.differentiate();
  };
  Outcome outcome = inherits_factors ? converge(deadline, true) : Outcome::try_again;
  if (outcome == Outcome::failed) {
    go_back();
    outcome = Outcome::try_again;
  }
  Index allowed = state_.z.size();
  for (int round = 0; round < kMostRounds && outcome == Outcome::try_again; ++round) {
    outcome = converge(deadline, false);
    if (corrections_ > allowed) break;
    allowed = corrections_ / 2 + 1;
  }
  if (outcome == Outcome::solved && is_answer(goal)) return true;
  go_back();
  state_.find_dual_residual();
  state_.measure();
  return false;
}

bool Finish::attempt(Goal& goal, const Deadline& deadline, bool resumes) {
  const bool holds_as_before = guess_active_set();
  if (!find_answer(goal, deadline, resumes && holds_as_before)) return false;
  find_curvature(deadline);
  return true;
}

}  // namespace nadir
