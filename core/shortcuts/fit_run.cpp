#include "core/shortcuts/fit_run.hpp"

#include <algorithm>
#include <cmath>

#include "core/path/shortcut.hpp"
#include "core/path/stagnation.hpp"
#include "linesearch/acceptance.hpp"

namespace nadir {
namespace {

/// The first radius is this times |D x|, where D holds the norms of the Jacobian's columns
/// (MINPACK).
constexpr double kFirstReach = 100;
/// Shares of the predicted gain: a step is poor below the first, and good above the second.
constexpr double kPoorGain = 0.25;
constexpr double kGoodGain = 0.75;
/// A step goes this share of the way to a bound, and only the next may land on it. A term that is
/// switched off by a bound could otherwise never return.
constexpr double kShareToBound = 0.9;
/// So many failed steps in a row cast doubt on the slopes.
constexpr int kSuspectFailures = 3;

/// A quantity differs from 0 if it is this many times its error.
constexpr double kErrorMargin = 10;
/// The error that is left is estimated as the last step times the ratio of the last two steps. That
/// ratio counts as at least this.
constexpr double kFastestRate = 0.1;

/// The curvature is probed by steps that change the residuals by this share of their norm.
constexpr double kCurvatureProbe = 1e-2;
/// The true curvature is clearly positive above this share of that of the linear model.
constexpr double kFirmCurvature = 0.25;

}  // namespace

double FitRun::evaluate(const Vector& point) {
  if (!all_finite(point)) return kUnknown;
  user_.x = point;
  user_.find_values();
  return user_.objective;
}

// Returns false if the residuals or their slopes are undefined at x.
bool FitRun::linearise() {
  objective_ = evaluate(x_);
  if (!std::isfinite(objective_)) return false;
  user_.find_derivatives();
  residuals_.move_to(as_span(x_));
  if (!all_finite(residuals_.triangle())) return false;
  sizes_ = residuals_.variable_sizes();
  residual_rounding_ = kEpsilon * residuals_.size();
  rounding_ = (2 * std::sqrt(objective_) + residual_rounding_) * residual_rounding_;
  noise_ = std::max(rounding_, user_.differences.noise);

  Vector least = user_.variable_bounds.lower - x_;
  Vector most = user_.variable_bounds.upper - x_;
  Vector errors(x_.size());
  for (Index j = 0; j < x_.size(); ++j) {
    if (user_.variable_bounds.pinned(j)) least[j] = most[j] = 0;
    for (double* room : {&least[j], &most[j]})
      if (!may_land_[j] && std::abs(*room) > std::sqrt(kEpsilon) * sizes_[j])
        *room *= kShareToBound;
    const bool is_exact = residuals_.layout.has_residual_jacobian;
    errors[j] = is_exact ? kErrorMargin * kEpsilon : residuals_.differencer.error(j);
  }
  const int dependents = model_ ? model_->dependents : -1;
  model_.emplace(residuals_.triangle(), std::move(least), std::move(most), kErrorMargin * errors);
  met_plateau = met_plateau || (dependents >= 0 && model_->dependents != dependents) ||
                model_->column_norms.minCoeff() == 0;
  return true;
}

// Those at the end of the Newton step, which are nearer to the answer's than those at x.
Vector FitRun::bound_multipliers() const {
  if (!model_) return Vector::Zero(x_.size());
  Vector multipliers = 2 * model_->gradient_after(model_->newton);
  for (Index j = 0; j < x_.size(); ++j)
    if (!model_->held[j]) multipliers[j] = 0;
  return multipliers;
}

void FitRun::show() {
  if (!progress_.has_audience()) return;
  const Vector of_rows = Vector::Zero(user_.shape.constraints);
  const Vector of_bounds = bound_multipliers();
  progress_.show({.x = as_span(x_),
                  .objective = objective_,
                  .stationarity = model_->newton_gain / std::max(objective_, rounding_),
                  .lowest_curvature = kUnknown,
                  .step = step_.size() > 0 ? StepKind::trust_region : StepKind::none,
                  .step_norm = max_norm(step_),
                  .primal_step = 1,
                  .multipliers = as_span(of_rows),
                  .bound_multipliers = as_span(of_bounds)});
}

// One more Newton step will be taken. It must gain little, and leave each variable nearly right.
bool FitRun::has_converged() const {
  const double gain = model_->newton_gain;
  if (gain <= std::pow(kErrorMargin * residual_rounding_, 2)) return true;
  // Where the residuals and all their terms vanish together, rounding never ends the descent.
  if (objective_ <= std::pow(kEpsilon, 4) * first_objective) return true;
  if (gain > options_.tolerance * objective_) return false;
  const double rate = std::isfinite(last_gain_) ? std::sqrt(gain / last_gain_) : 1;
  const auto errors = std::clamp(rate, kFastestRate, 1.0) * model_->newton.array().abs();
  const auto allowed = (kErrorOverTolerance * x_.array().abs()).max(kFastestRate * sizes_.array());
  return (errors <= options_.tolerance * allowed).all();
}

// The error of a forward difference reaches the answer multiplied by the Jacobian's condition.
bool FitRun::needs_central_differences() const {
  if (residuals_.layout.has_residual_jacobian) return false;
  if (residuals_.differencer.order == Differencer::Order::central) return false;
  if (model_->dependent >= 0) return true;
  for (Index k = 0; k < x_.size(); ++k) {
    const double condition =
        max_norm(model_->conjugate_direction(k).cwiseProduct(model_->column_norms));
    if (condition * residuals_.differencer.error(k) > kErrorOverTolerance * options_.tolerance)
      return true;
  }
  return false;
}

Vector FitRun::point_after(const Vector& step) const {
  const Bounds& bounds = user_.variable_bounds;
  Vector point = x_ + step;
  for (Index j = 0; j < point.size(); ++j) {
    if (step[j] <= bounds.lower[j] - x_[j]) point[j] = bounds.lower[j];
    if (step[j] >= bounds.upper[j] - x_[j]) point[j] = bounds.upper[j];
  }
  return point.cwiseMax(bounds.lower).cwiseMin(bounds.upper);
}

// A variable with next to no effect still counts for a little, or its steps would have no limit.
Vector FitRun::scales() {
  if (metric_ == Metric::size) return x_.cwiseAbs().cwiseMax(sizes_ / kFirstReach).cwiseInverse();
  effects_ = effects_.cwiseMax(model_->column_norms);
  return effects_.cwiseMax(std::sqrt(objective_) / (kFirstReach * kFirstReach) *
                           sizes_.cwiseInverse());
}

// A smooth function follows its linear model over a short step. One that does not may jump, as
// where an adaptive integrator changes its steps.
bool FitRun::blames_noise(const Vector& step, double predicted, int failures) {
  Differencer& differencer = residuals_.differencer;
  if (failures == kSuspectFailures && !std::exchange(has_sampled_noise_, true) &&
      differencer.finds_more_noise(NoiseSearch::quick))
    return true;
  const bool is_short =
      (step.array().abs() <= std::pow(kCurvatureProbe, 2) * x_.array().abs()).all();
  return is_short && predicted > std::max(kErrorMargin * noise_, options_.tolerance * objective_) &&
         !std::exchange(has_sought_jumps_, true) &&
         differencer.finds_more_noise(NoiseSearch::thorough);
}

FitRun::Outcome FitRun::take_step() {
  LinearFit& model = *model_;
  // Where the objective is too coarse to judge a step, the gain that it predicts must shrink.
  if (model.newton_gain <= noise_ && model.newton_gain > kProgressShare * last_gain_)
    return Outcome::failed;
  const Vector metric = scales();
  if (radius_ == 0)
    radius_ =
        metric_ == Metric::size ? kLeastCut : kFirstReach * metric.cwiseProduct(sizes_).norm();

  for (int failures = 1; !progress_.deadline.passed(); ++failures) {
    const Vector step = model.damped_step(metric, radius_);
    const double length = step.cwiseProduct(metric).norm();
    const double predicted = model.gain_of(step);
    if (!(predicted > 0) || (predicted <= noise_ && failures > 1)) break;
    const Vector trial = point_after(step);
    const double gain = objective_ - evaluate(trial);
    const double ratio = predicted <= rounding_ && gain >= -rounding_ ? 1 : gain / predicted;

    if (!(ratio > kPoorGain)) {
      // The minimum of the parabola through the value, the slope and the trial.
      const double slope = -model.gradient.dot(step);
      const double share = gain >= 0 ? 0.5 : slope / (2 * slope - gain);
      radius_ = (share > kLeastCut ? share : kLeastCut) * std::min(radius_, length);
    } else if (ratio >= kGoodGain || model.damping == 0) {
      radius_ = std::max(2 * length, step == model.newton ? 0 : radius_);
    }
    if (ratio >= kArmijo && trial != x_) {
      const Vector to_bounds =
          (step.array() > 0).select(user_.variable_bounds.upper, user_.variable_bounds.lower) - x_;
      for (Index j = 0; j < x_.size(); ++j) may_land_[j] = step[j] / to_bounds[j] > kGoodGain;
      last_gain_ = step == model.newton ? model.newton_gain : kInfinity;
      step_ = step;
      x_ = trial;
      return Outcome::moved;
    }
    if (blames_noise(step, predicted, failures)) return Outcome::found_noise;
  }
  return Outcome::failed;
}

Belief FitRun::descend(int most_steps) {
  const int last_iteration = progress_.iterations + most_steps;
  Vector last_x = x_;
  while (linearise()) {
    if (std::isnan(first_objective)) first_objective = objective_;
    show();
    if (progress_.interruption) return Belief::nothing;
    if (has_converged()) {
      if (!needs_central_differences()) return Belief::minimum;
      residuals_.differencer.order = Differencer::Order::central;
    } else {
      if (!progress_.may_go_on() || progress_.iterations >= last_iteration) return Belief::nothing;
      last_x = x_;
      const Outcome outcome = take_step();
      if (outcome == Outcome::moved) {
        progress_.count(StepKind::trust_region);
        continue;
      }
      if (outcome == Outcome::failed && !residuals_.differencer.reconsider()) {
        const double negligible = std::max(noise_, options_.tolerance * objective_);
        return model_->newton_gain <= negligible ? Belief::minimum : Belief::nothing;
      }
      radius_ = 0;
      effects_.setZero();
    }
    last_gain_ = kInfinity;
    residuals_.forget_jacobian();
    user_.forget_derivatives();
  }
  x_ = last_x;
  objective_ = evaluate(x_);
  return model_ ? Belief::nothing : Belief::undefined;
}

// d^T S d, where 2 (J^T J + S) is the true Hessian. Nothing if there is no room to find out.
std::optional<double> FitRun::bending_along(const Vector& direction) {
  const double length = kCurvatureProbe * std::sqrt(objective_);
  for (const double sign : {1.0, -1.0}) {
    const Vector step = sign * length * direction;
    const Vector point = x_ + step;
    if (point != point_after(step)) continue;
    const double excess = evaluate(point) - objective_ + model_->gain_of(step);
    if (std::isfinite(excess)) return excess / (length * length);
  }
  return std::nullopt;
}

// A fit can come to rest on a saddle that the linear model does not show, as between two equal
// peaks. In the conjugate directions J^T J is the identity, so the curvature is positive if S is
// above -1 there. Its diagonal is measured, and the other entries in one sum. Returns an estimate
// of the least eigenvalue of I + S.
double FitRun::least_curvature(Claim& claim) {
  // Residuals that are hardly more than their errors have no curvature to add.
  if (std::pow(kCurvatureProbe, 2) * objective_ <= kErrorMargin * rounding_) return 1;
  Vector sum = Vector::Zero(x_.size());
  double trace = 0, negative = 0, lowest = kFirmCurvature - 1;
  for (Index k = 0; k < x_.size(); ++k) {
    if (model_->held[k]) continue;
    const Vector direction = model_->conjugate_direction(k);
    const std::optional<double> bending = bending_along(direction);
    if (!bending) return 0;
    sum += direction;
    trace += *bending;
    negative += std::min(0.0, *bending);
    if (*bending < lowest) claim.flattest = direction;
    lowest = std::min(lowest, *bending);
  }
  const std::optional<double> of_sum = bending_along(sum);
  return of_sum ? 1 + negative - std::abs(*of_sum - trace) / 2 : 0;
}

void FitRun::gather_evidence(Claim& claim) {
  const LinearFit& model = *model_;
  // A variable that the data leave vague has the length over which the objective doubles.
  Vector spreads = Vector::Zero(x_.size());
  for (Index k = 0; k < x_.size(); ++k) spreads += model.conjugate_direction(k).cwiseAbs2();
  const Vector units = sizes_.cwiseMax((objective_ * spreads).cwiseSqrt());

  claim.step = model.newton;
  const Vector flattest = claim.flattest = model.flattest_direction(units);
  const double curvature = 2 * std::pow(model.change_along(flattest), 2);
  claim.curvature = flattest.isZero(0) ? kInfinity : curvature / flattest.squaredNorm();
  claim.is_flat = model.dependent >= 0;
  if (claim.is_flat || user_.differences.is_noisy) return;
  const double share = least_curvature(claim);
  if (share < kFirmCurvature) return;
  claim.firmness = flattest.isZero(0) ? 1
                                      : share * curvature / claim.objective_size /
                                            flattest.cwiseQuotient(units).squaredNorm();
}

// It is too short to change the Jacobian. What is left of the error follows from the last rate.
void FitRun::take_last_step(Claim& claim) {
  const Vector point = point_after(model_->newton);
  const double objective = evaluate(point);
  if (objective <= objective_ + rounding_ && progress_.iterations < options_.max_iterations) {
    residuals_.keep_jacobian();
    step_ = point - x_;
    x_ = point;
    objective_ = objective;
    progress_.count(StepKind::trust_region);
    show();
    const double rate = std::isfinite(last_gain_) ? std::sqrt(model_->newton_gain / last_gain_) : 1;
    claim.step *= std::clamp(rate, kFastestRate, 1.0);
  }
  const auto effects = claim.step.cwiseAbs().cwiseProduct(model_->column_norms).array();
  claim.step = (effects > kErrorMargin * residual_rounding_).select(claim.step, 0);
}

double FitRun::run(int most_steps, Claim& claim) {
  x_ = user_.x;
  effects_ = Vector::Zero(x_.size());
  may_land_.assign(x_.size(), false);
  residuals_.differencer.order = Differencer::Order::forward;
  claim.belief = descend(most_steps);
  claim.multipliers = {Vector::Zero(user_.shape.constraints), bound_multipliers()};
  claim.units = model_ ? sizes_ : Vector(Vector::Ones(x_.size()));
  if (model_) {
    claim.objective_size =
        std::max({objective_, std::pow(kErrorMargin * residual_rounding_, 2) / options_.tolerance,
                  std::numeric_limits<double>::min()});
    claim.stationarity = model_->newton_gain / claim.objective_size;
    claim.noise = user_.differences.noise;
  }
  if (is_minimum(claim.belief)) {
    gather_evidence(claim);
    if (claim.firmness > 0) take_last_step(claim);
  }
  claim.x = x_;
  return objective_;
}

}  // namespace nadir
