// The elementary functions, with their first and second derivatives.
#pragma once

#include <cstdint>

namespace nadir::expressions {

// clang-format off
/// In groups, whose order the predicates below rely on. Saved models hold these numbers, so a new
/// operation goes at the end, and raises the format in archive.cpp.
enum class Operation : std::uint8_t {
  // Leaves.
  number, variable, parameter,
  // Linear. `scale` multiplies by a number; a program merges all three into sums.
  add, subtract, scale, sum,
  // A call of the user's function number b. Its a is a chain of `argument` nodes, each of which
  // has an argument in b and the earlier ones in a. The first has its argument in both.
  first_argument, argument, call,
  // Functions of two operands.
  multiply, power, signpow, atan2, hypot, rem, min, max,
  // a where b is not 0, or where it is 0, and 0 elsewhere.
  when, unless,
  // Functions of one operand and a number: a whole exponent above 2, or any other.
  whole_power, fixed_power,
  // Functions of one operand.
  square, reciprocal, sqrt, cbrt, exp, exp2, expm1, log, log2, log10, log1p, sin, cos, tan, asin,
  acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, erf, erfc, tgamma, lgamma, logistic,
  softplus, abs,
  // Functions that are constant between their jumps. A comparison gives 1 or 0.
  floor, ceil, round, trunc, below, at_most, equal,
  // a / b, rounded once.
  divide,
  // The signed square root of the Loss b of the residual a. Its square is that loss.
  loss_root,
};
// clang-format on
inline constexpr Operation kLastOperation = Operation::loss_root;

/// The robust losses of <nadir/losses.hpp>. Saved models hold these numbers too.
enum class Loss : std::uint8_t { huber, soft_l1, cauchy };

constexpr bool is_leaf(Operation operation) { return operation <= Operation::parameter; }
constexpr bool is_linear(Operation operation) {
  return !is_leaf(operation) && operation <= Operation::sum;
}
/// Whether the function has derivatives with respect to its second operand.
constexpr bool is_binary(Operation operation) {
  return (operation >= Operation::multiply && operation <= Operation::max) ||
         operation == Operation::divide;
}
constexpr bool is_piecewise_linear(Operation operation) {
  return operation == Operation::abs ||
         (operation >= Operation::rem && operation <= Operation::unless);
}
constexpr bool is_piecewise_constant(Operation operation) {
  return operation >= Operation::floor && operation <= Operation::equal;
}
/// Whether the function has second derivatives.
constexpr bool is_curved(Operation operation) {
  return operation >= Operation::call && !is_piecewise_linear(operation) &&
         !is_piecewise_constant(operation);
}
constexpr bool is_argument(Operation operation) {
  return operation == Operation::first_argument || operation == Operation::argument;
}

/// The derivatives of f(a, b), named by the operands that they are taken with respect to.
struct Partials {
  double a = 0;
  double aa = 0;
  double b = 0;
  double ab = 0;
  double bb = 0;
};

/// a * b, but 0 if either is 0, even where the other is NaN or infinite.
constexpr double gated(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

/// A function of one operand ignores `b`.
[[nodiscard]] double value_of(Operation operation, double a, double b);
/// For any operation past the linear ones, given its value.
[[nodiscard]] Partials partials_of(Operation operation, double a, double b, double value);

}  // namespace nadir::expressions
