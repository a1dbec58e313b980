// Curves through tables of numbers.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nadir/model.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

#include "model/tables.hpp"

namespace nadir {
namespace {

void check_table(const char* curve, std::span<const double> knots, std::span<const double> values) {
  if (knots.size() != values.size() || knots.size() < 2) {
    throw std::invalid_argument(fmt::format(
        "{} needs a value for each of at least two knots, and has {} knots and {} values", curve,
        knots.size(), values.size()));
  }
  for (std::size_t i = 0; i < knots.size(); ++i) {
    if (!std::isfinite(knots[i]) || !std::isfinite(values[i])) {
      throw std::invalid_argument(fmt::format("knot {} of {} is not finite: {} with the value {}",
                                              i, curve, knots[i], values[i]));
    }
    if (i > 0 && knots[i] <= knots[i - 1]) {
      throw std::invalid_argument(
          fmt::format("the knots of {} must increase strictly, but knot {} is {} and knot {} is {}",
                      curve, i - 1, knots[i - 1], i, knots[i]));
    }
  }
}

std::vector<double> chord_slopes(std::span<const double> knots, std::span<const double> values) {
  std::vector<double> slopes(knots.size() - 1);
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    slopes[i] = (values[i + 1] - values[i]) / (knots[i + 1] - knots[i]);
  }
  return slopes;
}

// The natural cubic spline, continued by straight lines. Its second derivative is 0 at both ends,
// so the lines join it with two continuous derivatives.
class Spline {
 public:
  struct Local {
    double value;
    double slope;
    double curvature;
  };

  // With the widths h and the slopes s of the chords, the second derivatives m at the knots solve
  //     h[i-1] m[i-1] + 2 (h[i-1] + h[i]) m[i] + h[i] m[i+1] = 6 (s[i] - s[i-1]).
  // The system is diagonally dominant, so elimination needs no pivoting.
  Spline(std::span<const double> knots, std::span<const double> values)
      : knots_(knots.begin(), knots.end()),
        values_(values.begin(), values.end()),
        curvatures_(knots.size()) {
    const std::vector<double> slopes = chord_slopes(knots, values);
    std::vector<double> upper(knots.size());
    for (std::size_t i = 1; i + 1 < knots.size(); ++i) {
      const double left = knots[i] - knots[i - 1];
      const double right = knots[i + 1] - knots[i];
      const double pivot = 2 * (left + right) - left * upper[i - 1];
      upper[i] = right / pivot;
      curvatures_[i] = (6 * (slopes[i] - slopes[i - 1]) - left * curvatures_[i - 1]) / pivot;
    }
    for (std::size_t i = knots.size() - 2; i > 0; --i) {
      curvatures_[i] -= upper[i] * curvatures_[i + 1];
    }
  }

  [[nodiscard]] Local at(double x) const {
    const double inside = std::clamp(x, knots_.front(), knots_.back());
    const auto i = std::upper_bound(knots_.begin() + 1, knots_.end() - 1, inside) - knots_.begin();
    const double width = knots_[i] - knots_[i - 1];
    const double t = inside - knots_[i - 1];
    const double second = curvatures_[i - 1];
    const double third = (curvatures_[i] - second) / width;
    const double first =
        (values_[i] - values_[i - 1]) / width - width * (2 * second + curvatures_[i]) / 6;
    const double slope = first + t * (second + t * third / 2);
    const double value = values_[i - 1] + t * (first + t * (second / 2 + t * third / 6));
    return {value + slope * (x - inside), slope, x == inside ? second + t * third : 0};
  }

 private:
  std::vector<double> knots_;
  std::vector<double> values_;
  std::vector<double> curvatures_;
};

}  // namespace

// A line plus a multiple of max(x - b, 0) for each breakpoint b > 0, and of max(b - x, 0) for each
// other. All of those vanish at x = 0, and each kink is an ordinary `max` to the rest of the
// engine.
Expression expressions::broken_line(const Expression& x, std::span<const double> breakpoints,
                                    std::span<const double> slopes) {
  Expression line = slopes[std::ranges::upper_bound(breakpoints, 0.0) - breakpoints.begin()] * x;
  for (std::size_t i = 0; i < breakpoints.size(); ++i) {
    const Expression beyond = breakpoints[i] > 0 ? x - breakpoints[i] : breakpoints[i] - x;
    line += (slopes[i + 1] - slopes[i]) * max(beyond, 0);
  }
  return line;
}

Expression piecewise_linear(const Expression& x, std::span<const double> knots,
                            std::span<const double> values) {
  check_table("a piecewise-linear curve", knots, values);
  std::vector<double> breakpoints(knots.begin() + 1, knots.end() - 1);
  for (double& breakpoint : breakpoints) breakpoint -= knots.front();
  return values.front() +
         expressions::broken_line(x - knots.front(), breakpoints, chord_slopes(knots, values));
}

Function spline(std::span<const double> knots, std::span<const double> values) {
  check_table("a spline", knots, values);
  const auto curve = std::make_shared<const Spline>(knots, values);
  using Input = Problem::Input;
  using Output = Problem::Output;
  return Function(
      {.value = [curve](Input x) { return curve->at(x[0]).value; },
       .gradient = [curve](Input x, Output slope) { slope[0] = curve->at(x[0]).slope; },
       .hessian = [curve](Input x, Output second) { second[0] = curve->at(x[0]).curvature; },
       .arguments = 1,
       .name = "spline",
       .thread_safe = true});
}

Expression spline(const Expression& x, std::span<const double> knots,
                  std::span<const double> values) {
  return spline(knots, values)(x);
}

}  // namespace nadir
