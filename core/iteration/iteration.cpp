#include "core/iteration/iteration.hpp"

#include <algorithm>
#include <cmath>

#include "core/steps/equations.hpp"
#include "core/steps/multipliers.hpp"

namespace nadir {
namespace {

/// The goal learns of a failed step in the next iteration, and can judge the point by its loose
/// tolerance in the one after that.
constexpr int kMostFailures = 3;
/// A step is halved at most this often in search of a point where the derivatives are defined.
constexpr int kMostRetreats = 20;

}  // namespace

Task<Ending> Iteration::run(Goal& goal, const Deadline& deadline, Step step) {
  for (int failures = 0; failures < kMostFailures; failures = step.taken() ? 0 : failures + 1) {
    // 1. Evaluate the Hessian, in new units if the point has outgrown the old ones.
    model.update(deadline, gauss_newton_.goes_well(state.point.objective));
    if (const std::optional<Units> factors = goal.revise_units(state, model.hessian.matrix())) {
      change_units(*factors);
      model.update(deadline);
    }

    // 2. Near the end, try to finish on the active set.
    bool stationary = goal.is_stationary(state, model.hessian.matrix());
    if (step.taken() && model.parts.shows_inertia && goal.wants_finish(state, stationary)) {
      if (finish_.attempt(goal, deadline)) co_return co_await conclude(goal, step);
      model.update(deadline);
      stationary = goal.is_stationary(state, model.hessian.matrix());
    }

    // 3. Factorise the Newton system, and choose mu and the direction.
    const bool has_direction = find_direction(goal, stationary);

    // 4. Stop at a stationary point, unless negative curvature leads well below it.
    Step next;
    const bool settled = stationary && goal.is_settled(state, newton_.step, model.factors);
    if (settled) model.confirm_curvature();
    if (settled && model.has_negative_curvature())
      next = arc_step_.leave_saddle(goal.worthwhile_gain());

    // 5. Hand over to the elastic form if the violation has stalled, and pause at a limit.
    const std::optional<Ending> ending = show(goal, step, settled && !next.taken());
    co_await goal.pause();
    model.system.deadline = deadline;
    if (ending) co_return *ending;

    // 6. Search along an arc or a line.
    if (!next.taken() && has_direction && model.has_negative_curvature())
      next = arc_step_.take_if_better();
    if (!next.taken() && has_direction) next = line_step_.take();

    // 7. Fall back on the trust region.
    if (!next.taken()) next = trust_step_.take();

    // 8. Move, and step the multipliers.
    step = next;
    if (step.taken() && move(step))
      step_multipliers(state, newton_.step, model.is_indefinite(), mu, step, work_);
  }
  co_return Ending::stuck;
}

Task<std::optional<Ending>> Iteration::run_on_equations(Goal& goal, const Deadline& deadline) {
  Equations equations(state, model);
  Step step;
  while (true) {
    // z is so small that no bound counts as active.
    state.z = goal.least_mu() * state.gaps.cwiseInverse().cwiseMin(state.gaps);
    state.y.setZero();
    state.find_dual_residual();
    state.measure();
    goal.is_stationary(state, nullptr);
    if (goal.is_feasible()) break;
    const std::optional<Ending> ending =
        goal.review({state, step, goal.least_mu(), kUnknown, false});
    co_await goal.pause();
    if (ending == Ending::called_off) co_return ending;
    step = equations.take(trial_);
    if (!ending && step.taken() && move(step)) continue;
    const Vector* to_root = equations.newton_step();
    if (to_root == nullptr || !goal.is_near_root(state, *to_root)) co_return std::nullopt;
    if (!state.gradient.isZero(0)) estimate_multipliers(kInfinity);
    state.find_dual_residual();
    model.curvature = kUnknown;
    co_return goal.review({state, {}, goal.least_mu(), kUnknown, true});
  }
  if (!state.gradient.isZero(0)) estimate_multipliers(kInfinity);
  restart(goal.least_mu(), false);
  co_return co_await run(goal, deadline, step);
}

Task<std::optional<Ending>> Iteration::finish_at_once(Goal& goal, const Deadline& deadline) {
  if (!model.parts.shows_inertia) co_return std::nullopt;
  goal.is_stationary(state, nullptr);
  const std::optional<Ending> ending = goal.review({state, {}, mu.value(), kUnknown, false});
  co_await goal.pause();
  if (ending) co_return ending;
  if (!finish_.attempt(goal, deadline, model.factors == Factors::definite)) co_return std::nullopt;
  const double norm = max_norm(state.point.x - trial_.x);
  const Step step{
      .kind = StepKind::newton, .length = 1, .dual_length = 1, .norm = norm, .trials = 1};
  co_return co_await conclude(goal, step);
}

// Shows the answer of the finish. If time has run out, the goal takes it only after a pause.
Task<Ending> Iteration::conclude(Goal& goal, Step step) {
  for (;; step = {}) {
    const std::optional<Ending> ending = show(goal, step, true);
    co_await goal.pause();
    if (ending) co_return *ending;
  }
}

std::optional<Ending> Iteration::show(Goal& goal, const Step& step, bool converged) {
  const double curvature = options_.callback ? model.estimate_curvature() : model.curvature;
  return goal.review({state, step, mu.value(), curvature, converged});
}

void Iteration::change_units(const Units& factors) {
  state.convert(factors, state.point.x, state.y, state.z);
  state.load_bounds();
  state.evaluate(state.point);
  state.differentiate();
  state.find_dual_residual();
  state.measure();
  mu.convert(factors.objective);
  forget_past();
}

Iteration::Iteration(Form& form, const Options& options, const Shape& shape)
    : state(form),
      model(state, options, shape),
      options_(options),
      newton_(state, model),
      trial_(state.make_point()),
      trials_(state, newton_.step, mu, trial_),
      lagrangian_(form.constraints()),
      judge_(model.parts.acceptance ? *model.parts.acceptance : lagrangian_),
      line_step_(state, model, newton_, mu, trials_, judge_),
      arc_step_(state, model, newton_.step, mu, trials_, lagrangian_),
      trust_step_(state, model, newton_, mu, trial_),
      work_(form.variables()),
      finish_(state, model, trial_, newton_.step, work_) {}

void Iteration::restart(double first_mu, bool monotone) {
  mu.restart(first_mu, monotone ? MuFormula::monotone : model.parts.mu_formula);
  gauss_newton_.restart(!monotone && options_.hessian == Hessian::exact &&
                        model.parts.shows_inertia && state.form.has_squares());
  lagrangian_.is_bounded_below = state.form.has_squares();
  forget_past();
  state.find_dual_residual();
  state.measure();
}

void Iteration::forget_past() {
  model.hessian.reset();
  lagrangian_.forget();
  judge_.forget();
  trust_step_.forget();
}

void Iteration::collect(Counts& counts) {
  model.collect(counts);
  trust_step_.collect(counts);
}

// The y that minimises |g - z - J^T y| solves p - J^T y = -(g - z) and J p = 0.
void Iteration::estimate_multipliers(double largest) {
  state.y.setZero();
  work_.setOnes();
  model.weights.setOnes();
  StepSolver* solver = state.y.size() == 0 ? nullptr : model.projection(work_);
  if (solver == nullptr) return;
  trial_.x = -state.gradient;
  state.add_bound_multipliers(1, trial_.x);
  trial_.constraints.setZero();
  solver->solve(trial_.x, trial_.constraints, newton_.step.x, state.y, Accuracy::rough);
  if (!all_finite(state.y) || max_norm(state.y) > largest) state.y.setZero();
}

// Returns whether there is a Newton step. Where there is none, it leaves a step of 0.
bool Iteration::find_direction(const Goal& goal, bool stationary) {
  const Deadline deadline = model.system.deadline;
  const double damping = stationary ? 0 : goal.damping();
  if (stationary && model.is_gauss_newton) model.update(deadline);
  model.factorise(mu.value(), stationary, damping);
  if (model.factors == Factors::modified && !stationary && !model.is_gauss_newton &&
      gauss_newton_.takes_over()) {
    model.update(deadline, true);
    model.factorise(mu.value(), false, damping);
  }
  const bool factorised = model.factors != Factors::failed;
  mu.choose(state, goal.least_mu(), factorised ? &newton_ : nullptr);
  if (factorised && newton_.compute(mu.value())) {
    if (model.is_gauss_newton) gauss_newton_.shorten(state, model, newton_, mu.value());
    return model.factors != Factors::failed && all_finite(newton_.step.x);
  }
  newton_.step.x.setZero();
  newton_.step.y.setZero();
  newton_.step.curvature = 0;
  newton_.complete(mu.value());
  return false;
}

// Goes to the trial point, or as near to it as the derivatives are defined.
bool Iteration::move(Step& step) {
  state.point.swap(trial_);
  for (int retreats = 0; !state.differentiate(); ++retreats) {
    state.point.x = (state.point.x + trial_.x) / 2;
    step.length /= 2;
    if (retreats < kMostRetreats && state.evaluate(state.point)) continue;
    state.point.swap(trial_);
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
