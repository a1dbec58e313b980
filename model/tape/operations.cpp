#include "model/tape/operations.hpp"

#include <cmath>
#include <limits>
#include <numbers>

namespace nadir::expressions {
namespace {

using std::numbers::ln10;
using std::numbers::ln2;
using std::numbers::pi;

constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

double whole_power(double base, int exponent) {
  double result = 1;
  for (; exponent > 0; exponent /= 2, base *= base) {
    if (exponent % 2 == 1) result *= base;
  }
  return result;
}

// std::lgamma writes the sign to a global variable, which threads would race for.
double log_gamma(double a) {
  int sign = 0;
  return ::lgamma_r(a, &sign);
}

// The digamma and trigamma functions: reflection to a >= 1/2, the recurrence
// psi(a) = psi(a + 1) - 1 / a, and then Stirling's series, whose coefficients are Bernoulli
// numbers.
Partials log_gamma_partials(double a) {
  constexpr double kSeriesFrom = 20;  // The first term left out is below 1e-16 from here on.
  const bool reflect = a < 0.5;
  double z = reflect ? 1 - a : a;
  double first = 0;
  double second = 0;
  while (z < kSeriesFrom) {
    first -= 1 / z;
    second += 1 / (z * z);
    z += 1;
  }
  const double s = 1 / (z * z);
  first += std::log(z) - 0.5 / z -
           s * (1.0 / 12 - s * (1.0 / 120 - s * (1.0 / 252 - s * (1.0 / 240 - s / 132))));
  second += 1 / z + s / 2 +
            s / z * (1.0 / 6 - s * (1.0 / 30 - s * (1.0 / 42 - s * (1.0 / 30 - s * 5 / 66))));
  if (!reflect) return {first, second};
  const double cosecant = pi / std::sin(pi * a);
  return {first - pi / std::tan(pi * a), cosecant * cosecant - second};
}

// With respect to the base. Dividing the value saves two calls of pow, except near a base of 0.
Partials base_partials(double a, double b, double value) {
  if (std::isnormal(value) && a != 0) {
    const double first = b * value / a;
    return {first, (b - 1) * first / a};
  }
  return {b == 0 ? 0 : b * std::pow(a, b - 1),
          b == 0 || b == 1 ? 0 : b * (b - 1) * std::pow(a, b - 2)};
}

Partials power_partials(double a, double b, double value) {
  Partials partials = base_partials(a, b, value);
  if (a == 0 && b > 0) {  // The limits of a^b log(a)^k and of a^(b - 1) (1 + b log(a)).
    partials.ab = b > 1 ? 0 : kUndefined;
    return partials;
  }
  const double logarithm = std::log(a);
  partials.b = value * logarithm;
  partials.ab = value / a * (1 + b * logarithm);
  partials.bb = partials.b * logarithm;
  return partials;
}

// sign(a) |a|^b is odd in a, and so are its even derivatives with respect to a.
Partials signpow_partials(double a, double b, double value) {
  const Partials by = power_partials(std::abs(a), b, std::abs(value));
  const double sign = a < 0 ? -1 : 1;
  return {by.a, sign * by.aa, sign * by.b, by.ab, sign * by.bb};
}

double logistic(double a) {
  const double small = std::exp(-std::abs(a));
  return (a < 0 ? small : 1) / (1 + small);
}

// log(1 + exp(a)).
double softplus(double a) { return std::fmax(a, 0) + std::log1p(std::exp(-std::abs(a))); }

// The slope of the logistic function, without the cancellation of 1 - logistic(a).
double logistic_slope(double a) {
  const double small = std::exp(-std::abs(a));
  return small / ((1 + small) * (1 + small));
}

double truth(bool holds, double a, double b) {
  if (std::isunordered(a, b)) return kUndefined;
  return holds ? 1 : 0;
}

double kept(bool keep, double a, double condition) {
  if (std::isnan(condition)) return kUndefined;
  return keep ? a : 0;
}

Partials atan2_partials(double y, double x) {
  const double by_y = x / (x * x + y * y);
  const double by_x = -y / (x * x + y * y);
  return {by_y, 2 * by_y * by_x, by_x, by_x * by_x - by_y * by_y, -2 * by_y * by_x};
}

Partials hypot_partials(double a, double b, double length) {
  const double cosine = a / length;
  const double sine = b / length;
  return {cosine, sine * sine / length, sine, -cosine * sine / length, cosine * cosine / length};
}

// f'' = factor * f', a form that most of the functions have.
Partials proportional(double first, double factor) { return {first, factor * first}; }

Loss loss_numbered(double number) { return static_cast<Loss>(static_cast<int>(number)); }

// Each loss is r^2 + O(r^4), so its root is r to rounding below this size.
constexpr double kQuadraticBelow = 1e-8;

double loss_root(Loss loss, double r) {
  const double size = std::abs(r);
  if (size < kQuadraticBelow) return r;
  switch (loss) {
    case Loss::huber:
      return size <= 1 ? r : std::copysign(std::sqrt(2 * size - 1), r);
    case Loss::soft_l1:  // 2 (sqrt(1 + r^2) - 1), without its cancellation.
      return r * std::sqrt(2 / (1 + std::hypot(1, r)));
    default:
      return std::copysign(std::sqrt(std::log1p(r * r)), r);
  }
}

// With g^2 = loss: g' = (loss' / 2) / g, and g'' = (loss'' / 2 - g'^2) / g.
Partials loss_root_partials(Loss loss, double r, double root) {
  if (std::abs(r) < kQuadraticBelow || (loss == Loss::huber && std::abs(r) <= 1)) return {1};
  const double share = 1 / (1 + r * r);
  Partials half{std::copysign(1, r)};
  if (loss == Loss::soft_l1) half = {r * std::sqrt(share), share * std::sqrt(share)};
  if (loss == Loss::cauchy) half = {r * share, (2 * share - 1) * share};
  const double first = half.a / root;
  return {first, (half.aa - first * first) / root};
}

Partials chosen(bool first) { return first ? Partials{.a = 1} : Partials{.b = 1}; }

}  // namespace

// clang-format off
double value_of(Operation operation, double a, double b) {
  switch (operation) {
    case Operation::add:         return a + b;
    case Operation::subtract:    return a - b;
    case Operation::scale:
    case Operation::multiply:    return a * b;
    case Operation::divide:      return a / b;
    case Operation::atan2:       return std::atan2(a, b);
    case Operation::hypot:       return std::hypot(a, b);
    case Operation::min:         return a <= b || std::isnan(a) ? a : b;
    case Operation::max:         return a >= b || std::isnan(a) ? a : b;
    case Operation::whole_power: return whole_power(a, static_cast<int>(b));
    case Operation::power:
    case Operation::fixed_power: return std::pow(a, b);
    case Operation::square:      return a * a;
    case Operation::reciprocal:  return 1 / a;
    case Operation::sqrt:        return std::sqrt(a);
    case Operation::cbrt:        return std::cbrt(a);
    case Operation::exp:         return std::exp(a);
    case Operation::exp2:        return std::exp2(a);
    case Operation::expm1:       return std::expm1(a);
    case Operation::log:         return std::log(a);
    case Operation::log2:        return std::log2(a);
    case Operation::log10:       return std::log10(a);
    case Operation::log1p:       return std::log1p(a);
    case Operation::sin:         return std::sin(a);
    case Operation::cos:         return std::cos(a);
    case Operation::tan:         return std::tan(a);
    case Operation::asin:        return std::asin(a);
    case Operation::acos:        return std::acos(a);
    case Operation::atan:        return std::atan(a);
    case Operation::sinh:        return std::sinh(a);
    case Operation::cosh:        return std::cosh(a);
    case Operation::tanh:        return std::tanh(a);
    case Operation::asinh:       return std::asinh(a);
    case Operation::acosh:       return std::acosh(a);
    case Operation::atanh:       return std::atanh(a);
    case Operation::erf:         return std::erf(a);
    case Operation::erfc:        return std::erfc(a);
    case Operation::tgamma:      return std::tgamma(a);
    case Operation::lgamma:      return log_gamma(a);
    case Operation::abs:         return std::abs(a);
    case Operation::signpow:     return std::copysign(std::pow(std::abs(a), b), a);
    case Operation::rem:         return std::fmod(a, b);
    case Operation::when:        return kept(b != 0, a, b);
    case Operation::unless:      return kept(b == 0, a, b);
    case Operation::logistic:    return logistic(a);
    case Operation::softplus:    return softplus(a);
    case Operation::loss_root:   return loss_root(loss_numbered(b), a);
    case Operation::floor:       return std::floor(a);
    case Operation::ceil:        return std::ceil(a);
    case Operation::round:       return std::round(a);
    case Operation::trunc:       return std::trunc(a);
    case Operation::below:       return truth(a < b, a, b);
    case Operation::at_most:     return truth(a <= b, a, b);
    case Operation::equal:       return truth(a == b, a, b);
    default:                     return kUndefined;
  }
}

Partials partials_of(Operation operation, double a, double b, double value) {
  constexpr double kErfSlope = 2 * std::numbers::inv_sqrtpi;
  switch (operation) {
    case Operation::multiply:    return {.a = b, .b = a, .ab = 1};
    case Operation::divide:      return {1 / b, 0, -value / b, -1 / (b * b), 2 * value / (b * b)};
    case Operation::power:       return power_partials(a, b, value);
    case Operation::atan2:       return atan2_partials(a, b);
    case Operation::hypot:       return hypot_partials(a, b, value);
    case Operation::min:         return chosen(a <= b);
    case Operation::max:         return chosen(a >= b);
    case Operation::fixed_power: return base_partials(a, b, value);
    case Operation::square:      return {2 * a, 2};
    case Operation::reciprocal:  return proportional(-value * value, -2 * value);
    case Operation::sqrt:        return proportional(0.5 / value, -0.5 / a);
    case Operation::cbrt:        return proportional(1 / (3 * value * value), -2 / (3 * a));
    case Operation::exp:         return {value, value};
    case Operation::exp2:        return proportional(ln2 * value, ln2);
    case Operation::expm1:       return proportional(std::exp(a), 1);
    case Operation::log:         return proportional(1 / a, -1 / a);
    case Operation::log2:        return proportional(1 / (ln2 * a), -1 / a);
    case Operation::log10:       return proportional(1 / (ln10 * a), -1 / a);
    case Operation::log1p:       return proportional(1 / (1 + a), -1 / (1 + a));
    case Operation::sin:         return {std::cos(a), -value};
    case Operation::cos:         return {-std::sin(a), -value};
    case Operation::tan:         return proportional(1 + value * value, 2 * value);
    case Operation::asin:        return proportional(1 / std::sqrt(1 - a * a), a / (1 - a * a));
    case Operation::acos:        return proportional(-1 / std::sqrt(1 - a * a), a / (1 - a * a));
    case Operation::atan:        return proportional(1 / (1 + a * a), -2 * a / (1 + a * a));
    case Operation::sinh:        return {std::cosh(a), value};
    case Operation::cosh:        return {std::sinh(a), value};
    case Operation::tanh:        return proportional(4 * logistic_slope(2 * a), -2 * value);
    case Operation::asinh:       return proportional(1 / std::sqrt(1 + a * a), -a / (1 + a * a));
    case Operation::acosh:       return proportional(1 / std::sqrt(a * a - 1), -a / (a * a - 1));
    case Operation::atanh:       return proportional(1 / (1 - a * a), 2 * a / (1 - a * a));
    case Operation::erf:         return proportional(kErfSlope * std::exp(-a * a), -2 * a);
    case Operation::erfc:        return proportional(-kErfSlope * std::exp(-a * a), -2 * a);
    case Operation::lgamma:      return log_gamma_partials(a);
    case Operation::abs:         return {a < 0 ? -1.0 : 1.0};
    case Operation::signpow:     return signpow_partials(a, b, value);
    case Operation::rem:         return {.a = 1, .b = -std::round((a - value) / b)};
    case Operation::when:        return {b != 0 ? 1.0 : 0.0};
    case Operation::unless:      return {b == 0 ? 1.0 : 0.0};
    case Operation::logistic:    return proportional(logistic_slope(a), 1 - 2 * value);
    case Operation::softplus:    return {logistic(a), logistic_slope(a)};
    case Operation::loss_root:   return loss_root_partials(loss_numbered(b), a, value);
    case Operation::whole_power: {
      const double lowered = b * whole_power(a, static_cast<int>(b) - 2);
      return {lowered * a, lowered * (b - 1)};
    }
    case Operation::tgamma: {
      const Partials psi = log_gamma_partials(a);
      return {value * psi.a, value * (psi.a * psi.a + psi.aa)};
    }
    default:                     return {};
  }
}
// clang-format on

}  // namespace nadir::expressions
