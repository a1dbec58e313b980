#include "activeset/planner.hpp"

#include <cmath>

namespace nadir::activeset {
namespace {

/// One plan minimises on at most this many faces, each within the last.
constexpr int kMostFaces = 3;
/// A projected search halves its step at most this often.
constexpr int kMostHalvings = 10;

}  // namespace

Planner::Parabola Planner::parabola_to(const Vector& point) {
  step_ = point - at_.x;
  return {at_.gradient.dot(step_), at_.model.curvature(step_), step_.norm()};
}

// The least t > 0 at which target + t (goal - target) meets a bound, rounded up so that it does.
double Planner::first_bend(const Vector& target) const {
  double length = 1;
  for (Index j = 0; j < target.size(); ++j) {
    const double rate = goal_[j] - target[j];
    const double room = at_.box.room_downhill(target, j, -rate);
    if (room > 0 && room < length * std::abs(rate)) length = room / std::abs(rate);
  }
  return (1 + 4 * kEpsilon) * length;
}

// Tries P(target + t (goal - target)) for t = 1, 1/2, 1/4, ..., until the model falls. The last
// trial is where that path first bends.
void Planner::search_towards_goal(double& value, Vector& target) {
  const auto accepts_trial = [&] {
    const double lower = parabola_to(trial_).value();
    if (!(lower <= value)) return false;
    value = lower;
    target.swap(trial_);
    return true;
  };
  trial_ = at_.box.project(goal_);
  if (accepts_trial()) return;
  const double bend = first_bend(target);
  for (int halvings = 1; halvings <= kMostHalvings; ++halvings) {
    const double length = std::ldexp(1, -halvings);
    const bool is_last = bend < 1 && (length <= bend || halvings == kMostHalvings);
    trial_ = at_.box.project(target + (is_last ? bend : length) * (goal_ - target));
    if (accepts_trial() || is_last) return;
  }
}

void Planner::descend_on_faces(const Vector& start, double radius, double value, Vector& target) {
  for (int faces = 0; faces < kMostFaces; ++faces) {
    const Vector& from = faces == 0 ? start : target;
    step_ = from - at_.x;
    at_.model.minimise_on(face_, radius, step_);
    if (!all_finite(step_)) return;
    goal_ = from + face_.cwiseProduct(at_.x + step_ - from);
    const bool is_inside = at_.box.contains(goal_);
    if (is_inside && &from == &target) return target.swap(goal_);
    search_towards_goal(value, target);
    if (is_inside) return;

    bool has_shrunk = false;
    for (Index j = 0; j < face_.size(); ++j) {
      if (target[j] == goal_[j] || face_[j] == 0 || !at_.box.touches(target, j)) continue;
      face_[j] = 0;
      has_shrunk = true;
    }
    if (!has_shrunk) return;
  }
}

}  // namespace nadir::activeset
