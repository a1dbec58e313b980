#include "core/iteration/start.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/iteration/linear_rows.hpp"

namespace nadir {
namespace {

/// At the start a size within this factor of 1 keeps the unit 1.
constexpr double kFirstBand = 100;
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

// Tries random points ever further from x.
bool search_defined_point(State& state, double push) {
  const Form& form = state.form;
  Vector& x = state.point.x;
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

void find_defined_point(StandardForm& form, State& state, double push, Beginning& beginning) {
  push_inside(form.bounds, push, 0, form.curved, state.point.x);
  if (evaluate_fully(state)) return;
  form.differentiate(state.point.x, state.gradient, state.jacobian);
  beginning.steps += move_inside_linear_rows(form, state);
  beginning.defined = evaluate_fully(state) || search_defined_point(state, push);
}

// The Hessian of the objective at the state's point, where it can be had as a matrix.
const SymmetricMatrix* objective_hessian(Iteration& iteration) {
  HessianSource& hessian = iteration.model.hessian;
  if (!hessian.is_explicit()) return nullptr;
  iteration.state.y.setZero();
  iteration.state.lagrangian_gradient = iteration.state.gradient;
  hessian.update();
  return hessian.matrix();
}

void change_first_units(StandardForm& form, State& state, const Units& factors) {
  form.change_units(factors);
  state.load_bounds();
  state.point.x.head(form.curved).array() /= factors.variables.array();
}

// The push inside the bounds depends on the units, so the evidence for them is taken before it.
// Only variables that lie on a bound are pushed, since derivatives may be singular there. Those on
// a bound of 0 stay if they can, as 0 is the same in every unit.
bool evaluate_unpushed(State& state, double push) {
  const Bounds& bounds = state.form.bounds;
  Vector& x = state.point.x;
  for (const bool zeros_too : {false, true}) {
    for (Index j = 0; j < state.form.curved; ++j) {
      x[j] = std::clamp(x[j], bounds.lower[j], bounds.upper[j]);
      if ((x[j] == bounds.lower[j] || x[j] == bounds.upper[j]) && (x[j] != 0 || zeros_too))
        push_inside(bounds, push, j, 1, x);
    }
    if (evaluate_fully(state)) return true;
  }
  return false;
}

// Whether the constraints leave no freedom, or the objective is constant.
bool is_system_of_equations(const StandardForm& form, State& state, double push) {
  if (form.constraints() == 0) return false;
  const Structure* structure = form.user.structure;
  return form.variables() <= form.constraints() ||
         (structure != nullptr && structure->is_linear(kAbsent) && evaluate_unpushed(state, push) &&
          state.gradient.isZero(0));
}

// Chooses the units of the variables, pushes the start inside its bounds in those, and then chooses
// the units of the rows and the objective.
void choose_first_units(StandardForm& form, Iteration& iteration, double push,
                        Beginning& beginning) {
  State& state = iteration.state;
  Vector given = state.point.x;
  if (!evaluate_unpushed(state, push)) {
    find_defined_point(form, state, push, beginning);
    if (!beginning.defined) return;
    given = state.point.x;
  }
  Vector distances = form.row_distances(state.point);
  Evidence evidence{form.curved,
                    state.point.x,
                    form.bounds,
                    distances,
                    state.gradient,
                    state.jacobian,
                    objective_hessian(iteration)};
  Units factors{1, variable_factors(evidence, 0, kFirstBand), Vector::Ones(form.constraints())};
  if (!factors.all_one()) factors.variables = variable_factors(evidence, 0, kFirstBand);
  const bool changed = !factors.all_one();
  state.point.x = given;
  if (changed) change_first_units(form, state, factors);
  find_defined_point(form, state, push, beginning);
  if (!beginning.defined) return;

  distances = form.row_distances(state.point);
  if (changed) objective_hessian(iteration);
  factors.variables.setOnes();
  factors.rows = row_factors(evidence, factors.variables, kFirstBand);
  const ObjectiveChanges changes = objective_changes(
      state.gradient, evidence.hessian, state.point.x.head(form.curved).cwiseAbs().cwiseMax(1));
  factors.objective = objective_factor(
      objective_changes(state.gradient, evidence.hessian, factors.variables), kFirstBand);
  if (changes.typical > 0)
    form.least_user_objective = std::min(1.0, std::max(changes.typical, 1e-12 * changes.largest));
  if (!factors.all_one()) change_first_units(form, state, factors);
}

// Of a gap and its multiplier, the smaller is raised until their product is mu.
void start_warm(const StandardForm& form, State& state, const UserMultipliers& warm, double mu) {
  Vector& signed_z = state.dual_residual;
  for (Index j = 0; j < form.curved; ++j)
    signed_z[j] =
        warm.bounds[form.user_variables[j]] * form.units.variables[j] / form.signed_unit();
  for (Index i = 0; i < form.constraints(); ++i) {
    state.y[i] = warm.constraints[form.user_rows[i]] * form.units.rows[i] / form.signed_unit();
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

void start_slacks(State& state, double push) {
  Form& form = state.form;
  Point& point = state.point;
  point.x.tail(form.variables() - form.curved).setZero();
  form.evaluate(point);
  for (Index i = 0; i < form.constraints(); ++i)
    if (form.slacks[i] != kAbsent) point.x[form.slacks[i]] = point.constraints[i];
  push_inside(form.bounds, push, form.curved, form.variables() - form.curved, point.x);
}

Beginning start_iteration(StandardForm& form, Iteration& iteration, const Options& options,
                          const UserMultipliers* warm, bool keep_units, bool pushed) {
  State& state = iteration.state;
  if (!keep_units) form.clear_units();
  if (options.scaling == Scaling::user) form.take_user_units();
  form.load_bounds();
  state.load_bounds();
  state.point.x.setZero();
  for (Index j = 0; j < form.curved; ++j)
    state.point.x[j] = form.user.x[form.user_variables[j]] / form.units.variables[j];
  const Vector given = state.point.x;
  Beginning beginning;
  double push = options.bound_push;
  if (warm != nullptr) {
    beginning.opening = Opening::finish;
    push = std::min(kWarmPush, push);
  } else if (!pushed && is_system_of_equations(form, state, push)) {
    beginning.opening = Opening::equations;
    push = std::min(1e-8, push);
  }
  state.point.x = given;
  if (beginning.opening == Opening::equations && 1 > 0) evaluate_unpushed(state, 1e-2);
  if (options.scaling == Scaling::gradient && !keep_units)
    choose_first_units(form, iteration, push, beginning);
  else
    find_defined_point(form, state, push, beginning);
  if (!beginning.defined) return beginning;
  start_slacks(state, push);

  const double mu = warm != nullptr ? std::min(kWarmMu, options.mu_start) : options.mu_start;
  if (warm != nullptr) start_warm(form, state, *warm, mu);
  beginning.defined = state.evaluate(state.point) && state.differentiate();
  if (!beginning.defined) return beginning;
  if (beginning.opening == Opening::equations) return beginning;
  if (warm == nullptr) {
    state.z.setOnes();
    if (0 > 0) state.z = (0 / state.gaps.array()).min(1);
    state.y.setZero();
    // With linear constraints the first step does not depend on y.
    if (!form.user.shape.linear_constraints) iteration.estimate_multipliers();
  }
  iteration.restart(mu, false);
  return beginning;
}

}  // namespace nadir
