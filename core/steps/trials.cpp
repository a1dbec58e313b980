#include "core/steps/trials.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {

Trials::Trials(const State& state, const Direction& step, const BarrierParameter& mu, Point& answer)
    : candidate(state.make_point()),
      accepted(answer),
      state_(state),
      step_(step),
      mu_(mu),
      change_(state.y.size()),
      error_(change_.size()),
      correction_(state.gradient.size()),
      zero_(Vector::Zero(correction_.size())) {}

double Trials::slope_along(const Vector& direction) const {
  return state_.gradient.dot(direction) +
         mu_.value() * state_.barrier.slope(state_.point.x, direction, 0);
}

double Trials::begin(Acceptance& judge) {
  count = 0;
  multiply(state_.jacobian, step_.x, change_);
  double largest = 0;
  const Jacobian& jacobian = state_.jacobian;
  for (Index k = 0; k < jacobian.nonZeros(); ++k)
    largest = std::max(
        largest, std::abs(jacobian.valuePtr()[k] * state_.point.x[jacobian.innerIndexPtr()[k]]));
  return judge.begin(state_.point, {mu_.value(), slope_along(step_.x), step_.curvature, change_,
                                    state_.y, step_.y, largest});
}

bool Trials::evaluate(const Acceptance& judge, double length) {
  ++count;
  state_.barrier.hold_inside(state_.point.x, mu_.fraction_to_boundary(), candidate.x);
  return state_.evaluate(candidate, &judge, length);
}

double Trials::find_error(double length) {
  error_ = state_.point.constraints + length * change_ - candidate.constraints;
  return error_.norm();
}

void Trials::correct(StepSolver& solver) {
  solver.solve_for_dx(zero_, error_, correction_, Accuracy::rough);
  candidate.x += correction_;
}

Step Trials::outcome(StepKind kind, double length) const {
  const Vector& c = state_.point.constraints;
  return {.kind = kind,
          .length = length,
          .trials = count,
          .promised_reduction = 1 - (c + length * change_).norm() / c.norm()};
}

}  // namespace nadir
