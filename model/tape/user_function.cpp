#include "model/tape/user_function.hpp"

#include <algorithm>
#include <cmath>

namespace nadir::expressions {
namespace {

// The cube root and the fourth root of the rounding unit balance truncation against rounding in a
// first and in a second central difference.
constexpr double kFirstStep = 6e-6;
constexpr double kSecondStep = 1.2e-4;
// A step is in proportion to its argument, but an argument below this size may be small by chance.
constexpr double kSmallestArgument = 1e-2;

bool has_nan(std::span<const double> x) {
  return std::ranges::any_of(x, [](double argument) { return std::isnan(argument); });
}

double step_for(double argument, double relative) {
  return relative * std::max(std::abs(argument), kSmallestArgument);
}

// The central difference, or a one-sided one where the function is undefined on the other side.
template <class Middle>
double slope(double below, double above, double step, const Middle& middle) {
  if (!std::isfinite(below)) return (above - middle()) / step;
  if (!std::isfinite(above)) return (middle() - below) / step;
  return (above - below) / (2 * step);
}

void gradient_with_step(const FunctionDefinition& function, std::span<double> x,
                        std::span<double> gradient, double relative) {
  std::ranges::fill(gradient, 0);
  if (function.gradient) return function.gradient(x, gradient);
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double held = x[j];
    const double step = step_for(held, relative);
    x[j] = held - step;
    const double below = function.value(x);
    x[j] = held + step;
    const double above = function.value(x);
    x[j] = held;
    gradient[j] = slope(below, above, step, [&] { return function.value(x); });
  }
}

}  // namespace

double user_value(const FunctionDefinition& function, std::span<const double> x) {
  return has_nan(x) ? NAN : function.value(x);
}

void user_gradient(const FunctionDefinition& function, std::span<double> x,
                   std::span<double> gradient) {
  if (has_nan(x)) return std::fill(gradient.begin(), gradient.end(), NAN);
  gradient_with_step(function, x, gradient, kFirstStep);
}

void user_hessian(const FunctionDefinition& function, std::span<double> x,
                  std::span<double> hessian, std::span<double> scratch) {
  if (has_nan(x)) return std::fill(hessian.begin(), hessian.end(), NAN);
  std::ranges::fill(hessian, 0);
  if (function.hessian) return function.hessian(x, hessian);
  const double relative = function.gradient ? kFirstStep : kSecondStep;
  const std::size_t count = x.size();
  const auto below = scratch.first(count);
  const auto middle = scratch.subspan(count, count);
  const auto above = scratch.subspan(2 * count, count);
  gradient_with_step(function, x, middle, relative);
  auto entry = hessian.begin();
  for (std::size_t i = 0; i < count; ++i) {
    const double held = x[i];
    const double step = step_for(held, relative);
    x[i] = held - step;
    gradient_with_step(function, x, below, relative);
    x[i] = held + step;
    gradient_with_step(function, x, above, relative);
    x[i] = held;
    for (std::size_t j = 0; j <= i; ++j) {
      *entry++ = slope(below[j], above[j], step, [&] { return middle[j]; });
    }
  }
}

}  // namespace nadir::expressions
