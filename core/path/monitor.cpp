#include "core/path/monitor.hpp"

#include <tuple>
#include <utility>

namespace nadir {

Monitor::Monitor(StandardForm& form, const Options& options, Counts& counts)
    : form_(form), options_(options), counts_(counts) {}

void Monitor::begin_solve(const Deadline& limit) {
  deadline = limit;
  iterations = restarts = 0;
  last_shown_ = -1;
  best.objective = best.violation = kInfinity;
  status = Status::stalled;
}

bool Monitor::is_feasible(const ViolationMeasure& measure) const {
  return measure.relative <= options_.tolerance && measure.absolute <= options_.max_violation;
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

void Monitor::convert(const State& state, const Units& factors) {
  if (best.objective == kInfinity) return;
  state.convert(factors, best.x, best.y, best.z);
  best.objective /= factors.objective;
}

void Monitor::keep_if_best(const State& state, const Point& point, bool elastic) {
  const double excess = is_feasible(violation) ? 0 : violation.absolute;
  if (std::tie(excess, point.objective) > std::tie(best.violation, best.objective)) return;
  best.objective = point.objective;
  best.violation = excess;
  best.x = point.x;
  if (elastic) {  // its multipliers belong to another objective
    best.y = Vector::Zero(form_.constraints());
    best.z = Vector::Zero(state.z.size() - 2 * form_.constraints());
  } else {
    best.y = state.y;
    best.z = state.z;
  }
}

bool Monitor::show(const Sighting& sighting, const Point& point, bool elastic) {
  if (!options_.callback || std::exchange(last_shown_, iterations) == iterations) return true;
  const double unit = elastic ? 1 : form_.units.objective;
  const Vector& residual = sighting.state.dual_residual;
  const Step& step = sighting.step;
  form_.move_user_to(point.x);
  shown_.constraints = Vector::Zero(form_.user.shape.constraints);
  shown_.bounds = Vector::Zero(form_.user.shape.variables);
  if (!elastic) find_user_multipliers(form_, sighting.state, shown_);
  const Iterate iterate{.iteration = iterations,
                        .x = as_span(form_.user.x),
                        .objective = point.objective * form_.signed_unit(),
                        .violation = violation.absolute,
                        .stationarity = unit * largest_user_entry(form_, residual),
                        .mu = unit * sighting.mu,
                        .lowest_curvature = unit * sighting.curvature,
                        .step = step.kind,
                        .step_norm = step.norm,
                        .primal_step = step.length,
                        .dual_step = step.dual_length,
                        .trials = step.trials,
                        .elastic = elastic,
                        .multipliers = as_span(shown_.constraints),
                        .bound_multipliers = as_span(shown_.bounds),
                        .relative_violation = violation.relative,
                        .restarts = restarts};
  return options_.callback(iterate);
}

bool Monitor::record(const Sighting& sighting, const Point& point,
                     const ViolationMeasure& measure) {
  const bool elastic = &sighting.state.form != &form_;
  count(sighting.step, elastic);
  violation = measure;
  keep_if_best(sighting.state, point, elastic);
  if (!show(sighting, point, elastic))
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
