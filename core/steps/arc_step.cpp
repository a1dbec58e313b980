#include "core/steps/arc_step.hpp"

#include <algorithm>
#include <cmath>

#include "linesearch/curvilinear_search.hpp"

namespace nadir {
namespace {

/// Negative curvature is followed if it promises this many times more than the Newton step.
constexpr double kCurvatureAdvantage = 10;
/// Below this length an arc gives way to the Newton step, where that is left to try.
constexpr double kShortestOptionalArc = 0.2;

}  // namespace

ArcStep::ArcStep(const State& state, const LocalModel& model, const Direction& step,
                 const BarrierParameter& mu, Trials& trials, AugmentedLagrangian& judge)
    : state_(state), model_(model), step_(step), mu_(mu), trials_(trials), judge_(judge) {}

Step ArcStep::take_if_better() {
  // W has z / t where the merit's own Hessian has mu / t^2 (Doyle, section 4.2.3).
  double curvature = model_.curvature;
  for (Index k = 0; k < state_.z.size(); ++k) {
    const double rate = state_.barrier[k].rate(model_.direction);
    curvature += (mu_.value() / state_.gaps[k] - state_.z[k]) / state_.gaps[k] * rate * rate;
  }
  if (!(curvature < 0)) return {};
  // A parabola that falls by more than the whole objective is not to be trusted that far.
  const double trusted = std::sqrt(std::max(1.0, std::abs(state_.point.objective)) / -curvature);
  const double promise = scale_bend(trusted, curvature);
  const double newton_promise = std::min(1.0, state_.barrier.boundary(state_.point.x, step_.x)) *
                                (std::abs(trials_.slope_along(step_.x)) +
                                 std::abs(step_.curvature) + state_.point.constraints.norm());
  if (promise < kCurvatureAdvantage * newton_promise) return {};
  return search(promise, trials_.begin(judge_), kShortestOptionalArc, 0);
}

Step ArcStep::leave_saddle(double least_gain) {
  const double promise = scale_bend(kInfinity, model_.curvature);
  const double step_slope = trials_.begin(judge_);
  // At a stationary point the penalties are quotients of rounding errors, and would bar any arc
  // that leaves a curved constraint.
  judge_.forget();
  // A variable's unit may be far too large, so the arc shrinks as long as it promises a gain.
  const double shortest = std::min(kShortestStep, std::sqrt(least_gain / promise));
  return search(promise, step_slope, std::max(kEpsilon, shortest), least_gain);
}

// Makes dn point downhill, and as long as dx but at least 1, since dx vanishes on a saddle. It is
// no longer than `size`, and stays inside the bounds. Returns the fall that its curvature promises.
double ArcStep::scale_bend(double size, double curvature) {
  bend_ = model_.direction;
  if (trials_.slope_along(bend_) > 0) bend_ = -bend_;
  size = std::min({size, std::max(1.0, step_.x.head(state_.form.curved).norm()),
                   mu_.fraction_to_boundary() * state_.barrier.boundary(state_.point.x, bend_)});
  bend_ *= size;
  return -curvature * size * size / 2;
}

Step ArcStep::search(double promise, double step_slope, double shortest, double least_gain) {
  const Vector& x = state_.point.x;
  const double fraction = mu_.fraction_to_boundary();
  Arc arc{.value = judge_.merit(state_.point, 0),
          .slope = trials_.slope_along(bend_),
          .curvature = 2 * (std::min(0.0, step_slope) - promise),
          .longest = state_.barrier.arc_boundary(x, step_.x, bend_, fraction)};
  if (arc.longest >= 1) {
    trials_.candidate.x = x + step_.x;
    arc.longest = std::max(1.0, fraction * state_.barrier.boundary(trials_.candidate.x, bend_));
  }
  arc.shortest = shortest;
  double lowest = arc.value;
  const double length = curvilinear_search(arc, [this, &lowest](double at) {
    const double merit = merit_at(at);
    if (merit < lowest) trials_.accept();
    lowest = std::min(lowest, merit);
    return merit;
  });
  if (length == 0 || !(lowest < arc.value - least_gain)) return trials_.outcome(StepKind::none, 0);
  return trials_.outcome(StepKind::curvilinear, std::min(1.0, length * length));
}

// Past a = 1 the Newton step is complete, and only the negative curvature goes on.
double ArcStep::merit_at(double length) {
  const double share = std::min(1.0, length * length);
  Point& point = trials_.candidate;
  point.x = state_.point.x + share * step_.x + length * bend_;
  if (!trials_.evaluate(judge_, share)) return kInfinity;
  if (judge_.strays(point)) {  // dn is tangent to the constraints, which curve away from it
    trials_.find_error(share);
    trials_.correct(model_.parts.projector());
    if (!trials_.evaluate(judge_, share) || judge_.strays(point)) return kInfinity;
  }
  return judge_.merit(point, share);
}

}  // namespace nadir
