#include "core/iteration/newton_step.hpp"

#include <algorithm>
#include <utility>

namespace nadir {
namespace {

/// The probe's dt dz is trusted in full once its two step lengths have this product. A step that
/// the bounds cut far shorter says little of where the iterates will go.
constexpr double kTrustedLengths = 0.1;

}  // namespace

NewtonStep::NewtonStep(const State& state, LocalModel& model)
    : step{Vector::Zero(state.gradient.size()), Vector::Zero(state.y.size()), {}},
      state_(state),
      model_(model),
      other_(step),
      a_(step.x.size()),
      b_(step.y.size()) {}

// t dz + z dt = target - t z.
void NewtonStep::find_bound_steps(Direction& direction) const {
  direction.z.resize(state_.z.size());
  for (Index k = 0; k < direction.z.size(); ++k) {
    const double z = state_.z[k];
    direction.z[k] = (targets_[k] - z * state_.barrier[k].rate(direction.x)) / state_.gaps[k] - z;
  }
}

void NewtonStep::complete(double mu) {
  targets_.setConstant(state_.z.size(), mu);
  find_bound_steps(step);
}

// With dz eliminated: W dx - J^T dy = -(g - J^T y) + target / t, and J dx = -c.
void NewtonStep::solve(double mu, bool corrected, Accuracy accuracy, Direction& result) {
  targets_.setConstant(state_.z.size(), mu);
  if (corrected) targets_ -= second_order_;
  a_ = -state_.lagrangian_gradient;
  for (Index k = 0; k < targets_.size(); ++k) {
    const Side& side = state_.barrier[k];
    a_[side.variable] += side.sign * (targets_[k] / state_.gaps[k] - mu * side.damping);
  }
  b_ = -state_.point.constraints;
  model_.parts.newton->solve(a_, b_, result.x, result.y, accuracy);
  result.curvature = a_.dot(result.x) + b_.dot(result.y);
  find_bound_steps(result);
}

NewtonStep::Outcome NewtonStep::outcome_of(const Direction& direction) const {
  const double primal = std::min(1.0, state_.barrier.boundary(state_.point.x, direction.x));
  const double dual = std::min(1.0, distance_to_zero(state_.z, direction.z));
  double sum = 0;
  for (Index k = 0; k < direction.z.size(); ++k)
    sum += (state_.gaps[k] + primal * state_.barrier[k].rate(direction.x)) *
           (state_.z[k] + dual * direction.z[k]);
  return {primal * dual, sum / static_cast<double>(direction.z.size())};
}

double NewtonStep::probe() {
  solve(0, false, Accuracy::rough, other_);
  const Outcome outcome = outcome_of(other_);
  const double trust = std::min(1.0, outcome.lengths / kTrustedLengths);
  second_order_.resize(other_.z.size());
  for (Index k = 0; k < second_order_.size(); ++k)
    second_order_[k] = trust * state_.barrier[k].rate(other_.x) * other_.z[k];
  probed_ = true;
  return outcome.gap;
}

bool NewtonStep::compute(double mu, Accuracy accuracy) {
  corrected_ = false;
  if (std::exchange(probed_, false) && model_.factors == Factors::definite) {
    solve(mu, false, Accuracy::rough, other_);
    solve(mu, true, accuracy, step);
    corrected_ = outcome_of(step).gap < outcome_of(other_).gap;
  }
  if (!corrected_) solve(mu, false, accuracy, step);
  return all_finite(step.x) && all_finite(step.y) && all_finite(step.z);
}

bool NewtonStep::drop_corrector(double mu) { return corrected_ && compute(mu); }

}  // namespace nadir
