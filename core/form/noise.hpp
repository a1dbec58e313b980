// The noise of a function's values, from their differences along a line (More and Wild 2011).
#pragma once

#include <cstdint>
#include <functional>

#include "algebra/vector.hpp"

namespace nadir {

/// Sets the values at x. They keep their size, and are NaN where the function is undefined.
using VectorFunction = std::function<void(const Vector& x, Vector& values)>;

enum class NoiseSearch : std::uint8_t {
  /// At the finest spacing that moves the values. It finds rounding and random errors.
  quick,
  /// At many spacings. It finds the rare jumps of an adaptive algorithm too.
  thorough,
};

struct NoiseSample {
  Vector deviations;  ///< The standard deviation of each value, or 0 if it is smooth.
  /// How far each value moves along the whole line. Unless that is far more than its deviation, the
  /// line has met a cliff and not noise. Empty if no deviation exceeds `rounding`.
  Vector changes;
};

/// A line through x, from x - behind to x + ahead. Each entry of `behind` is that of `ahead`, or 0.
struct NoiseLine {
  const Vector& x;
  const Vector& values;  ///< At x.
  Vector ahead, behind;
};

/// A deviation below `rounding` counts as 0.
NoiseSample sample_noise(const VectorFunction& function, const NoiseLine& line,
                         const Vector& rounding, NoiseSearch search);

}  // namespace nadir
