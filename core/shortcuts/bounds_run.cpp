#include "core/shortcuts/bounds_run.hpp"

#include <algorithm>
#include <cmath>

#include "core/path/stagnation.hpp"
#include "core/start/first_point.hpp"
#include "core/verdict/checker.hpp"
#include "core/verdict/far_points.hpp"

namespace nadir {
namespace {

using activeset::Move;

/// A step is idle if neither the objective nor the slope makes progress. After so many of those a
/// run settles for the loose tolerance, and after twice as many it gives up. A search that fails
/// counts as several.
constexpr int kMostIdleSteps = 30;
constexpr int kIdleStepsPerFailure = 10;

/// A step that does not halve the residual has wasted a factorisation of the free variables. A
/// trial by method=automatic may waste so many whole ones. The barrier method needs about ten.
constexpr double kMostWaste = 3;

/// After a move below this share of x, it pays to estimate the rounding by extra gradients.
constexpr double kMinuteMove = 1e-12;

double size_within_one(double size) { return size > 0 ? std::min(size, 1.0) : 1; }

// Many a function is undefined on a bound, as ln x is at 0. So the steps stop a few roundings short
// of it, and only the answer is put on it. A `size` of 0 leaves no such margin.
activeset::Box box_inside(const Bounds& bounds, double size) {
  activeset::Box box{bounds.lower, bounds.upper};
  for (Index j = 0; j < box.lower.size(); ++j) {
    if (bounds.pinned(j)) {
      box.upper[j] = box.lower[j];
      continue;
    }
    const auto margin = [&](double bound) {
      return size == 0 ? 0
                       : 2 * kEpsilon * std::max(std::abs(bound), std::min(size, bounds.range(j)));
    };
    if (box.lower[j] > -kInfinity) box.lower[j] += margin(box.lower[j]);
    if (box.upper[j] < kInfinity) box.upper[j] -= margin(box.upper[j]);
  }
  return box;
}

}  // namespace

BoundsRun::BoundsRun(UserProblem& user, const Options& options, Hessian source, Origin origin,
                     Progress& progress, Claim& claim)
    : user_(user),
      options_(options),
      progress_(progress),
      claim_(claim),
      sign_(user.shape.maximize ? -1 : 1),
      start_size_(size_within_one(max_norm(user.x))),
      box_(box_inside(user.variable_bounds, origin == Origin::witness ? 0 : start_size_)),
      model_(user, box_, source, options, progress.deadline),
      descent_(model_, box_, model_.model(),
               options.method == Method::slqp ? activeset::Guess::linear_program
                                              : activeset::Guess::projection) {}

// Until the run ends, the claim's x is the start.
bool BoundsRun::start() {
  claim_.x = box_.project(user_.x);
  claim_.units = Vector::Ones(claim_.x.size());
  claim_.multipliers = {Vector::Zero(user_.shape.constraints), {}};
  if (!descent_.start_at(claim_.x)) {
    work_ = claim_.x;
    push_inside(user_.variable_bounds, options_.bound_push, 0, work_.size(), work_);
    if (!descent_.start_at(work_)) return false;
  }
  measure({});
  least_size_ = size_within_one(slope_);
  return true;
}

// A variable's unit is its value. One near 0 borrows that of the largest, up to 1 and to its range.
void BoundsRun::measure(const Move& move) {
  const Vector& x = descent_.x();
  const Vector& gradient = descent_.gradient();
  const double borrowed = std::max(start_size_, std::min(max_norm(x), 1.0));
  const auto ranges = (box_.upper - box_.lower).array();
  claim_.units = x.array().abs().max((ranges > 0).select(ranges.min(borrowed), borrowed));

  // x is known only to its rounding, and so the gradient only to |H| |x| times that.
  work_ = gradient.cwiseAbs();
  const bool is_stuck = move.trials > 0 && move.norm <= kMinuteMove * max_norm(x);
  if (model_.has_entries() || is_stuck) {
    const Vector terms = model_.gradient_terms(descent_);
    if (all_finite(terms)) work_ -= kRounding * terms;
  }
  const auto room = box_.project(x - gradient.cwiseSign().cwiseProduct(claim_.units)) - x;
  slope_ = max_norm(work_.cwiseMax(0).cwiseProduct(room));
  box_.find_face(x, gradient, face_);
  residual_ = max_norm(gradient.cwiseProduct(face_));

  // A constant in the objective must excuse nothing, so its size is at most a typical change.
  double& size = claim_.objective_size = std::max(least_size_, std::abs(descent_.value()));
  if (slope_ <= options_.loose_tolerance * size && size > least_size_)
    size = std::max(least_size_, std::min(size, typical_change()));
  claim_.stationarity = slope_ / size;
}

// The curvature that a free variable meets in a move by its unit, on average.
double BoundsRun::typical_change() {
  const double free = std::max(1.0, face_.sum());
  work_ = face_.array() * claim_.units.array() * descent_.gradient().array().sign();
  return std::abs(model_.model().curvature(work_)) / free;
}

// A small slope proves little where the problem is ill conditioned: the step is the error itself.
// A run goes on for a while to make that short, and the gradient small in the user's units too.
bool BoundsRun::is_settled(const Vector& step, double tolerance) const {
  if (claim_.stationarity > tolerance || residual_ > options_.max_dual_residual ||
      std::abs(descent_.gradient().dot(step)) > tolerance * claim_.objective_size)
    return false;
  const double error =
      std::max(max_norm(step.cwiseQuotient(claim_.units)), claim_.stationarity > 0 ? residual_ : 0);
  return error <= kErrorOverTolerance * tolerance ||
         std::max(refinements_, idle_steps_) >= kMostIdleSteps;
}

bool BoundsRun::runs_away() const {
  return descent_.value() < kBottomless ||
         max_norm(descent_.x()) > kMissingBound * std::max(1.0, max_norm(claim_.x)) ||
         (has_objective_limit(options_) && descent_.value() < -options_.unbounded_objective);
}

void BoundsRun::watch_progress(const Move& move) {
  const double value = descent_.value();
  const bool is_lower = value < value_mark_ - kObjectiveProgress * std::abs(value);
  const bool is_flatter = slope_ < kProgressShare * slope_mark_;
  if (is_lower) value_mark_ = value;
  if (is_lower || is_flatter) slope_mark_ = slope_;
  const int steps = move.length > 0 ? 1 : kIdleStepsPerFailure;
  if (claim_.stationarity <= options_.tolerance) refinements_ += steps;
  idle_steps_ += steps;
  if (is_lower || is_flatter) idle_steps_ = 0;
}

// If there is no way down, the claim gets its evidence.
Move BoundsRun::leave_saddle(const Vector& step) {
  claim_.step = step;
  const double size = claim_.objective_size;
  activeset::Curvature found;
  const Move move =
      descent_.leave_saddle(model_.truth(descent_), claim_.units, options_.tolerance * size, found);
  if (move.length > 0) {
    claim_.clear();
    return move;
  }
  claim_.curvature = found.lowest;
  claim_.flattest.swap(found.direction);
  // What a curvature of 1 is in the claim's units and over the objective's size.
  const double scale = claim_.flattest.size() == 0
                           ? 1
                           : 1 / (size * claim_.flattest.cwiseQuotient(claim_.units).squaredNorm());
  const double noise = std::max(found.noise, model_.relative_noise() / scale);
  claim_.is_flat = found.lowest <= noise;
  claim_.bends_down = found.lowest < -noise;
  claim_.is_estimated = model_.relative_noise() > kExactHessianNoise;
  user_.x = descent_.x();
  if (found.definite && !claim_.is_flat &&
      (user_.structure == nullptr || user_.structure->kink_near(as_span(user_.x)).empty()))
    claim_.firmness = scale * found.lowest;
  return move;
}

void BoundsRun::find_multipliers() {
  claim_.multipliers.bounds =
      sign_ * (descent_.gradient() - face_.cwiseProduct(descent_.gradient()));
}

void BoundsRun::show(StepKind kind, const Move& move) {
  progress_.count(kind);
  if (!progress_.has_audience()) return;
  find_multipliers();
  user_.x = descent_.x();
  progress_.show({.x = as_span(user_.x),
                  .objective = sign_ * descent_.value(),
                  .stationarity = residual_,
                  .lowest_curvature = kUnknown,
                  .step = kind,
                  .step_norm = move.norm,
                  .primal_step = move.length,
                  .trials = move.trials,
                  .multipliers = as_span(claim_.multipliers.constraints),
                  .bound_multipliers = as_span(claim_.multipliers.bounds)});
}

Belief BoundsRun::iterate(int most_steps) {
  measure({});
  show(StepKind::none, {});
  const bool counts_waste = options_.method == Method::automatic && model_.has_entries();
  double waste = 0;
  for (int steps = 0; waste <= kMostWaste; ++steps) {
    if (runs_away()) return Belief::runaway;
    const Vector& step = descent_.plan();

    // Stop at a stationary point, unless negative curvature leads well below it.
    Move move;
    const bool is_tight = is_settled(step, options_.tolerance);
    const bool settled =
        is_tight || (idle_steps_ >= kMostIdleSteps && is_settled(step, options_.loose_tolerance));
    if (settled) move = leave_saddle(step);
    if (settled && move.length == 0 && !progress_.deadline.passed())
      return is_tight ? Belief::minimum : Belief::loose_minimum;
    if (!progress_.may_go_on() || steps == most_steps || idle_steps_ >= 2 * kMostIdleSteps)
      return Belief::nothing;

    if (!settled) move = descent_.advance();
    const double last_residual = residual_;
    measure(move);
    watch_progress(move);
    if (counts_waste && 2 * residual_ > last_residual) waste += face_.mean();
    if (move.length > 0)
      show(settled            ? StepKind::curvilinear
           : move.length == 1 ? StepKind::newton
                              : StepKind::lin,
           move);
  }
  return Belief::nothing;
}

// Takes the last step, to the true bounds. If that matters to the objective, then the margin was
// too wide for this problem: the run drops it, and the answer is no.
bool BoundsRun::move_onto_bounds() {
  work_ = claim_.x;
  for (Index j = 0; j < work_.size(); ++j)
    if (claim_.multipliers.bounds[j] != 0) work_[j] = user_.variable_bounds.nearer(j, work_[j]);
  if (work_ == claim_.x) return true;
  const double negligible = options_.tolerance * claim_.objective_size;
  if (descent_.gradient().dot(claim_.x - work_) >
      negligible + kRounding * std::abs(descent_.value())) {
    box_ = box_inside(user_.variable_bounds, 0);
    return false;
  }
  const double rise = model_.value(work_) - descent_.value();
  if (std::isfinite(rise) && rise <= negligible) claim_.x.swap(work_);
  return true;
}

void BoundsRun::descend(int most_steps) {
  claim_.clear();
  claim_.belief = iterate(most_steps);
  if (claim_.belief == Belief::runaway) claim_.earlier = claim_.x;
  claim_.x = descent_.x();
  find_multipliers();
}

void BoundsRun::run(int most_steps, Counts& counts) {
  if (!start()) {
    claim_.belief = Belief::undefined;
    claim_.multipliers.bounds = Vector::Zero(claim_.x.size());
    return;
  }
  descend(most_steps);
  if (is_minimum(claim_.belief) && !move_onto_bounds()) descend(most_steps);
  claim_.noise = user_.differences.noise;
  model_.collect(counts);
}

}  // namespace nadir
