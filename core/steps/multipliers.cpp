#include "core/steps/multipliers.hpp"

#include <algorithm>

#include "linesearch/dual_step.hpp"

namespace nadir {
namespace {

/// y is shrunk only if that cuts the dual residual this many times.
constexpr double kShrinkingGain = 3;
/// By taking up a residual, z keeps at least this share of itself.
constexpr double kLeastKept = 0.5;
/// A bound is near within this many units.
constexpr double kNearBound = 3;

// Far from the constraints a Newton step can give a huge y, which then swamps the Hessian. With
// theta y in its place, the dual residual r becomes r + (1 - theta) J^T y. So y is shrunk by the
// theta that minimises that, if the gain is large.
void shrink_overgrown(State& state, Vector& force) {
  force = state.gradient - state.lagrangian_gradient;
  const Vector& residual = state.dual_residual;
  const double theta = std::clamp(1 + residual.dot(force) / force.squaredNorm(), 0.0, 1.0);
  if (!(theta < 1)) return;
  if (residual.norm() <= kShrinkingGain * std::max(1.0, (residual + (1 - theta) * force).norm()))
    return;
  state.y *= theta;
  state.find_dual_residual();
}

// The multiplier of an active bound is whatever the others leave of its variable's gradient. Where
// the Hessian is indefinite, that of a near bound may rise to it too. This is the scaling of
// Coleman and Li (1996): a variable then nears its bound without cutting the step short for all.
void absorb_at_bounds(State& state, bool indefinite) {
  for (Index k = 0; k < state.z.size(); ++k) {
    const double z = state.z[k];
    const bool active = z >= state.gaps[k];
    if (!active && !(indefinite && state.gaps[k] < kNearBound)) continue;
    const Side& side = state.barrier[k];
    double& residual = state.dual_residual[side.variable];
    state.z[k] = std::max(z + side.sign * residual, active ? kLeastKept * z : z);
    residual -= side.sign * (state.z[k] - z);
  }
}

}  // namespace

void step_multipliers(State& state, const Direction& direction, bool indefinite,
                      const BarrierParameter& mu, Step& step, Vector& work) {
  step.dual_length = step_bound_multipliers(state.gaps, mu.value(), mu.fraction_to_boundary(),
                                            direction.z, state.z);
  if (step.length < 1 && state.y.size() > 0) {
    state.find_dual_residual();
    work.setZero();
    add_transposed(state.jacobian, 1, direction.y, work);
    const double length = least_residual_length(state.dual_residual, work, step.length);
    state.y += length * direction.y;
    state.lagrangian_gradient -= length * work;
    state.dual_residual -= length * work;
  } else {
    state.y += direction.y;
    state.find_dual_residual();
  }
  if (state.y.size() > 0) shrink_overgrown(state, work);
  absorb_at_bounds(state, indefinite);
  state.measure();
}

void refit_bound_multipliers(State& state) {
  for (Index k = 0; k < state.z.size(); ++k) {
    const Side& side = state.barrier[k];
    if (state.gaps[k] < 1 && state.z[k] > 0)
      state.z[k] = std::max(0.0, side.sign * state.lagrangian_gradient[side.variable]);
  }
}

}  // namespace nadir
