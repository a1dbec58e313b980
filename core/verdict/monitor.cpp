#include "core/verdict/monitor.hpp"

#include <tuple>
#include <utility>

namespace nadir {

Monitor::Monitor(StandardForm& form, const Options& options, Counts& counts)
    : form_(form), options_(options), counts_(counts) {}

void Monitor::begin_solve(const Deadline& limit) {
  deadline = limit;
  iterations = 0;
  last_shown_ = -1;
  best.objective = best.violation = kInfinity;
  status = Status::stalled;
}

bool Monitor::is_feasible(const ViolationMeasure& measure) const {
  return measure.relative <= kUserToleranceFactor * options_.tolerance &&
         measure.absolute <= options_.max_violation;
}

void Monitor::count(const Step& step, bool elastic) {
  if (!step.taken()) return;
  ++iterations;
  counts_.newton_steps += step.kind == StepKind::newton ? 1 : 0;
  counts_.modified_steps += step.kind == StepKind::modified ? 1 : 0;
  counts_.lin_steps += step.kind == StepKind::lin ? 1 : 0;
  counts_.curvilinear_steps += step.kind == StepKind::curvilinear ? 1 : 0;
  counts_.trust_region_steps += step.kind == StepKind::trust_region ? 1 : 0;
  counts_.elastic_steps += elastic ? 1 : 0;
}

void Monitor::keep_if_best(const State& state, const Point& point, bool elastic) {
  const double excess = is_feasible(violation) ? 0 : violation.absolute;
  if (std::tie(excess, point.objective) > std::tie(best.violation, best.objective)) return;
  best.objective = point.objective;
  best.violation = excess;
  best.x = point.x;
  if (elastic) {  // its multipliers belong to another objective
    best.y.setZero();
    best.z.setZero();
  } else {
    best.y = state.y;
    best.z = state.z;
  }
}

bool Monitor::show(Iteration& iteration, const Step& step, const Point& point, bool elastic) {
  if (!options_.callback || std::exchange(last_shown_, iterations) == iterations) return true;
  const double unit = iteration.state.form.objective_unit();
  const double curvature = iteration.model.estimate_curvature();
  form_.move_user_to(point.x);
  const Iterate iterate{.iteration = iterations,
                        .x = as_span(form_.user.x),
                        .objective = point.objective / form_.objective_scale,
                        .violation = violation.absolute,
                        .stationarity = max_norm(iteration.state.dual_residual) / unit,
                        .mu = iteration.mu.value() / unit,
                        .lowest_curvature = curvature / unit,
                        .step = step.kind,
                        .step_norm = step.norm,
                        .primal_step = step.length,
                        .dual_step = step.dual_length,
                        .trials = step.trials,
                        .elastic = elastic};
  return options_.callback(iterate);
}

bool Monitor::record(Iteration& iteration, const Step& step, const Point& point) {
  const bool elastic = &iteration.state.form != &form_;
  count(step, elastic);
  violation = user_violation(form_, point, iteration.state.jacobian);
  keep_if_best(iteration.state, point, elastic);
  if (!show(iteration, step, point, elastic))
    status = Status::stopped;
  else if (iterations >= options_.max_iterations)
    status = Status::iteration_limit;
  else if (deadline.passed())
    status = Status::time_limit;
  else
    return true;
  return false;
}

}  // namespace nadir
