#include "core/form/noise.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace nadir {
namespace {

constexpr int kNoisePoints = 8;
// Spacings are shares of the line.
constexpr std::array kQuickSpacings{1e-6, 1e-4, 1e-2, 1.0 / kNoisePoints};
constexpr std::array kThoroughSpacings{1e-5, 1e-4, 1e-3, 1e-2, 1e-1};
/// Two estimates of one noise agree within this factor.
constexpr double kNoiseAgreement = 4;

template <int Count>
using Series = Eigen::Array<double, Count, 1>;

template <int Count>
Series<Count - 1> differenced(const Series<Count>& series) {
  return series.template tail<Count - 1>() - series.template head<Count - 1>();
}

// Differences of order k remove a smooth part, and multiply the variance of noise by (2k)! / k!^2.
// They are noise if they take both signs and two orders agree. NaN if the values hardly move.
double deviation_of(const Series<kNoisePoints>& values) {
  if (!all_finite(values)) return 0;
  const auto first = differenced(values);
  if (2 * (first == 0).count() > first.size()) return kUnknown;
  const auto third = differenced(differenced(first));
  const auto fourth = differenced(third);
  const double by_third = std::sqrt(third.square().mean() / 20);
  const double by_fourth = std::sqrt(fourth.square().mean() / 70);
  const bool has_both_signs = std::min(-fourth.minCoeff(), fourth.maxCoeff()) > by_fourth;
  return has_both_signs && by_third <= kNoiseAgreement * by_fourth ? by_third : 0;
}

// The points begin `back` spacings behind x.
Vector deviations_along(const VectorFunction& function, const NoiseLine& line, double spacing,
                        double back) {
  Eigen::Array<double, kNoisePoints, Eigen::Dynamic> table(kNoisePoints, line.values.size());
  Vector values = line.values;
  for (int k = 0; k < kNoisePoints; ++k) {
    if (k > 0 || back > 0)
      function(line.x + spacing * (k * line.ahead - back * line.behind), values);
    table.row(k) = values.transpose();
  }
  for (Index i = 0; i < values.size(); ++i) values[i] = deviation_of(table.col(i));
  return values;
}

Vector changes_along(const VectorFunction& function, const NoiseLine& line) {
  Vector changes = Vector::Zero(line.values.size());
  Vector values(line.values.size());
  for (const Vector& end : {Vector(line.x + line.ahead), Vector(line.x - line.behind)}) {
    function(end, values);
    changes = values.array().isFinite().select(changes.cwiseMax((values - line.values).cwiseAbs()),
                                               changes);
  }
  return changes;
}

}  // namespace

NoiseSample sample_noise(const VectorFunction& function, const NoiseLine& line,
                         const Vector& rounding, NoiseSearch search) {
  NoiseSample sample;
  Vector& deviations = sample.deviations;
  if (search == NoiseSearch::quick) {
    deviations = Vector::Constant(line.values.size(), kUnknown);
    for (const double spacing : kQuickSpacings) {
      Vector found = deviations_along(function, line, spacing, 0);
      // Values that stood still at a finer spacing are rounded. If they now look smooth, then the
      // spacing happens to climb the same number of stairs each time.
      if (spacing > kQuickSpacings[0]) found = (found.array() == 0).select(kUnknown, found);
      deviations = deviations.array().isNaN().select(found, deviations);
      if (all_finite(deviations)) break;
      // A value that is the same along the whole line will show nothing at any spacing.
      if (sample.changes.size() == 0) sample.changes = changes_along(function, line);
      deviations = (sample.changes.array() > 0).select(deviations, 0);
      if (all_finite(deviations)) break;
    }
  } else {
    // Noise is the same at two spacings, whereas what a kink shows grows with the spacing.
    Vector finer = deviations = Vector::Zero(line.values.size());
    for (const double spacing : kThoroughSpacings) {
      const Vector found = deviations_along(function, line, spacing, (kNoisePoints - 1) / 2.0);
      const auto is_larger_noise =
          found.array() <= kNoiseAgreement * finer.array() && found.array() > deviations.array();
      deviations = is_larger_noise.select(found, deviations);
      finer = found;
    }
  }
  deviations = (deviations.array() > rounding.array()).select(deviations, 0);
  if (sample.changes.size() == 0 && !deviations.isZero(0))
    sample.changes = changes_along(function, line);
  return sample;
}

}  // namespace nadir
