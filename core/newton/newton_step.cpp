#include "core/newton/newton_step.hpp"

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
      other_{step.x, {}, {}},
      a_(step.x.size()),
      b_(step.y.size()) {}

// t dz + z dt = target - t z. The same pass finds the longest primal and dual steps a and b that
// stay inside, and the four sums that make up (t + a dt)^T (z + b dz).
NewtonStep::Outcome NewtonStep::find_bound_steps(const Target& target, Direction& direction) const {
  direction.z.resize(state_.z.size());
  double primal_rate = 1, dual_rate = 1;
  double t_z = 0, dt_z = 0, t_dz = 0, dt_dz = 0;
  for (Index k = 0; k < direction.z.size(); ++k) {
    const double t = state_.gaps[k];
    const double z = state_.z[k];
    const double dt = state_.barrier[k].rate(direction.x);
    const double dz = direction.z[k] = (target[k] - z * dt) / t - z;
    if (-dt > primal_rate * t) primal_rate = -dt / t;
    if (-dz > dual_rate * z) dual_rate = -dz / z;
    t_z += t * z;
    dt_z += dt * z;
    t_dz += t * dz;
    dt_dz += dt * dz;
  }
  const double a = 1 / primal_rate;
  const double b = 1 / dual_rate;
  const double sum = t_z + a * dt_z + b * (t_dz + a * dt_dz);
  return {a * b, std::max(0.0, sum) / static_cast<double>(direction.z.size())};
}

void NewtonStep::complete(double mu) { find_bound_steps({mu}, step); }

// With dz eliminated: W dx - J^T dy = -(g - J^T y) + target / t, and J dx = -c.
NewtonStep::Outcome NewtonStep::solve(const Target& target, Accuracy accuracy, Direction& result) {
  a_ = -state_.lagrangian_gradient;
  for (Index k = 0; k < state_.z.size(); ++k) {
    const Side& side = state_.barrier[k];
    a_[side.variable] += side.sign * (target[k] / state_.gaps[k] - target.mu * side.damping);
  }
  b_ = -state_.point.constraints;
  model_.parts.newton->solve(a_, b_, result.x, result.y, accuracy);
  return find_bound_steps(target, result);
}

double NewtonStep::probe() {
  const Outcome outcome = solve({0}, Accuracy::rough, other_);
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
    const double plain_gap = solve({mu}, Accuracy::rough, other_).gap;
    corrected_ = solve({mu, second_order_.data()}, accuracy, step).gap < plain_gap;
  }
  if (!corrected_) solve({mu}, accuracy, step);
  step.curvature = a_.dot(step.x) + b_.dot(step.y);
  return all_finite(step.x) && all_finite(step.y) && all_finite(step.z);
}

bool NewtonStep::drop_corrector(double mu) { return corrected_ && compute(mu); }

}  // namespace nadir
