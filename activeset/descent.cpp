#include "activeset/descent.hpp"

#include <cmath>

#include "activeset/gradient_projection.hpp"
#include "activeset/slqp.hpp"

namespace nadir::activeset {
namespace {

// Wolfe's conditions. The objective must fall by the first share of what its slope promises, and a
// step is extended while its end has more than the second share of that slope.
constexpr double kSufficientFall = 1e-4;
constexpr double kStillSteep = 0.9;
/// A step is extended or shortened by this factor, where no parabola says better.
constexpr double kStride = 4;
constexpr int kMostTrials = 12;
/// A parabola shortens a step to no less than this share.
constexpr double kShortestShare = 0.1;
/// The trust region grows if the objective fell by this share of what its slope promised. At the
/// minimum of a parabola the share is one half.
constexpr double kGoodFall = 0.25;
/// The relative error that the objective may have.
constexpr double kValueNoise = 1e-11;
/// After this many faces, a search for negative curvature holds every variable that is on a bound.
constexpr int kMostDegenerateFaces = 4;

}  // namespace

Descent::Descent(Objective& objective, const Box& box, QuadraticModel& model, Guess guess)
    : objective_(objective), box_(box), model_(model) {
  const Planner::Setting setting{box, here_.x, here_.gradient, model};
  if (guess == Guess::projection)
    planner_ = std::make_unique<GradientProjection>(setting);
  else
    planner_ = std::make_unique<Slqp>(setting);
}

bool Descent::evaluate(Sample& sample) {
  sample.value = objective_.value(sample.x);
  return std::isfinite(sample.value) && objective_.gradient(sample.x, sample.gradient);
}

void Descent::accept(Move& move) {
  move.norm = max_norm(trial_.x - here_.x);
  std::swap(here_, trial_);
  model_.move_to(here_.x, here_.gradient);
}

bool Descent::start_at(const Vector& point) {
  trial_.x = box_.project(point);
  if (!evaluate(trial_)) return false;
  std::swap(here_, trial_);
  model_.move_to(here_.x, here_.gradient);
  radius_ = std::max(1.0, here_.x.norm());
  model_.forget(radius_);
  return true;
}

const Vector& Descent::plan() {
  planner_->plan(radius_, trial_.x);
  return step_ = trial_.x - here_.x;
}

// Judges trial_, where `slope` is g^T (trial - x). A change that is lost in the noise of the values
// is measured by the trapezoidal rule on the slopes.
bool Descent::is_acceptable(double slope) {
  trial_.value = objective_.value(trial_.x);
  const double change = trial_.value - here_.value;
  const double enough = kSufficientFall * std::min(slope, 0.0);
  const bool is_noise = std::abs(change) <= kValueNoise * std::abs(here_.value);
  if (!std::isfinite(change) || !(change < enough || is_noise) ||
      !objective_.gradient(trial_.x, trial_.gradient))
    return false;
  return !is_noise || (slope + trial_.gradient.dot(trial_.x - here_.x)) / 2 < enough;
}

// Backtracks from the target, which trial_ holds, by parabolas through the last value.
Move Descent::search() {
  const double slope = here_.gradient.dot(step_);
  Move move{.length = 1, .trials = 1};
  for (; trial_.x != here_.x; ++move.trials) {
    if (is_acceptable(move.length * slope)) return move;
    if (!(slope < 0) || move.trials == kMostTrials) break;
    const double promise = move.length * slope;
    const double share = promise / (2 * (promise - (trial_.value - here_.value)));
    move.length *= share > 0 ? std::clamp(share, kShortestShare, 0.5) : 1 / kStride;
    trial_.x = box_.project(here_.x + move.length * step_);
  }
  return {.trials = move.trials};
}

// Goes on along the projected path while it falls steeply. BFGS needs the slope to have risen.
void Descent::extend(Move& move) {
  const double steep = kStillSteep * std::min(0.0, here_.gradient.dot(step_));
  for (Sample further; move.trials < kMostTrials && trial_.gradient.dot(step_) < steep;) {
    further.x = box_.project(here_.x + kStride * move.length * step_);
    if (!(trial_.gradient.dot(further.x - trial_.x) < move.length * steep)) return;
    ++move.trials;
    if (!evaluate(further) || !(further.value < trial_.value)) return;
    std::swap(trial_, further);
    move.length *= kStride;
  }
}

Move Descent::advance() {
  Move move = search();
  if (move.length == 0) {
    const double last = (trial_.x - here_.x).norm();
    radius_ = kShortestShare * (last > 0 ? std::min(radius_, last) : radius_);
    planner_->learn(0, false);
    model_.forget(radius_);
    return move;
  }
  if (move.length == 1) extend(move);
  const double distance = move.length * step_.norm();
  if (move.length < 1)
    radius_ = distance;
  else if (trial_.value - here_.value <= kGoodFall * here_.gradient.dot(step_))
    radius_ = std::max(radius_, 2 * distance);
  accept(move);
  // A model whose step was that much too short has nothing worth keeping.
  if (move.length > 1 && move.trials == kMostTrials) model_.forget(radius_);
  planner_->learn(move.norm, move.length >= 1);
  return move;
}

// Tries both ways along step_, which has length 1, while the curvature promises enough.
Move Descent::follow_curvature(double curvature, double worthwhile) {
  Move move;
  const double longest = std::max(1.0, here_.x.norm());
  for (double length = longest; length > longest * std::sqrt(kEpsilon); length /= kStride) {
    if (-curvature * length * length / 2 <= worthwhile) break;
    for (const double sign : {1.0, -1.0}) {
      trial_.x = box_.project(here_.x + sign * length * step_);
      if (trial_.x == here_.x) continue;
      ++move.trials;
      trial_.value = objective_.value(trial_.x);
      if (!std::isfinite(trial_.value) || trial_.value >= here_.value - worthwhile ||
          !objective_.gradient(trial_.x, trial_.gradient))
        continue;
      move.length = 1;
      radius_ = length;
      accept(move);
      return move;
    }
  }
  return move;
}

// A bound with no multiplier allows one way only. Deciding whether some allowed direction has
// negative curvature is NP-hard, so the search holds the variables that were in its way, and looks
// again.
Move Descent::leave_saddle(NewtonModel& truth, const Vector& units, double worthwhile,
                           Curvature& found) {
  const Vector& x = here_.x;
  const auto counts = here_.gradient.array().abs() * units.array() > worthwhile;
  Face face;
  box_.find_face(x, step_ = counts.select(here_.gradient, 0), face);
  for (int faces = 1;; ++faces) {
    found = truth.lowest_curvature(face);
    if (!(found.lowest < 0)) {
      found.definite = found.definite && faces == 1;
      return {};
    }
    step_ = found.direction;
    if (const Move move = follow_curvature(found.lowest, worthwhile); move.length > 0) return move;

    const auto blocked = [&](double sign, Index j) {
      return step_[j] != 0 && box_.room_downhill(x, j, -sign * step_[j]) <= 0;
    };
    double excess = 0;  // of the part that is blocked forwards over that blocked backwards
    for (Index j = 0; j < x.size(); ++j)
      excess += step_[j] * step_[j] * (blocked(1, j) ? 1 : blocked(-1, j) ? -1 : 0);
    const double freedom = face.sum();
    for (Index j = 0; j < x.size(); ++j)
      if (faces < kMostDegenerateFaces ? blocked(excess > 0 ? -1 : 1, j) : box_.touches(x, j))
        face[j] = 0;
    if (face.sum() == freedom) return {};
  }
}

}  // namespace nadir::activeset
