#include "core/iteration/search.hpp"

#include <algorithm>
#include <cmath>

#include "linesearch/curvilinear_search.hpp"

namespace nadir {
namespace {

constexpr double kArmijo = 1e-4;
/// A step that the bounds cut shorter than this is not worth a search.
constexpr double kShortestStep = 1e-7;
constexpr int kMostCorrections = 3;
/// A correction goes on while each one shrinks the linearisation's error to this share.
constexpr double kCorrectionGain = 0.9;
/// A correction is pointless where the error is this small, relative to the violation.
constexpr double kNegligibleError = 1e-10;
/// The correction of an accepted point is kept if it leaves at most this share of the violation.
constexpr double kPolishGain = 0.5;

/// A unit step is lengthened if the merit fell this many times as far as a parabola would. On x^4
/// the factor is 1.2, and on exp(x) it is 1.26.
constexpr double kBeatsModel = 1.1;
constexpr double kLongestStep = 64;
/// A lengthened step uses at most this share of the way to the boundary.
constexpr double kLengthenedShare = 0.9;
/// A step that a bound has cut is tried at this many times its length, bent along that bound.
constexpr double kBendGrowth = 4;
/// Lengthening a step may not raise the violation, unless that stays below this.
constexpr double kHarmlessViolation = 1e-9;

/// Negative curvature is followed if it promises this many times more than the Newton step.
constexpr double kCurvatureAdvantage = 10;
/// The shortest arcs worth trying: where the Newton step is left to try, and where nothing is.
constexpr double kShortestOptionalArc = 0.2;
constexpr double kShortestArc = 1e-9;

}  // namespace

Search::Search(const State& state, LocalModel& model, NewtonStep& newton,
               const BarrierParameter& mu, Point& trial)
    : state_(state),
      model_(model),
      newton_(newton),
      mu_(mu),
      trial_(trial),
      lagrangian_(state.y.size()),
      acceptance_(model.parts.acceptance ? *model.parts.acceptance : lagrangian_),
      candidate_(state.make_point()),
      change_(state.y.size()),
      bend_(state.gradient.size()),
      correction_(bend_.size()),
      zero_(Vector::Zero(bend_.size())),
      error_(change_.size()),
      unused_(change_.size()) {
  line_.barrier_slope = [this](double length) {
    return mu_.value() * state_.barrier.slope(state_.point.x, newton_.step.x, length);
  };
}

void Search::forget() {
  lagrangian_.forget();
  acceptance_.forget();
}

double Search::begin(Acceptance& acceptance) {
  const Direction& step = newton_.step;
  multiply(state_.jacobian, step.x, change_);
  const double slope = state_.gradient.dot(step.x) + line_.barrier_slope(0);
  double largest = 0;
  for (Index i = 0; i < change_.size(); ++i)
    largest = std::max(largest, largest_term(state_.jacobian, i, state_.point.x, step.x.size()));
  return acceptance.begin(state_.point,
                          {mu_.value(), slope, step.curvature, change_, state_.y, step.y, largest});
}

Step Search::finish(StepKind kind, double length) const {
  const Vector& c = state_.point.constraints;
  return {.kind = kind,
          .length = length,
          .trials = trials_,
          .promised_reduction = 1 - (c + length * change_).norm() / c.norm()};
}

// Evaluates at candidate_.x, once that is inside the bounds.
bool Search::move(const Acceptance& judge, double length) {
  ++trials_;
  state_.barrier.hold_inside(state_.point.x, mu_.fraction_to_boundary(), candidate_.x);
  return state_.evaluate(candidate_, &judge, length);
}

// -(the part of c at the candidate that its linearisation missed).
void Search::find_error(double length) {
  error_ = state_.point.constraints + length * change_ - candidate_.constraints;
}

// Solves J p = that error at the refused point, and adds p.
bool Search::correct(double length) {
  const Vector& c = state_.point.constraints;
  double last_error = kInfinity;
  for (int count = 0; count < kMostCorrections; ++count) {
    find_error(length);
    const double error = error_.norm();
    if (!(error < kCorrectionGain * last_error) || error <= kNegligibleError * c.norm())
      return false;
    last_error = error;
    model_.parts.newton->solve(zero_, error_, correction_, unused_, Accuracy::rough);
    candidate_.x += correction_;
    if (!move(acceptance_, length)) return false;
    if (acceptance_.accepts(candidate_, length, -kArmijo * length * line_.slope)) return true;
  }
  return false;
}

LineTrial Search::try_length(double length) {
  candidate_.x = state_.point.x + length * newton_.step.x;
  if (!move(acceptance_, length)) return {false, kUnknown, 0};
  LineTrial trial{acceptance_.accepts(candidate_, length, -kArmijo * length * line_.slope),
                  acceptance_.merit(candidate_, length),
                  mu_.value() * (candidate_.barrier - state_.point.barrier)};
  if (!trial.accepted && trials_ == 1) trial.accepted = correct(length);
  if (trial.accepted) std::swap(trial_, candidate_);
  return trial;
}

// Where convergence is only linear, the Newton step falls short by a steady factor.
double Search::lengthen() {
  double merit = acceptance_.merit(trial_, 1);
  double length = 1;
  if (merit - line_.value > kBeatsModel * line_.slope / 2) return length;
  while (2 * length <= std::min(kLongestStep, kLengthenedShare * line_.boundary)) {
    candidate_.x = state_.point.x + 2 * length * newton_.step.x;
    if (!move(acceptance_, length)) break;
    const double longer = acceptance_.merit(candidate_, 1);
    const double allowed = std::max(max_norm(trial_.constraints), kHarmlessViolation);
    if (!(longer < merit) || max_norm(candidate_.constraints) > allowed) break;
    std::swap(trial_, candidate_);
    merit = longer;
    length *= 2;
  }
  return length;
}

// One variable near its bound need not hold back the rest: move() stops each on its own.
double Search::bend_at_bounds(double length) {
  while (length < 1) {
    const double longer = std::min(1.0, kBendGrowth * length);
    candidate_.x = state_.point.x + longer * newton_.step.x;
    if (!move(acceptance_, longer)) break;
    if (!(acceptance_.merit(candidate_, longer) < acceptance_.merit(trial_, longer)) ||
        candidate_.constraints.norm() > std::max(trial_.constraints.norm(), kHarmlessViolation))
      break;
    std::swap(trial_, candidate_);
    length = longer;
  }
  return length;
}

// A second-order correction of an accepted unit step costs no factorisation, and often saves one.
void Search::polish() {
  const double violation = trial_.constraints.norm();
  if (violation <= kNegligibleError * std::max(1.0, state_.point.constraints.norm())) return;
  error_ = -trial_.constraints;
  model_.parts.newton->solve(zero_, error_, correction_, unused_, Accuracy::rough);
  candidate_.x = trial_.x + correction_;
  if (move(acceptance_, 1) && candidate_.constraints.norm() <= kPolishGain * violation &&
      acceptance_.accepts(candidate_, 1, 0))
    std::swap(trial_, candidate_);
}

Step Search::along_line() {
  trials_ = 0;
  line_.slope = begin(acceptance_);
  if (line_.slope >= 0 &&
      (newton_.drop_corrector(mu_.value()) ||
       (model_.parts.restarts && newton_.compute(mu_.value(), Accuracy::rough))))
    line_.slope = begin(acceptance_);
  line_.slope = std::min(line_.slope, 0.0);  // near a solution rounding may decide its sign
  line_.value = acceptance_.merit(state_.point, 0);
  line_.mu = mu_.value();
  line_.boundary = state_.barrier.boundary(state_.point.x, newton_.step.x);

  if (model_.parts.restarts && 0 > 0) {
    for (double length = std::min(1.0, 1000 / newton_.step.x.norm()); length > 1e-6 && trials_ < 20;
         length /= 2) {
      trials_ += 1 == 0 && trials_ == 0;
      if (!try_length(length).accepted) continue;
      if (length == 1 && 1 > 0) polish();
      return finish(length == 1 ? StepKind::newton : StepKind::lin, length);
    }
    return finish(StepKind::none, 0);
  }
  const double first = lin_first_length(line_, mu_.fraction_to_boundary());
  const double shortest = std::max(kShortestStep, model_.parts.shortest_search * first);
  double length = lin_search(line_, first, shortest, [this](double at) { return try_length(at); });
  if (length == 0) return finish(StepKind::none, 0);
  if (length == 1 && trials_ == 1 && model_.parts.lengthens) length = lengthen();
  if (length == first && length < 1) length = bend_at_bounds(length);
  if (length != 1) return finish(StepKind::lin, length);
  polish();
  const bool modified = model_.factors == Factors::modified && !model_.parts.restarts;
  return finish(modified ? StepKind::modified : StepKind::newton, length);
}

// W has z / t where the merit's own Hessian has mu / t^2 (Doyle, section 4.2.3).
double Search::primal_curvature() const {
  double curvature = model_.curvature;
  for (Index k = 0; k < state_.z.size(); ++k) {
    const double rate = state_.barrier[k].rate(model_.direction);
    curvature += (mu_.value() / state_.gaps[k] - state_.z[k]) / state_.gaps[k] * rate * rate;
  }
  return curvature;
}

// Past a = 1 the Newton step is complete, and only the negative curvature goes on.
double Search::arc_merit(double length) {
  const double share = std::min(1.0, length * length);
  candidate_.x = state_.point.x + share * newton_.step.x + length * bend_;
  if (!move(lagrangian_, share)) return kInfinity;
  if (lagrangian_.strays(candidate_)) {  // dn is tangent to the constraints, which curve away
    find_error(share);
    model_.parts.projector().solve(zero_, error_, correction_, unused_, Accuracy::rough);
    candidate_.x += correction_;
    if (!move(lagrangian_, share) || lagrangian_.strays(candidate_)) return kInfinity;
  }
  const double merit = lagrangian_.merit(candidate_, share);
  if (merit < lowest_merit_) {
    lowest_merit_ = merit;
    std::swap(trial_, candidate_);
  }
  return merit;
}

Step Search::along_arc(double must_gain) {
  const Vector& x = state_.point.x;
  const Vector& step = newton_.step.x;
  const double fraction = mu_.fraction_to_boundary();
  const double curvature = must_gain > 0 ? model_.curvature : primal_curvature();
  if (!(curvature < 0)) return {};
  // As long as dx, but not vanishing with it on a saddle.
  double size = std::max(1.0, step.head(state_.form.curved).norm());
  if (must_gain == 0)
    size =
        std::min(size, std::sqrt(1 * std::max(1.0, std::abs(state_.point.objective)) / -curvature));
  bend_ = model_.direction;
  const auto slope_along = [&](const Vector& direction) {
    return state_.gradient.dot(direction) + mu_.value() * state_.barrier.slope(x, direction, 0);
  };
  if (slope_along(bend_) > 0) bend_ = -bend_;
  size = std::min(size, fraction * state_.barrier.boundary(x, bend_));
  bend_ *= size;
  const double promise = -curvature * size * size / 2;
  const double newton_promise = std::min(1.0, state_.barrier.boundary(x, step)) *
                                (std::abs(slope_along(step)) + std::abs(newton_.step.curvature) +
                                 state_.point.constraints.norm());
  if (must_gain == 0 && promise < kCurvatureAdvantage * newton_promise) return {};

  trials_ = 0;
  const double step_slope = std::min(0.0, begin(lagrangian_));
  // At a stationary point the penalties are quotients of rounding errors, and would bar any arc
  // that leaves a curved constraint.
  if (must_gain > 0) lagrangian_.forget();
  Arc arc{.value = lagrangian_.merit(state_.point, 0),
          .slope = slope_along(bend_),
          .curvature = 2 * (step_slope - promise),
          .longest = state_.barrier.arc_boundary(x, step, bend_, fraction)};
  if (arc.longest >= 1) {
    correction_ = x + step;
    arc.longest = std::max(1.0, fraction * state_.barrier.boundary(correction_, bend_));
  }
  lowest_merit_ = arc.value;
  arc.shortest = must_gain > 0 ? kShortestArc : kShortestOptionalArc;
  const double length = curvilinear_search(arc, [this](double at) { return arc_merit(at); });
  if (length == 0 || !(lowest_merit_ < arc.value - must_gain)) return finish(StepKind::none, 0);
  const Step taken = finish(StepKind::curvilinear, std::min(1.0, length * length));
  forget();
  return taken;
}

}  // namespace nadir
