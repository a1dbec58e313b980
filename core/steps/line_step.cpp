#include "core/steps/line_step.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// Second-order corrections of the first trial, which go on while the linearisation's error falls.
constexpr int kMostCorrections = 3;
/// A violation this small needs no correction, and may rise to this when a step is lengthened.
constexpr double kNegligibleViolation = 1e-9;

/// A unit step is lengthened if the merit fell this many times as far as a parabola would. On x^4
/// the factor is 1.2, and on exp(x) it is 1.26.
constexpr double kBeatsModel = 1.1;
/// A Gauss-Newton step is not lengthened beyond this many times any variable's size. A longer one
/// tends to end on a plateau, where the fitted curve is a constant.
constexpr double kLongestFitStep = 16;
/// A step that a bound has cut is tried at this many times its length, bent along that bound.
constexpr double kBendGrowth = 4;

}  // namespace

LineStep::LineStep(const State& state, const LocalModel& model, NewtonStep& newton,
                   const BarrierParameter& mu, Trials& trials, Acceptance& judge)
    : state_(state), model_(model), newton_(newton), mu_(mu), trials_(trials), judge_(judge) {}

Step LineStep::take() {
  Line line;
  line.slope = descending_slope();
  line.value = judge_.merit(state_.point, 0);
  line.mu = mu_.value();
  line.boundary = state_.barrier.boundary(state_.point.x, newton_.step.x);
  line.barrier_slope = [this](double length) {
    return mu_.value() * state_.barrier.slope(state_.point.x, newton_.step.x, length);
  };

  const double first = lin_first_length(line, mu_.fraction_to_boundary());
  const double shortest = std::max(kShortestStep, model_.parts.shortest_search * first);
  double length =
      lin_search(line, first, shortest, [&](double at) { return try_length(at, line.slope); });
  if (length == 0) return trials_.outcome(StepKind::none, 0);
  if (length == 1 && trials_.count == 1 && model_.parts.lengthens) length = lengthen(line);
  if (length == first && length < 1) length = bend_at_bounds(length);
  if (length != 1) return trials_.outcome(StepKind::lin, length);
  polish();
  const bool modified = model_.factors == Factors::modified && !model_.parts.restarts;
  return trials_.outcome(modified ? StepKind::modified : StepKind::newton, length);
}

// Begins the search, and returns the slope of the merit. A step that does not descend gives way to
// the one without the corrector or, where the method restarts, to that of a rough solve. Near a
// solution rounding may decide the slope's sign, so it is taken as at most 0.
double LineStep::descending_slope() {
  double slope = trials_.begin(judge_);
  if (slope >= 0 && (newton_.drop_corrector(mu_.value()) ||
                     (model_.parts.restarts && newton_.compute(mu_.value(), Accuracy::rough))))
    slope = trials_.begin(judge_);
  return std::min(slope, 0.0);
}

bool LineStep::try_point(double length, double merit_length) {
  trials_.candidate.x = state_.point.x + length * newton_.step.x;
  return trials_.evaluate(judge_, merit_length);
}

LineTrial LineStep::try_length(double length, double slope) {
  if (!try_point(length, length)) return {false, kUnknown, 0};
  const Point& point = trials_.candidate;
  const double decrease = -kArmijo * length * slope;
  LineTrial trial{judge_.accepts(point, length, decrease), judge_.merit(point, length),
                  mu_.value() * (point.barrier - state_.point.barrier)};
  if (!trial.accepted && trials_.count == 1) trial.accepted = try_corrections(length, decrease);
  if (trial.accepted) trials_.accept();
  return trial;
}

bool LineStep::try_corrections(double length, double decrease) {
  double last_error = kInfinity;
  for (int count = 0; count < kMostCorrections; ++count) {
    const double error = trials_.find_error(length);
    if (!(error < last_error) || error <= kNegligibleViolation * state_.point.constraints.norm())
      return false;
    last_error = error;
    trials_.correct(*model_.parts.newton);
    if (!trials_.evaluate(judge_, length)) return false;
    if (judge_.accepts(trials_.candidate, length, decrease)) return true;
  }
  return false;
}

// Where convergence is only linear, the Newton step falls short by a steady factor.
double LineStep::lengthen(const Line& line) {
  double merit = judge_.merit(trials_.accepted, 1);
  double length = 1;
  if (merit - line.value > kBeatsModel * line.slope / 2) return length;
  double longest = std::min(kLongestStep, mu_.fraction_to_boundary() * line.boundary);
  if (model_.is_gauss_newton)
    longest = std::min(longest, kLongestFitStep / state_.relative_length(newton_.step.x));
  while (2 * length <= longest && try_point(2 * length, length)) {
    const double longer = judge_.merit(trials_.candidate, 1);
    const double allowed = std::max(max_norm(trials_.accepted.constraints), kNegligibleViolation);
    if (!(longer < merit) || max_norm(trials_.candidate.constraints) > allowed) break;
    trials_.accept();
    merit = longer;
    length *= 2;
  }
  return length;
}

// One variable near its bound need not hold back the rest, since each stops there on its own.
double LineStep::bend_at_bounds(double length) {
  while (length < 1) {
    const double longer = std::min(1.0, kBendGrowth * length);
    if (!try_point(longer, longer)) break;
    const double allowed = std::max(trials_.accepted.constraints.norm(), kNegligibleViolation);
    if (!(judge_.merit(trials_.candidate, longer) < judge_.merit(trials_.accepted, longer)) ||
        trials_.candidate.constraints.norm() > allowed)
      break;
    trials_.accept();
    length = longer;
  }
  return length;
}

// A second-order correction of an accepted unit step costs no factorisation, and often saves one.
// It is kept if it halves the violation. Below mu, the barrier problem has no use for it.
void LineStep::polish() {
  const double violation = trials_.accepted.constraints.norm();
  if (violation <= kNegligibleViolation * std::max(1.0, state_.point.constraints.norm())) return;
  if (max_norm(trials_.accepted.constraints) <= mu_.value()) return;
  trials_.candidate = trials_.accepted;
  trials_.find_error(1);
  trials_.correct(*model_.parts.newton);
  if (trials_.evaluate(judge_, 1) && trials_.candidate.constraints.norm() <= violation / 2 &&
      judge_.accepts(trials_.candidate, 1, 0))
    trials_.accept();
}

}  // namespace nadir
