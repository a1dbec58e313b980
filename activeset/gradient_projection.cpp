#include "activeset/gradient_projection.hpp"

namespace nadir::activeset {
namespace {

/// From one trial to the next, t changes by at most this factor.
constexpr double kLargestChange = 10;
/// A longer t is tried if the parabola of the last trial is least this far along, or further.
constexpr double kWorthExtending = 4;

}  // namespace

Planner::Parabola GradientProjection::try_length(double length, Vector& point) {
  length_ = length;
  point = at_.box.project(at_.x - length * at_.gradient);
  return parabola_to(point);
}

// Returns the model's value there. Each t comes from the parabola of the last, which is exact until
// the path bends.
double GradientProjection::find_cauchy_point(double radius, Vector& point) {
  const auto suffices = [radius](const Parabola& trial) {
    return trial.value() <= kCauchyDecrease * trial.slope && trial.length <= 2 * radius;
  };
  if (!(length_ > 0 && length_ < kInfinity)) length_ = radius / at_.gradient.norm();
  if (!(length_ < kInfinity)) length_ = 0;
  Parabola best = try_length(length_, point);
  const bool may_extend = suffices(best);
  while (!suffices(best) && length_ > 0) {
    const double multiple = best.best_multiple(radius);
    best = try_length(length_ * (multiple < 1 ? multiple : 1 / kLargestChange), point);
  }
  while (may_extend && best.length > 0 && best.best_multiple(radius) >= kWorthExtending) {
    const double kept = length_;
    const Parabola longer =
        try_length(kept * std::min(best.best_multiple(radius), kLargestChange), trial_);
    if (!suffices(longer) || !(longer.value() < best.value())) {
      length_ = kept;
      break;
    }
    best = longer;
    point.swap(trial_);
  }
  // A t so short that rounding hides the step teaches nothing.
  if (best.length == 0) length_ = 0;
  return best.value();
}

void GradientProjection::plan(double radius, Vector& target) {
  const double value = find_cauchy_point(radius, target);
  at_.box.find_face(target, at_.gradient, face_);
  descend_on_faces(target, radius, value, target);
}

}  // namespace nadir::activeset
