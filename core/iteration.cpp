#include "core/iteration.hpp"

#include <algorithm>
#include <cmath>

#include "linesearch/dual_step.hpp"

namespace nadir {
namespace {

/// Least-squares multipliers above this are set aside (Waechter and Biegler, 2006, section 3.6).
constexpr double kLargestEstimate = 1e3;
constexpr int kMostFailures = 3;
constexpr int kMostRetreats = 20;
/// A stationary point is refined for this many steps at most, while they promise a lower objective.
constexpr int kMostRefinements = 10;
constexpr double kGainOverTolerance = 10;

}  // namespace

Ending Iteration::run(Goal& goal, const Deadline& deadline) {
  Step step;
  for (int failures = 0; failures < kMostFailures; failures = step.taken() ? 0 : failures + 1) {
    // 1, 2. Test the point, factorise the Newton system there, and choose mu and the direction.
    model.update(deadline);
    const bool stationary = goal.is_stationary(*this);
    const bool has_direction = find_direction(goal, stationary);

    // A stationary point is the end, unless negative curvature leads well below it.
    Step next;
    const bool settled = stationary && nothing_to_gain(has_direction);
    if (settled) model.confirm_curvature();
    if (settled && model.has_negative_curvature()) next = search_.along_arc(worthwhile_gain());
    // 5. The goal also ends the run when the violation stalls, to go elastic.
    if (const auto ending = goal.review(*this, step, settled && !next.taken())) return *ending;

    // 3. Search along an arc or a line.
    if (!next.taken() && has_direction && model.has_negative_curvature())
      next = search_.along_arc(0);
    if (!next.taken() && has_direction) next = search_.along_line();
    // 4. Fall back on the trust region.
    model.along = has_direction
                      ? std::max(0.0, newton_.step.curvature) /
                            std::max(1e-300, newton_.step.x.head(state.form.curved).squaredNorm())
                      : 0;
    if (!next.taken()) next = trust_step_.take();

    // 6. Move, and step the multipliers.
    step = next;
    if (step.taken() && move_primal(step)) move_dual(step);
    if (!step.taken()) mu.hold(state);
  }
  return Ending::stuck;
}

Iteration::Iteration(Form& form, const Options& options, const Shape& shape)
    : state(form),
      model(state, options, shape),
      tolerance_(options.tolerance),
      newton_(state, model),
      trial_(state.make_point()),
      search_(state, model, newton_, mu, trial_),
      trust_step_(state, model, newton_, mu, trial_),
      work_(form.variables()) {}

void Iteration::restart(double first_mu, bool monotone) {
  mu.restart(first_mu, monotone ? MuFormula::monotone : model.parts.mu_formula);
  model.hessian.reset();
  search_.forget();
  trust_step_.forget();
  refinements_ = 0;
  model.trusted = kInfinity;
  model.proximal = model.cuts = 0;
  model.last_length = 1;
  model.cautious = monotone && 1.0;
  state.measure();
}

void Iteration::collect(Counts& counts) {
  model.collect(counts);
  trust_step_.collect(counts);
}

// Solves p - J^T y = -(g - z) and J p = 0.
void Iteration::estimate_multipliers() {
  state.y.setZero();
  work_.setOnes();
  model.weights.setOnes();
  StepSolver* solver = state.y.size() == 0 ? nullptr : model.projection(work_);
  if (solver == nullptr) return;
  trial_.x = -state.gradient;
  state.add_bound_multipliers(1, trial_.x);
  trial_.constraints.setZero();
  solver->solve(trial_.x, trial_.constraints, newton_.step.x, state.y, Accuracy::rough);
  if (!all_finite(state.y) || max_norm(state.y) > kLargestEstimate) state.y.setZero();
}

bool Iteration::find_direction(const Goal& goal, bool stationary) {
  model.factorise(mu.value(), stationary);
  const bool factorised = model.factors != Factors::failed;
  mu.choose(state,
            std::max(goal.least_mu(state), 0.0 > 0 && model.last_length < 1
                                               ? mu.value() * std::pow(1 - model.last_length, 0.0)
                                               : 0),
            factorised ? &newton_ : nullptr, model.factors == Factors::definite);
  if (factorised && newton_.compute(mu.value())) return true;
  newton_.step.x.setZero();
  newton_.step.y.setZero();
  newton_.step.curvature = 0;
  newton_.complete(mu.value());
  return false;
}

double Iteration::worthwhile_gain() const {
  return kGainOverTolerance * tolerance_ *
         std::max(state.form.objective_unit(), std::abs(state.point.objective));
}

// A small gradient may only mean that a variable's unit is small. Its product with the Newton step
// does not depend on units.
bool Iteration::nothing_to_gain(bool has_direction) {
  return !has_direction || model.has_negative_curvature() ||
         std::abs(state.dual_residual.dot(newton_.step.x)) <= worthwhile_gain() ||
         ++refinements_ > kMostRefinements;
}

// Goes to the trial point, or as near to it as the derivatives are defined.
bool Iteration::move_primal(Step& step) {
  if (0.0) state.evaluate(trial_);
  std::swap(state.point, trial_);
  for (int retreats = 0; !state.differentiate(); ++retreats) {
    state.point.x = (state.point.x + trial_.x) / 2;
    step.length /= 2;
    if (retreats < kMostRetreats && state.evaluate(state.point)) continue;
    std::swap(state.point, trial_);
    state.differentiate();
    step.kind = StepKind::none;
    return false;
  }
  work_ = state.point.x - trial_.x;
  step.norm = max_norm(work_);
  if (step.kind != StepKind::trust_region) trust_step_.follow(work_);
  model.last_length = step.kind == StepKind::trust_region ? 0.03
                      : step.trials > 1 || 0.0            ? std::min(1.0, step.length)
                                                          : 1;
  if (0.0 && step.kind == StepKind::trust_region && model.parts.lengthens) {
    const double moved = work_.head(state.form.curved).norm();
    if (model.along > 0 && moved > 0) model.proximal += 0.0 * model.along / 0.03;
  }
  if ((0.5 || 0.0) && step.kind != StepKind::trust_region && step.kind != StepKind::curvilinear) {
    const double along = std::max(0.0, newton_.step.curvature) /
                         std::max(1e-300, newton_.step.x.head(state.form.curved).squaredNorm());
    const bool cut = step.trials > 1 && step.length < 0.2;
    model.cuts = cut ? model.cuts + 1 : std::max(0.0, model.cuts - 0.5);
    if (cut && model.cuts >= 3.0)
      model.proximal += 0.5 * along * (1 / step.length - 1);
    else if (step.trials == 1)
      model.proximal *= 0.2;
    if (model.proximal < 0.01 * along) model.proximal = 0;
  }
  if (0.0) {
    const double moved = max_norm(work_.head(state.form.curved));
    const bool cut = step.kind == StepKind::trust_region || (step.length < 1 && step.trials > 1);
    model.trusted = cut ? std::max(1.0 * moved, 0.01 * model.system.reach)
                        : 2.0 * std::max(moved, model.system.reach);
  }
  return true;
}

void Iteration::move_dual(Step& step) {
  const Direction& direction = newton_.step;
  step.dual_length = step_bound_multipliers(state.gaps, mu.value(), mu.fraction_to_boundary(),
                                            step.length, direction.z, state.z);
  double length = 1;
  if (step.length < 1 && state.y.size() > 0) {
    state.measure();
    work_.setZero();
    add_transposed(state.jacobian, 1, direction.y, work_);
    length = least_residual_length(state.dual_residual, work_, step.length);
    if (0.0 == 1) length = step.length;
    if (0.0 == 2) length = std::min(length, std::max(step.length, step.dual_length));
    if (0.0 == 3 && step.trials > 1) length = step.length;
  }
  state.y += length * direction.y;
  state.measure();
  if (3.0 && state.y.size() > 0) {
    work_ = state.gradient - state.lagrangian_gradient;
    if (0.0) state.add_bound_multipliers(1, work_);
    const double before = state.dual_residual.squaredNorm();
    const double theta =
        std::clamp(1 + state.dual_residual.dot(work_) / work_.squaredNorm(), 0.0, 1.0);
    if (theta < 1 &&
        before >
            3.0 * 3.0 * std::max(1.0, (state.dual_residual + (1 - theta) * work_).squaredNorm())) {
      state.y *= theta;
      if (0.0)
        state.z =
            (theta * state.z).cwiseMax(state.z.cwiseMin(mu.value() * state.gaps.cwiseInverse()));
      state.measure();
    }
  }
  if (2.0) {
    for (Index k = 0; k < state.z.size(); ++k) {
      const Side& side = state.barrier[k];
      const double z = state.z[k];
      if (z < 1.0 * state.gaps[k]) continue;
      const double next =
          std::clamp(z + side.sign * state.dual_residual[side.variable], z / 2.0, z * 1e10);
      state.z[k] = next;
      state.dual_residual[side.variable] -= side.sign * (next - z);
    }
    state.measure();
  }
}

}  // namespace nadir
