#include "activeset/slqp.hpp"

#include <cmath>

namespace nadir::activeset {
namespace {

/// The linear radius follows the steps with this margin, and changes by at most the second factor.
constexpr double kLinearMargin = 1.2;
constexpr double kLinearChange = 10;

}  // namespace

void Slqp::plan(double radius, Vector& target) {
  const auto& [box, x, gradient, model] = at_;
  // The first cube just fits into the sphere of the quadratic phase.
  if (linear_radius_ == 0) linear_radius_ = radius / std::sqrt(x.size());

  // The linear program falls apart: each variable goes downhill as far as it may.
  corner_ = box.project(x - linear_radius_ * gradient.cwiseSign());
  box.find_face(corner_, gradient, face_);

  // The Cauchy point lies on the way to that corner.
  const Parabola way = parabola_to(corner_);
  const bool suffices = way.value() <= kCauchyDecrease * way.slope && way.length <= radius;
  cauchy_share_ = suffices ? 1 : std::min(1.0, way.best_multiple(radius));
  target = box.project(corner_ + (1 - cauchy_share_) * (x - corner_));
  cauchy_move_ = max_norm(target - x);
  const double value = cauchy_share_ * (way.slope + cauchy_share_ * way.curvature / 2);

  // The quadratic phase starts with the guessed variables on their bounds, and the rest at x.
  corner_ = (face_.array() == 0).select(corner_, x);
  descend_on_faces(corner_, radius, value, target);
}

// A radius near the length of the steps lets the linear program see just the bounds within reach.
// It grows only while the model accepts the whole of the linear program's step.
void Slqp::learn(double longest_move, bool reached) {
  const double wanted =
      reached ? kLinearMargin * std::max(longest_move, cauchy_move_) : longest_move / 2;
  const double growth = reached && cauchy_share_ == 1 ? kLinearChange : 1;
  linear_radius_ = std::clamp(wanted, linear_radius_ / kLinearChange, growth * linear_radius_);
}

}  // namespace nadir::activeset
