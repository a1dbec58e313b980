#include "linesearch/lin_search.hpp"

#include <algorithm>
#include <cmath>

#include "linesearch/acceptance.hpp"

namespace nadir {
namespace {

/// An estimate keeps this fraction of the interval of uncertainty from both its ends (5.2.6).
constexpr double kSafeguard = 0.01;
/// Estimates end once the model's slope is this fraction of psi'(0).
constexpr double kSlopeReduction = 0.01;
/// They also end after this many, since they are estimates of a model, and the trial decides.
constexpr int kMostEstimates = 12;
/// Each trial is at most this share of the one refused.
constexpr double kMostCut = 0.5;

struct Sample {
  double length;
  double slope;
};

// The root of b + c s + mu / (room - s), fitted to the slopes at both ends, with s measured from
// the lower one (5.2.4). This form survives an infinite room.
double logarithmic_estimate(const Line& line, const Sample& low, const Sample& high) {
  const double room = line.boundary - low.length;
  const double b = low.slope - line.mu / room;
  const double c =
      (high.slope - b - line.mu / (line.boundary - high.length)) / (high.length - low.length);
  const double root = std::sqrt((c + b / room) * (c + b / room) + 4 * c * line.mu / (room * room));
  return low.length - 2 * low.slope / (c - b / room + root);
}

}  // namespace

double lin_first_length(const Line& line, double fraction) {
  if (fraction * line.boundary >= 1) return 1;
  const double estimate = line.slope / (line.slope - line.mu / line.boundary);
  return std::min(1.0, line.boundary * std::min(fraction, std::max(kMostCut, estimate)));
}

double lin_interpolate(const Line& line, double refused, const LineTrial& trial) {
  const double smooth_slope = line.slope - line.barrier_slope(0);
  const double smooth_curvature =
      2 * ((trial.value - line.value - trial.barrier_change) / refused - smooth_slope) / refused;
  const auto sample = [&](double length) {
    return Sample{length, smooth_slope + smooth_curvature * length + line.barrier_slope(length)};
  };

  Sample low{0, line.slope};
  Sample high = sample(refused);
  double length = refused;
  for (int count = 0; count < kMostEstimates && high.slope > 0; ++count) {
    const double margin = kSafeguard * (high.length - low.length);
    length = logarithmic_estimate(line, low, high);
    // Every third estimate bisects, so that neither end of the interval can stick.
    if (std::isnan(length) || count % 3 == 2) length = (low.length + high.length) / 2;
    length = std::clamp(length, low.length + margin, high.length - margin);
    const Sample found = sample(length);
    if (std::abs(found.slope) <= -kSlopeReduction * line.slope) break;
    (found.slope < 0 ? low : high) = found;
  }
  return length;
}

double lin_search(const Line& line, double first, double shortest,
                  const std::function<LineTrial(double)>& try_length) {
  double length = first;
  while (length >= shortest && length > 0) {
    const LineTrial trial = try_length(length);
    if (trial.accepted) return length;
    const double estimate =
        std::isfinite(trial.value) ? lin_interpolate(line, length, trial) : length;
    length = std::clamp(estimate, kLeastCut * length, kMostCut * length);
  }
  return 0;
}

}  // namespace nadir
