// The elementary functions, with their first and second derivatives.
#pragma once

#include <cstdint>

namespace nadir::expressions {

// clang-format off
/// In groups, whose order the predicates below rely on.
enum class Operation : std::uint8_t {
  // Leaves.
  number, variable, parameter,
  // Linear. `scale` multiplies by a number; a program merges all three into sums.
  add, subtract, scale, sum,
  // Functions of two operands.
  multiply, power, atan2, hypot, min, max,
  // Functions of one operand and a number: a whole exponent above 2, or any other.
  whole_power, fixed_power,
  // Functions of one operand.
  square, reciprocal, sqrt, cbrt, exp, exp2, expm1, log, log2, log10, log1p, sin, cos, tan, asin,
  acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, erf, erfc, tgamma, lgamma, abs,
};
// clang-format on

constexpr bool is_leaf(Operation operation) { return operation <= Operation::parameter; }
constexpr bool is_linear(Operation operation) {
  return !is_leaf(operation) && operation <= Operation::sum;
}
/// Whether the function has derivatives with respect to its second operand.
constexpr bool is_binary(Operation operation) {
  return operation >= Operation::multiply && operation <= Operation::max;
}
constexpr bool is_piecewise_linear(Operation operation) {
  return operation == Operation::abs || operation == Operation::min || operation == Operation::max;
}

/// The derivatives of f(a, b), named by the operands that they are taken with respect to.
struct Partials {
  double a = 0;
  double aa = 0;
  double b = 0;
  double ab = 0;
  double bb = 0;
};

/// A function of one operand ignores `b`.
[[nodiscard]] double value_of(Operation operation, double a, double b);
/// For any operation past the linear ones, given its value.
[[nodiscard]] Partials partials_of(Operation operation, double a, double b, double value);

}  // namespace nadir::expressions
