// The axes of a plot: where a value lies, and where the ticks are.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace nadir::cli {

enum class Spacing : std::uint8_t {
  whole,  ///< Linear, with ticks on whole numbers.
  linear,
  logarithmic,
  /// Logarithmic on each side of 0, so that a small value shows its sign beside a large one.
  two_sided,
};

/// An interval that holds the given values, and starts and ends on a tick.
class Axis {
 public:
  struct Tick {
    double share;
    std::string label;
  };

  /// Whether such an axis has a place for the value.
  [[nodiscard]] static bool holds(Spacing spacing, double value);

  /// There is a value at least, and the axis holds each.
  Axis(Spacing spacing, std::span<const double> values);

  /// From 0 at the low end to 1 at the high end.
  [[nodiscard]] double share(double value) const;
  [[nodiscard]] std::vector<Tick> ticks() const;

 private:
  /// The coordinate in which the ticks are evenly spaced.
  [[nodiscard]] double coordinate(double value) const;
  [[nodiscard]] std::string label(double coordinate) const;

  Spacing spacing_;
  double exponent_at_zero_ = 0;  ///< Of a two-sided axis: the power of ten that 0 stands in for.
  double low_ = 0;
  double step_ = 1;
  int steps_ = 1;
};

}  // namespace nadir::cli
