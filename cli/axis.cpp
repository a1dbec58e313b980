#include "cli/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace nadir::cli {
namespace {

constexpr double kStepsWanted = 6;
/// Beyond this size the arithmetic of an axis would overflow.
constexpr double kLargestValue = 1e300;
/// Labels have six digits, so the ticks of a linear axis are at least this share of its values
/// apart.
constexpr double kResolution = 1e-4;

/// The least of 1, 2 and 5 times a power of ten that is at least `rough`.
double round_step(double rough) {
  const double power = std::pow(10, std::floor(std::log10(rough)));
  for (const double multiple : {1, 2, 5}) {
    if (multiple * power >= rough) return multiple * power;
  }
  return 10 * power;
}

}  // namespace

bool Axis::holds(Spacing spacing, double value) {
  return std::abs(value) < kLargestValue && (spacing != Spacing::logarithmic || value > 0);
}

Axis::Axis(Spacing spacing, std::span<const double> values) : spacing_(spacing) {
  double smallest = kLargestValue;
  for (const double value : values) {
    if (value != 0) smallest = std::min(smallest, std::abs(value));
  }
  auto [least, most] = std::ranges::minmax(values);
  if (spacing == Spacing::two_sided) {
    least = std::min(least, 0.0);
    most = std::max(most, 0.0);
    exponent_at_zero_ = least == most ? -1 : std::floor(std::log10(smallest));
  }
  const double size = std::max({std::abs(least), std::abs(most), 1 / kLargestValue});
  const double finest =
      spacing == Spacing::linear && (least != 0 || most != 0) ? kResolution * size : 1;
  step_ = round_step(std::max((coordinate(most) - coordinate(least)) / kStepsWanted, finest));
  // This puts the smallest value a whole step from 0, or further.
  if (spacing == Spacing::two_sided) exponent_at_zero_ -= step_;
  low_ = std::floor(coordinate(least) / step_) * step_;
  steps_ = std::max(1, static_cast<int>(std::ceil((coordinate(most) - low_) / step_)));
}

double Axis::coordinate(double value) const {
  if (spacing_ == Spacing::logarithmic) return std::log10(value);
  if (spacing_ != Spacing::two_sided || value == 0) return value;
  return std::copysign(std::log10(std::abs(value)) - exponent_at_zero_, value);
}

double Axis::share(double value) const { return (coordinate(value) - low_) / (step_ * steps_); }

std::string Axis::label(double coordinate) const {
  if (spacing_ == Spacing::logarithmic) return fmt::format("1e{:g}", coordinate);
  if (spacing_ == Spacing::whole) return fmt::format("{}", coordinate);
  if (spacing_ == Spacing::linear || coordinate == 0) return fmt::format("{:g}", coordinate);
  return fmt::format("{}1e{:g}", coordinate < 0 ? "-" : "",
                     std::abs(coordinate) + exponent_at_zero_);
}

std::vector<Axis::Tick> Axis::ticks() const {
  std::vector<Tick> list;
  for (int k = 0; k <= steps_; ++k) {
    // Adding 0 turns -0 into 0.
    const double place = std::round(low_ / step_ + k) * step_ + 0.0;
    list.push_back({static_cast<double>(k) / steps_, label(place)});
  }
  return list;
}

}  // namespace nadir::cli
