#include "nl/operators.hpp"

#include <array>

namespace nadir::nl {
namespace {

constexpr Operator one_operand(Expression (*function)(const Expression&)) {
  return {.kind = Kind::unary, .operands = 1, .unary = function};
}

constexpr Operator two_operands(Expression (*function)(const Expression&, const Expression&)) {
  return {.kind = Kind::binary, .operands = 2, .binary = function};
}

constexpr Operator list_of(Expression (*function)(const Expression&, const Expression&)) {
  return {.kind = Kind::list, .binary = function};
}

constexpr Operator comparison(Condition (*function)(const Expression&, const Expression&)) {
  return {.kind = Kind::comparison, .operands = 2, .compare = function};
}

/// By code. The last entry, like each gap, is refused.
constexpr auto kOperators = [] {
  using Side = const Expression&;
  std::array<Operator, 82> table{};
  table[kPlus] = two_operands([](Side a, Side b) { return a + b; });
  table[kMinus] = two_operands([](Side a, Side b) { return a - b; });
  table[kTimes] = two_operands([](Side a, Side b) { return a * b; });
  table[kDivide] = two_operands([](Side a, Side b) { return a / b; });
  table[4] = two_operands(rem);
  table[5] = two_operands(pow);
  table[6] = two_operands(less);
  table[11] = list_of(min);
  table[12] = list_of(max);
  table[13] = one_operand(floor);
  table[14] = one_operand(ceil);
  table[15] = one_operand(abs);
  table[kNegate] = one_operand([](Side a) { return -a; });
  table[kOr] = {.kind = Kind::connective, .operands = 2};
  table[kAnd] = {.kind = Kind::connective, .operands = 2};
  table[22] = comparison([](Side a, Side b) -> Condition { return a < b; });
  table[23] = comparison([](Side a, Side b) -> Condition { return a <= b; });
  table[24] = comparison([](Side a, Side b) -> Condition { return a == b; });
  table[28] = comparison([](Side a, Side b) -> Condition { return a >= b; });
  table[29] = comparison([](Side a, Side b) -> Condition { return a > b; });
  table[30] = comparison([](Side a, Side b) -> Condition { return a != b; });
  table[kNot] = {.kind = Kind::negation, .operands = 1};
  table[kIf] = {.kind = Kind::choice, .operands = 3};
  table[37] = one_operand(tanh);
  table[38] = one_operand(tan);
  table[39] = one_operand(sqrt);
  table[40] = one_operand(sinh);
  table[41] = one_operand(sin);
  table[42] = one_operand(log10);
  table[43] = one_operand(log);
  table[44] = one_operand(exp);
  table[45] = one_operand(cosh);
  table[46] = one_operand(cos);
  table[47] = one_operand(atanh);
  table[48] = two_operands(atan2);
  table[49] = one_operand(atan);
  table[50] = one_operand(asinh);
  table[51] = one_operand(asin);
  table[52] = one_operand(acosh);
  table[53] = one_operand(acos);
  table[kSum] = list_of([](Side a, Side b) { return a + b; });
  table[kPiecewiseLinear] = {.kind = Kind::table, .operands = 1};
  table[79] = one_operand(logistic);
  table[80] = two_operands(signpow);
  return table;
}();

}  // namespace

const Operator& operator_of(int code) {
  return code < std::ssize(kOperators) ? kOperators[code] : kOperators.back();
}

// The slope just right of 0, times x, plus a hinge for each breakpoint. The hinges open away from
// 0, so that all of them vanish there.
Expression piecewise_term(const Expression& x, std::span<const double> table) {
  Expression hinges;
  double slope_at_zero = table.front();
  for (std::size_t i = 1; i < table.size(); i += 2) {
    const double breakpoint = table[i];
    const Expression beyond = breakpoint > 0 ? x - breakpoint : breakpoint - x;
    hinges += (table[i + 1] - table[i - 1]) * max(beyond, 0);
    if (breakpoint <= 0) slope_at_zero = table[i + 1];
  }
  return slope_at_zero * x + hinges;
}

}  // namespace nadir::nl
