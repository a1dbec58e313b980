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
  return {a, b, std::max(0.0, sum) / static_cast<double>(direction.z.size())};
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
  const double trust = std::min(1.0, outcome.primal * outcome.dual / kTrustedLengths);
  second_order_.resize(other_.z.size());
  for (Index k = 0; k < second_order_.size(); ++k)
    second_order_[k] = trust * state_.barrier[k].rate(other_.x) * other_.z[k];
  probe_ = outcome;
  return outcome.gap;
}

// The plain step would leave about the probe's gap, and mu for the share of it that can be taken.
// It is found only if the corrector does no better than that.
bool NewtonStep::compute(double mu, Accuracy accuracy) {
  const auto find_step = [&](const Target& target) {
    const double gap = solve(target, accuracy, step).gap;
    step.curvature = a_.dot(step.x) + b_.dot(step.y);
    return gap;
  };
  corrected_ = false;
  const std::optional<Outcome> probe = std::exchange(probe_, {});
  if (probe && model_.factors == Factors::definite) {
    const double gap = find_step({mu, second_order_.data()});
    corrected_ = gap < probe->gap + mu * std::min(probe->primal, probe->dual) ||
                 gap < solve({mu}, Accuracy::rough, other_).gap;
  }
  if (!corrected_) find_step({mu});
  return all_finite(step.x) && all_finite(step.y) && all_finite(step.z);
}

bool NewtonStep::drop_corrector(double mu) { return corrected_ && compute(mu); }

}  // namespace nadir
