#include "core/iteration/start.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace nadir {
namespace {

/// Inequalities are widened by this share of the tolerance.
constexpr double kRelaxationOverTolerance = 0.1;
/// An undefined start is moved at random, by a relative distance that grows from try to try.
constexpr int kMostTries = 16;
constexpr double kFirstDistance = 1e-3;
constexpr double kDistanceGrowth = 2;
/// A warm start is centred to this mu: enough room for the active set to change a little.
constexpr double kWarmMu = 1e-5;
constexpr double kWarmPush = 1e-9;

bool evaluate_fully(State& state) {
  return state.form.evaluate(state.point) &&
         state.form.differentiate(state.point.x, state.gradient, state.jacobian);
}

bool find_defined_point(State& state, double push) {
  const Form& form = state.form;
  Vector& x = state.point.x;
  push_inside(form.bounds, push, 0, form.curved, x);
  if (evaluate_fully(state)) return true;
  const Vector centre = x;
  std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): a solve must repeat exactly
  double distance = kFirstDistance;
  for (int tries = 0; tries < kMostTries; ++tries, distance *= kDistanceGrowth) {
    // Most domains are the positive side of something, so every other try goes only upwards.
    const double lowest = tries % 2 == 0 ? 0 : -1;
    for (Index j = 0; j < form.curved; ++j) {
      const double share = static_cast<double>(random()) / std::minstd_rand::max();
      x[j] =
          centre[j] + distance * std::max(1.0, std::abs(centre[j])) * std::lerp(lowest, 1, share);
    }
    push_inside(form.bounds, push, 0, form.curved, x);
    if (evaluate_fully(state)) return true;
  }
  x = centre;
  return evaluate_fully(state);
}

// Gives each slack the value of its constraint, as far as its bounds allow.
void start_slacks(State& state, double push) {
  Form& form = state.form;
  Point& point = state.point;
  point.x.tail(form.variables() - form.curved).setZero();
  form.evaluate(point);
  for (Index i = 0; i < form.constraints(); ++i)
    if (form.slacks[i] != kAbsent) point.x[form.slacks[i]] = point.constraints[i];
  push_inside(form.bounds, push, form.curved, form.variables() - form.curved, point.x);
}

// Of a gap and its multiplier, the smaller is raised until their product is mu.
void start_warm(const StandardForm& form, State& state, const UserMultipliers& warm, double mu) {
  Vector& signed_z = state.dual_residual;
  for (Index j = 0; j < form.curved; ++j)
    signed_z[j] =
        warm.bounds[form.user_variables[j]] * form.objective_scale / form.variable_scales[j];
  for (Index i = 0; i < form.constraints(); ++i) {
    state.y[i] = warm.constraints[form.user_rows[i]] * form.objective_scale / form.row_scales[i];
    if (form.slacks[i] != kAbsent) signed_z[form.slacks[i]] = state.y[i];
  }
  Vector& x = state.point.x;
  for (Index k = 0; k < state.z.size(); ++k) {
    const Side& side = state.barrier[k];
    const double range = form.bounds.upper[side.variable] - form.bounds.lower[side.variable];
    const double z = std::max(0.0, side.sign * signed_z[side.variable]);
    const double least_gap = std::min(range / 4, mu / std::max(z, std::sqrt(mu)));
    if (side.gap(x) < least_gap) x[side.variable] = side.limit + side.sign * least_gap;
    state.z[k] = std::max(z, mu / side.gap(x));
  }
}

}  // namespace

void push_inside(const Bounds& bounds, double push, Index first, Index count, Vector& x) {
  for (Index j = first; j < first + count; ++j) {
    const double lower = bounds.lower[j];
    const double upper = bounds.upper[j];
    const auto margin = [&](double bound) {
      return push * std::min(upper - lower, std::max(1.0, std::abs(bound)));
    };
    if (lower > -kInfinity)
      x[j] = std::max({x[j], lower + margin(lower), std::nextafter(lower, upper)});
    if (upper < kInfinity)
      x[j] = std::min({x[j], upper - margin(upper), std::nextafter(upper, lower)});
  }
}

bool start_iteration(StandardForm& form, Iteration& iteration, const Options& options,
                     const UserMultipliers* warm) {
  State& state = iteration.state;
  const double push =
      warm != nullptr ? std::min(kWarmPush, options.bound_push) : options.bound_push;
  const double relaxation =
      kRelaxationOverTolerance * std::min(options.tolerance, options.max_violation);
  if (options.scaling == Scaling::user) form.scale_as_asked();
  if (options.scaling != Scaling::user) form.scale_by_one();
  form.load_bounds(relaxation);
  state.load_bounds();
  state.point.x.setZero();
  for (Index j = 0; j < form.curved; ++j)
    state.point.x[j] = form.variable_scales[j] * form.user.x[form.user_variables[j]];
  if (!find_defined_point(state, push)) return false;
  if (options.scaling == Scaling::gradient) {
    form.scale_by_gradients(state.point, state.gradient, state.jacobian);
    form.load_bounds(relaxation);
    state.load_bounds();
  }
  start_slacks(state, push);

  const double mu = warm != nullptr ? std::min(kWarmMu, options.mu_start) : options.mu_start;
  if (warm != nullptr) start_warm(form, state, *warm, mu);
  if (!state.evaluate(state.point) || !state.differentiate()) return false;
  if (warm == nullptr) {
    state.z.setOnes();
    state.y.setZero();
    // With linear constraints the first step does not depend on y.
    if (!form.user.shape.linear_constraints) iteration.estimate_multipliers();
  }
  iteration.restart(mu, false);
  return true;
}

}  // namespace nadir
