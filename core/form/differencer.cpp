#include "core/form/differencer.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace nadir {
namespace {

/// No step is longer than this share of its variable, or of 1. Nor is the line that shows noise.
constexpr double kLongestShare = 0.1;
/// A difference is taken again, at most so often, if its step is off by more than this factor.
constexpr int kMostRetakes = 5;
constexpr double kStepSlack = 30;
/// Forward differences serve while x moves by more than this many difference steps, and while each
/// slope is above its usual size over this factor. Nearer to the answer, their error would mislead.
constexpr double kForwardMargin = 1e4;
/// A second derivative f'' is kept for reuse if |f''| h is below this share of a usual slope.
constexpr double kGentleBend = 1e-2;
/// A change shows if it is this many times the noise.
constexpr double kClearChange = 2;
/// A deviation is noise if it is the first factor above the terms' rounding, and below the second
/// share of the function's change along the line. A larger one is a jump.
constexpr double kAboveRounding = 100;
constexpr double kBelowChange = 0.1;
/// Less noise than this share of an output leaves its slopes with seven digits.
constexpr double kHarmlessNoise = 1e-11;
/// Noise is measured again once the size of the first output has changed by this factor.
constexpr double kNoiseLifetime = 10;

}  // namespace

void Differencer::begin_solve(const Vector& lower, const Vector& upper) {
  lower_ = lower;
  upper_ = upper;
  columns_.clear();
  noise_.resize(0);
  jumps_.resize(0);
  order = Order::automatic;
  size_at_sample_ = kUnknown;
}

void Differencer::evaluate(const Vector& x, Vector& values) {
  ++evaluations;
  values.resize(values_.size());
  try {
    function_(x, values);
  } catch (const EvaluationFailure&) {
    values.setConstant(kUnknown);
  }
}

Vector Differencer::magnitudes(const Vector& values) const {
  if (outputs_ == Outputs::pooled) return Vector::Constant(1, values.norm());
  return values.cwiseAbs();
}

double Differencer::length(Index j) const {
  return std::min(columns_[j].length, std::max(std::abs(x_[j]), 1.0));
}

double Differencer::wanted_step(Index j, bool central) const {
  const Column& column = columns_[j];
  const double value = std::abs(x_[j]);
  if (given.absolute.size() > 0) return std::max(given.absolute[j], kEpsilon * value);
  // A value that is 0, exactly or but for rounding, is nothing for a step to be relative to.
  if (given.relative.size() > 0)
    return given.relative[j] * (value > std::sqrt(kEpsilon) * length(j) ? value : length(j));
  const double share =
      central ? std::cbrt(column.relative_noise) : std::sqrt(column.relative_noise);
  return std::max(share * length(j), std::sqrt(kEpsilon) * value);
}

// A small value is a first guess at a length for pooled outputs. For separate ones it is unsafe:
// one of them might show the step clearly while another loses it.
void Differencer::forget_steps(const Vector& x) {
  columns_.assign(x.size(), {});
  for (Index j = 0; j < x.size() && outputs_ == Outputs::pooled; ++j)
    if (x[j] != 0) columns_[j].length = std::abs(x[j]);
  largest_sizes_ = sizes_ = magnitudes(values_);
}

// Sets (f(x + offset) - f(x)) / offset, and returns the offset as rounding has left it. That is 0
// if the function is undefined there.
double Differencer::change_at(Index j, double offset, Vector& change) {
  const double centre = x_[j];
  x_[j] = std::clamp(centre + offset, lower_[j], upper_[j]);
  offset = x_[j] - centre;
  evaluate(x_, change);
  x_[j] = centre;
  change = (change - values_) * (1 / offset);
  return all_finite(change) ? offset : 0;
}

// Near the anchor the second derivatives are known. Taking their share out of a forward difference
// makes it as good as a central one, for one evaluation.
bool Differencer::corrects_forward(Index j) {
  Column& column = columns_[j];
  const double step = column.bend_step;
  if (!is_at_anchor_ || step == 0 || x_[j] + step <= lower_[j] || x_[j] + step >= upper_[j] ||
      std::abs(step) > kStepSlack * column.step || column.step > kStepSlack * std::abs(step))
    return false;
  const double offset = change_at(j, step, slopes_);
  if (offset == 0) return false;
  column.step = std::abs(step);
  bends_ = column.bends.toDense();
  slopes_ -= offset / 2 * bends_;
  return true;
}

// One that changes the slope much within a step may be a kink, and holds nowhere else.
void Differencer::keep_bends(Index j, double step) {
  if (outputs_ == Outputs::pooled || is_at_anchor_) return;
  const double reach = std::max(std::abs(x_[j]), 1.0);
  const bool is_smooth =
      (bends_.array().abs() * std::abs(step) * reach <= kGentleBend * largest_sizes_.array()).all();
  columns_[j].bends = bends_.sparseView(0, 0);
  columns_[j].bend_step = is_smooth ? step : 0;
}

// A central difference is the slope of the parabola through x and two more points: one on each
// side, or both on one side where a bound is near or the function is undefined on the other.
void Differencer::difference(Index j, bool central, const Sink& sink) {
  Column& column = columns_[j];
  column.is_central = central;
  column.step = wanted_step(j, central);
  double below = x_[j] - lower_[j];
  double above = upper_[j] - x_[j];
  const bool is_fixed = below + above <= 8 * kEpsilon * std::abs(x_[j]);
  slopes_ = Vector::Constant(is_fixed ? values_.size() : 0, 0);
  bends_.resize(0);
  const bool is_done = is_fixed || (central && corrects_forward(j));
  if (!is_at_anchor_) column.bend_step = 0;
  while (!is_done && std::max(below, above) > 0) {
    const double step = std::min(column.step, std::max(below, above) / 3);
    const double first = above >= 3 * step || above >= below ? step : -step;
    const double second = std::min(below, above) > step ? -first : 2 * first;
    const double a = change_at(j, first, slopes_);
    if (a != 0 && !central) break;
    if (const double b = a != 0 ? change_at(j, second, bends_) : 0; b != 0) {
      bends_ = (slopes_ - bends_) * (2 / (a - b));
      slopes_ -= a / 2 * bends_;
      keep_bends(j, first);
      // What rounding leaves of a slope of 0 must not pass for a small slope. At x = 0, where a
      // slope suggests the unit, nor must the error f''' h^2 / 6, for an f''' of up to 60 f''.
      const double truncation =
          x_[j] == 0 ? 10 * std::pow(std::min(step, std::cbrt(kEpsilon)), 2) : 0;
      const auto errors = kEpsilon / step * values_.array().abs() +
                          (2 * kEpsilon * step + truncation) * bends_.array().abs();
      if (outputs_ == Outputs::separate)
        slopes_ = (slopes_.array().abs() > errors).select(slopes_, 0);
      break;
    }
    ((a == 0 ? first : second) > 0 ? above : below) = 0;
    slopes_.setConstant(kUnknown);
    bends_.resize(0);
  }
  keep_responses(column);
  sink(j, slopes_);
}

void Differencer::keep_responses(Column& column) {
  const Vector slopes = magnitudes(slopes_);
  const Vector bends = bends_.size() > 0 ? magnitudes(bends_) : Vector::Zero(slopes.size());
  column.responses.clear();
  for (Index i = 0; i < slopes.size(); ++i)
    if (slopes[i] + bends[i] > 0 || noise(i) > 0)
      column.responses.push_back({i, slopes[i], bends[i]});
}

// The length is one that every output shows. The relative noise is that of the output which shows
// it best, unless a noisy one needs more. What the step did not show may be as large as the noise.
void Differencer::revise(Index j) {
  Column& column = columns_[j];
  const double step = column.step;
  const auto noise_of = [&](Index i) { return std::max(noise(i), kEpsilon * sizes_[i]); };
  column.length = column.responses.empty() ? kInfinity : 0;
  for (auto& [i, slope, bend] : column.responses) {
    if (slope * step <= kClearChange * noise_of(i)) slope = 0;
    if (bend * step * step / 4 <= kClearChange * noise_of(i)) bend = 0;
    const double size = std::max(largest_sizes_[i], noise_of(i) / std::pow(kLongestShare, 3));
    column.length = std::max(column.length, std::min(size / slope, std::sqrt(2 * size / bend)));
  }
  // At a zero of every term there is no size to go by.
  if (!(column.length > 0)) column.length = kInfinity;
  const double reach = length(j);
  double best = step / reach;
  double needed = kEpsilon;
  column.is_faint = true;
  for (const auto& [i, slope, bend] : column.responses) {
    const double share = std::min(noise_of(i) / (reach * (slope + reach * bend / 2)), step / reach);
    best = std::min(best, share);
    if (noise(i) > 0) needed = std::max(needed, share);
    column.is_faint = column.is_faint && kForwardMargin * slope * reach < largest_sizes_[i];
  }
  column.relative_noise = std::min(std::max(best, needed), std::pow(kLongestShare, 3));
}

// Returns false if the differences contradict each other about a step, which is a sign of noise.
bool Differencer::take_columns(bool central, const Sink& sink) {
  sizes_ = magnitudes(values_);
  for (Index j = 0; j < x_.size(); ++j) {
    difference(j, central || columns_[j].is_faint, sink);
    for (const Response& response : columns_[j].responses)
      sizes_[response.output] += response.slope * std::abs(x_[j]);
  }
  // An objective and its slopes may all vanish at the answer, so its earlier size is kept.
  largest_sizes_ = outputs_ == Outputs::pooled ? sizes_ : Vector(largest_sizes_.cwiseMax(sizes_));

  bool is_consistent = true;
  for (Index j = 0; j < x_.size(); ++j) {
    const Column& column = columns_[j];
    double too_short = 0;
    double too_long = kInfinity;
    for (int retakes = 0; retakes < kMostRetakes; ++retakes) {
      revise(j);
      const bool needs_central = column.is_central || column.is_faint;
      const double step = wanted_step(j, needs_central);
      if (needs_central == column.is_central) {
        if (step <= kStepSlack * column.step && column.step <= kStepSlack * step) break;
        (step > column.step ? too_short : too_long) = column.step;
        if (step < kStepSlack * too_short || kStepSlack * step > too_long) {
          is_consistent = false;
          break;
        }
      }
      difference(j, needs_central, sink);
    }
  }
  return is_consistent;
}

void Differencer::take(const Vector& x, const Vector& values, const Sink& sink) {
  const bool is_first = columns_.empty();
  const auto is_near = [&](const Vector& other) {
    for (Index j = 0; j < x.size(); ++j)
      if (std::abs(x[j] - other[j]) > kForwardMargin * wanted_step(j, false)) return false;
    return true;
  };
  const bool is_automatic = order == Order::automatic;
  const bool central = (is_automatic && (is_first || is_near(x_))) || order == Order::central ||
                       given.central || is_noisy();
  is_at_anchor_ = is_automatic && !is_first && !given.central && !is_noisy() && central &&
                  anchor_.size() > 0 && is_near(anchor_);
  if (!is_at_anchor_) anchor_ = central ? x : Vector();
  x_ = x;
  values_ = values;
  if (is_first) forget_steps(x);
  const bool is_consistent = take_columns(central, sink);

  // A fit sees for itself when its slopes mislead it, and saves the sample until then.
  const double drift = sizes_[0] / size_at_sample_;
  const bool is_known =
      drift <= kNoiseLifetime && drift >= 1 / kNoiseLifetime && (is_consistent || is_noisy());
  const bool is_due = !is_consistent || is_noisy() || (is_first && outputs_ == Outputs::separate);
  if (is_due && !is_known && finds_more_noise(NoiseSearch::quick)) take_columns(true, sink);
}

bool Differencer::finds_more_noise(NoiseSearch search) {
  if (columns_.empty() || !all_finite(values_)) return false;
  size_at_sample_ = sizes_[0];
  const auto function = [this](const Vector& x, Vector& values) {
    evaluate(x.cwiseMax(lower_).cwiseMin(upper_), values);
  };
  const bool is_pooled = outputs_ == Outputs::pooled;
  const Vector rounding =
      is_pooled ? Vector(Vector::Zero(values_.size())) : Vector(kAboveRounding * kEpsilon * sizes_);
  if (noise_.size() == 0) noise_ = Vector::Zero(sizes_.size());
  const Vector before = noise_;

  // The line is in proportion to x at first. If that is too short to tell, it is no less than 1.
  for (const double least : {0.0, 1.0}) {
    NoiseLine line{x_, values_, Vector(x_.size()), Vector(x_.size())};
    for (Index j = 0; j < x_.size(); ++j) {
      const double below = x_[j] - lower_[j];
      const double above = upper_[j] - x_[j];
      // The golden ratio gives a direction in which no two variables move alike.
      const double share = 1 - std::fmod(std::numbers::phi * static_cast<double>(j + 1), 1) / 2;
      const double size = x_[j] == 0 ? 1 : std::max(std::abs(x_[j]), least);
      const double reach = share * std::min(kLongestShare * size, std::max(below, above));
      line.ahead[j] = above >= below ? reach : -reach;
      line.behind[j] = std::min(below, above) >= reach ? line.ahead[j] : 0;
    }
    const NoiseSample sample = sample_noise(function, line, rounding, search);
    Vector found = magnitudes(sample.deviations);
    found = (found.array() > kAboveRounding * kEpsilon * sizes_.array()).select(found, 0);
    if (search == NoiseSearch::thorough) found = found.cwiseMax(noise_);
    if (sample.changes.size() == 0) {
      noise_ = found;
      break;
    }
    const Vector changes = magnitudes(sample.changes);
    const auto is_told = found.array() < kBelowChange * changes.array();
    noise_ = is_told.select(found, noise_);
    if (is_told.all() || (x_.array() == 0 || x_.array().abs() >= 1).all()) break;
  }
  if (search == NoiseSearch::thorough) {
    jumps_ = noise_;
    jumps_at_ = x_;
  } else if (jumps_.size() > 0 && (x_ - jumps_at_).norm() <= kLongestShare * x_.norm()) {
    noise_ = noise_.cwiseMax(jumps_);
  }
  const bool is_more = (noise_.array() > kClearChange * before.array()).any();
  // Slopes that were taken in ignorance of the noise have misled the lengths and the sizes.
  if (is_more) forget_steps(x_);
  return is_more;
}

bool Differencer::reconsider() {
  const bool was_forward = !std::ranges::all_of(columns_, &Column::is_central);
  const bool is_first = std::exchange(order, Order::central) != Order::central;
  // Steps that suit the objective's first size are too long once it has all but vanished.
  const bool has_shrunk =
      is_first && !columns_.empty() && kForwardMargin * sizes_[0] < largest_sizes_[0];
  if (has_shrunk) forget_steps(x_);
  return finds_more_noise(NoiseSearch::quick) || was_forward || has_shrunk ||
         finds_more_noise(NoiseSearch::thorough);
}

bool Differencer::is_noisy() const {
  return noise_.size() > 0 && (noise_.array() > kHarmlessNoise * largest_sizes_.array()).any();
}

// A slope g against a curvature h gains g^2 / 2h, which is about the noise e if g = e / sqrt(e /
// h). A sum of squares has h = 2 |J|^2 and the noise 2 |r| e.
Vector Differencer::resolutions() const {
  Vector lengths(std::ssize(columns_));
  for (Index j = 0; j < lengths.size(); ++j) {
    lengths[j] = columns_[j].step;
    for (const auto& [i, slope, bend] : columns_[j].responses)
      if (noise(i) > 0)
        lengths[j] =
            std::min(lengths[j], outputs_ == Outputs::pooled
                                     ? std::sqrt(noise(i) * (values_.norm() + noise(i))) / slope
                                     : std::sqrt(noise(i) / bend));
  }
  return lengths;
}

double Differencer::error(Index variable) const {
  const Column& column = columns_[variable];
  return std::pow(column.relative_noise, column.is_central ? 2.0 / 3 : 0.5);
}

}  // namespace nadir
