#include "core/path/evidence.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

void convert_direction(const StandardForm& form, const Vector& direction, Vector& of_user) {
  of_user = Vector::Zero(form.user.shape.variables);
  for (Index j = 0; j < form.curved; ++j)
    of_user[form.user_variables[j]] = direction[j] * form.units.variables[j];
}

// The measures look at g - J^T y and never at z. So a warm start can pass them while z is still
// mu / gap on a bound that holds nothing. No bound may hold more than that residual.
void trim_bound_multipliers(const StandardForm& form, const State& state, Vector& of_user) {
  for (Index j = 0; j < form.curved; ++j) {
    const double held = state.lagrangian_gradient[j] * form.signed_unit() / form.units.variables[j];
    double& multiplier = of_user[form.user_variables[j]];
    multiplier = std::clamp(multiplier, std::min(0.0, held), std::max(0.0, held));
  }
}

void add_evidence_of_minimum(StandardForm& form, const Iteration& main, double size, Claim& claim) {
  const LocalModel& model = main.model;
  const State& state = main.state;
  if (std::isnan(model.curvature)) return;
  if (model.factors != Factors::failed) convert_direction(form, main.newton_step(), claim.step);
  claim.curvature = model.curvature * form.units.objective;
  if (std::isfinite(model.curvature)) {
    convert_direction(form, model.direction, claim.flattest);
    claim.curvature /= claim.flattest.squaredNorm();
    // A unit that is larger than both 1 and its variable's value may make any curvature look firm.
    const auto sizes = claim.units.cwiseMin(claim.x.cwiseAbs().cwiseMax(1));
    size *= claim.flattest.cwiseQuotient(sizes).squaredNorm();
  }
  // The barrier curves along a bound that is not active too, and the problem does not.
  double curvature = model.curvature;
  for (Index k = 0; k < state.z.size() && std::isfinite(curvature); ++k)
    if (const double rate = state.barrier[k].rate(model.direction); !state.is_active(k))
      curvature -= state.z[k] / state.gaps[k] * rate * rate;
  claim.is_flat = curvature <= model.system.flat;
  claim.bends_down = model.has_negative_curvature();
  claim.is_estimated = model.hessian.relative_noise() > kExactHessianNoise;
  Structure* structure = form.user.structure;
  if (!claim.is_flat && curvature > model.hessian.relative_noise() * size &&
      !model.is_indefinite() &&
      (structure == nullptr || structure->kink_near(as_span(claim.x)).empty()))
    claim.firmness = curvature / size;
}

}  // namespace

void gather_evidence(StandardForm& form, const State& state, const Iteration& main,
                     const Monitor& monitor, Claim& claim) {
  UserProblem& user = form.user;
  const bool converged = is_minimum(claim.belief);
  claim.earlier.resize(0);
  if (converged && monitor.best.violation == 0 && monitor.best.objective < state.point.objective) {
    form.move_user_to(monitor.best.x);
    claim.earlier = user.x;
  }
  if (!converged) claim.earlier = monitor.first_feasible;
  form.move_user_to(state.point.x);
  claim.x = user.x;
  claim.units = user.variable_units;
  if (claim.belief == Belief::undefined) {
    claim.multipliers = {Vector::Zero(user.shape.constraints), Vector::Zero(user.shape.variables)};
    return;
  }
  find_user_multipliers(form, state, claim.multipliers);
  const SymmetricMatrix* hessian = converged ? main.model.hessian.matrix() : nullptr;
  const double size = objective_size(form, state, hessian);
  claim.objective_size = size * form.units.objective;
  claim.noise = user.differences.noise;
  claim.stationarity = measure_stationarity(form, state, hessian, size);
  if (converged) {
    trim_bound_multipliers(form, state, claim.multipliers.bounds);
    return add_evidence_of_minimum(form, main, size, claim);
  }
  claim.row_weights = Vector::Zero(user.shape.constraints);
  claim.row_weights(form.user_rows) = form.units.rows.cwiseInverse();
}

}  // namespace nadir
