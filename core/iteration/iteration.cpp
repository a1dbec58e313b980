#include "core/iteration/iteration.hpp"

#include <algorithm>
#include <cmath>

#include "core/iteration/multipliers.hpp"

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
    // 1. Test the first-order conditions.
    model.update(deadline);
    const bool stationary = goal.is_stationary(*this);

    // 2. Factorise the Newton system, and choose mu and the direction.
    const bool has_direction = find_direction(goal, stationary);

    // A stationary point is the end, unless negative curvature leads well below it. The goal also
    // ends the run at a limit, or for step 5: to go elastic.
    Step next;
    const bool settled = stationary && nothing_to_gain(has_direction);
    if (settled) model.confirm_curvature();
    if (settled && model.has_negative_curvature()) next = search_.along_arc(worthwhile_gain());
    if (const auto ending = goal.review(*this, step, settled && !next.taken())) return *ending;

    // 3. Search along an arc or a line.
    if (!next.taken() && has_direction && model.has_negative_curvature())
      next = search_.along_arc(0);
    if (!next.taken() && has_direction) next = search_.along_line();

    // 4. Fall back on the trust region.
    if (!next.taken()) next = trust_step_.take();

    // 6. Move, and step the multipliers.
    step = next;
    if (step.taken() && move(step))
      step_multipliers(state, newton_.step, model.factors, mu, step, work_);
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
  state.find_dual_residual();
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
  model.factorise(mu.value(), stationary, stationary ? 0 : goal.damping());
  const bool factorised = model.factors != Factors::failed;
  mu.choose(state, goal.least_mu(state), factorised ? &newton_ : nullptr);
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
bool Iteration::move(Step& step) {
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
  return true;
}

}  // namespace nadir
