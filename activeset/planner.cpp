#include "activeset/planner.hpp"

namespace nadir::activeset {
namespace {

/// One plan minimises on at most this many faces, each within the last.
constexpr int kMostFaces = 5;
/// A projected search halves its step at most this often.
constexpr int kMostHalvings = 20;

}  // namespace

Planner::Parabola Planner::parabola_to(const Vector& point) {
  step_ = point - at_.x;
  return {at_.gradient.dot(step_), at_.model.curvature(step_), step_.norm()};
}

// Tries P(target + t (goal - target)) for t = 1, 1/2, 1/4, ..., until the model falls.
bool Planner::search_towards_goal(double& value, Vector& target) {
  double length = 1;
  for (int halvings = 0; halvings <= kMostHalvings; ++halvings, length /= 2) {
    // In this form, t = 1 keeps a variable exactly on its bound.
    trial_ = at_.box.project(goal_ + (1 - length) * (target - goal_));
    if (const double lower = parabola_to(trial_).value(); lower <= value) {
      value = lower;
      target.swap(trial_);
      return true;
    }
  }
  return false;
}

void Planner::descend_on_faces(const Vector& start, double radius, double value, Vector& target) {
  for (int faces = 0; faces < kMostFaces; ++faces) {
    const Vector& from = faces == 0 ? start : target;
    step_ = from - at_.x;
    at_.model.minimise_on(face_, radius, step_);
    if (!all_finite(step_)) return;
    goal_ = (face_.array() == 0).select(from, at_.x + step_);
    const bool is_inside = at_.box.contains(goal_);
    if (is_inside && &from == &target) return target.swap(goal_);
    if (!search_towards_goal(value, target) || is_inside) return;

    bool has_shrunk = false;
    for (Index j = 0; j < face_.size(); ++j) {
      if (face_[j] == 0 || target[j] == goal_[j] || !at_.box.touches(target, j)) continue;
      face_[j] = 0;
      has_shrunk = true;
    }
    if (!has_shrunk) return;
  }
}

}  // namespace nadir::activeset
