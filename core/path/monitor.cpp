#include "core/path/monitor.hpp"

#include <tuple>
#include <utility>

namespace nadir {

void Monitor::begin_solve(bool must_move) {
  must_move_ = must_move;
  best.objective = best.violation = kInfinity;
  first_feasible.resize(0);
  kink.clear();
  belief = Belief::nothing;
}

bool Monitor::is_feasible(const ViolationMeasure& measure) const {
  return measure.relative <= options_.tolerance && measure.absolute <= options_.max_violation;
}

void Monitor::convert(const State& state, const Units& factors) {
  if (best.objective == kInfinity) return;
  state.convert(factors, best.x, best.y, best.z);
  best.objective /= factors.objective;
}

void Monitor::keep_if_best(const State& state, const Point& point, bool elastic) {
  const double excess = is_feasible(violation) ? 0 : violation.absolute;
  if (excess == 0 && first_feasible.size() == 0) {
    form_.move_user_to(point.x);
    first_feasible = form_.user.x;
  }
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

void Monitor::show(const Sighting& sighting, const Point& point, bool elastic) {
  const double unit = elastic ? 1 : form_.units.objective;
  const Vector& residual = sighting.state.dual_residual;
  const Step& step = sighting.step;
  form_.move_user_to(point.x);
  shown_.constraints = Vector::Zero(form_.user.shape.constraints);
  shown_.bounds = Vector::Zero(form_.user.shape.variables);
  if (!elastic) find_user_multipliers(form_, sighting.state, shown_);
  progress.show({.x = as_span(form_.user.x),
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
                 .relative_violation = violation.relative});
}

void Monitor::record(const Sighting& sighting, const Point& point,
                     const ViolationMeasure& measure) {
  const bool elastic = &sighting.state.form != &form_;
  progress.count(sighting.step.kind, elastic);
  violation = measure;
  if (sighting.step.taken() && std::exchange(must_move_, false))
    best.objective = best.violation = kInfinity;
  keep_if_best(sighting.state, point, elastic);
  Structure* structure = form_.user.structure;
  if (sighting.step.kind == StepKind::trust_region && structure != nullptr && kink.empty()) {
    form_.move_user_to(point.x);
    kink = structure->kink_near(as_span(form_.user.x));
  }
  if (progress.has_audience()) show(sighting, point, elastic);
  progress.may_go_on();
}

}  // namespace nadir
