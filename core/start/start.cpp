#include "core/start/start.hpp"

#include <algorithm>
#include <cmath>

#include "core/start/first_point.hpp"

namespace nadir {
namespace {

/// A warm start is centred to this mu: enough room for the active set to change a little.
constexpr double kWarmMu = 1e-5;
/// A warm start, or that of a system of equations, is pushed only this far inside its bounds.
constexpr double kSlightPush = 1e-9;
/// The first duality gap is at most this many times the size of the objective.
constexpr double kLargestFirstGap = 10;

// Of a gap and its multiplier, the smaller is raised until their product is mu. Without
// multipliers, those of the bounds come from the gradient.
void start_warm(const StandardForm& form, State& state, const UserMultipliers* warm, double mu) {
  Vector& signed_z = state.dual_residual;
  signed_z = state.gradient;
  state.y.setZero();
  for (Index j = 0; j < form.curved && warm != nullptr; ++j)
    signed_z[j] =
        warm->bounds[form.user_variables[j]] * form.units.variables[j] / form.signed_unit();
  for (Index i = 0; i < form.constraints() && warm != nullptr; ++i) {
    state.y[i] = warm->constraints[form.user_rows[i]] * form.units.rows[i] / form.signed_unit();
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

// z = 1, or less where the sum of t z over many bounds would exceed the objective by far. With
// constraints it stays 1, since the steps that meet them need the distance from the bounds.
void start_cold(const StandardForm& form, State& state) {
  const double size = std::max(
      {std::abs(state.point.objective), state.gradient.lpNorm<1>(), form.least_objective()});
  state.z.setOnes();
  if (form.constraints() == 0)
    state.z *= std::min(1.0, kLargestFirstGap * size / state.gaps.cwiseMin(1).sum());
  state.y.setZero();
}

// The floor on the objective's size is measured anew, since the parameters may have changed.
void renew_least_objective(StandardForm& form, const State& state) {
  const double size = std::max(std::abs(state.point.objective), max_norm(state.gradient));
  if (size > 0) form.least_user_objective = std::min(1.0, size * form.units.objective);
}

// Whether the constraints leave no freedom, or the objective is constant.
bool is_system_of_equations(StandardForm& form, State& state, double push) {
  if (form.constraints() == 0) return false;
  // A square linear system goes to the barrier method: repeated rows often leave it some freedom.
  if (form.variables() <= form.constraints() && !form.user.shape.linear_constraints) return true;
  if (form.user.structure == nullptr || !form.user.structure->is_linear(kAbsent)) return false;
  const Vector given = state.point.x;
  const bool constant = FirstPoint(form, state).move_off_bounds(push) && state.gradient.isZero(0);
  state.point.x = given;
  return constant;
}

}  // namespace

Beginning find_start(StandardForm& form, State& state, HessianSource& hessian,
                     const Options& options, const StartRequest& request, double least_size) {
  if (!request.keep_units) form.clear_units();
  if (options.scaling == Scaling::user) form.take_user_units();
  form.load_bounds();
  state.load_bounds();
  state.point.x.setZero();
  form.take_user_point(state.point.x);

  FirstPoint first(form, state);
  Opening opening =
      request.warm != nullptr || request.stays_near ? Opening::finish : Opening::barrier;
  if (opening == Opening::barrier && !request.barrier_only &&
      is_system_of_equations(form, state, options.bound_push)) {
    opening = Opening::equations;
    first.move_off_bounds(std::min(kSlightPush, options.bound_push));
  }
  const double push =
      opening == Opening::barrier ? options.bound_push : std::min(kSlightPush, options.bound_push);
  const bool chooses_units = options.scaling == Scaling::gradient && !request.keep_units;
  if (!(chooses_units ? first.move_inside_in_own_units(push, request.bands, least_size, hessian)
                      : first.move_inside(push)))
    return {false, opening, first.steps};
  start_slacks(state, push);

  const double size =
      std::clamp(std::abs(state.point.objective), std::min(1.0, form.least_objective()), 1.0);
  const double mu = opening == Opening::finish
                        ? std::min(std::max(kWarmMu * size, request.least_mu), options.mu_start)
                        : options.mu_start;
  if (opening == Opening::finish) start_warm(form, state, request.warm, mu);
  if (!state.evaluate(state.point) || !state.differentiate()) return {false, opening, first.steps};
  if (opening == Opening::barrier) start_cold(form, state);
  if (request.keep_units) renew_least_objective(form, state);
  if (least_size > 0) form.least_user_objective = least_size;
  return {true, opening, first.steps, mu};
}

}  // namespace nadir
