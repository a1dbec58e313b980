#include "nl/operators.hpp"

#include <array>

#include "model/recorder.hpp"

namespace nadir::nl {
namespace {

using expressions::Operation;
using expressions::Recorder;
using Operands = std::span<const Expression>;

template <Operation Meaning>
constexpr Operator plain(int operands = 1) {
  return {operands,
          [](Simplifier& tape, Operand a, Operand b) { return tape.apply(Meaning, a, b); }};
}

constexpr Operator test(int operands, int conditions, Expression (*compose)(Operands)) {
  return {operands, nullptr, compose, conditions, true};
}

Condition holds(const Expression& value) { return Recorder::condition(value); }
Expression truth(const Condition& condition) { return Recorder::truth(condition); }

/// By their codes in Gay, "Writing .nl Files". The last two are later additions to the format.
constexpr auto kOperators = [] {
  std::array<Operator, 81> table{};
  table[0] = {2, [](Simplifier& tape, Operand a, Operand b) { return tape.add(a, b); }};
  table[1] = {2, [](Simplifier& tape, Operand a, Operand b) { return tape.subtract(a, b); }};
  table[2] = {2, [](Simplifier& tape, Operand a, Operand b) { return tape.multiply(a, b); }};
  table[3] = {2, [](Simplifier& tape, Operand a, Operand b) { return tape.divide(a, b); }};
  table[4] = plain<Operation::rem>(2);
  table[5] = plain<Operation::power>(2);
  table[6] = {2, nullptr, [](Operands x) { return less(x[0], x[1]); }};
  table[11] = plain<Operation::min>(Operator::kList);
  table[12] = plain<Operation::max>(Operator::kList);
  table[13] = plain<Operation::floor>();
  table[14] = plain<Operation::ceil>();
  table[15] = plain<Operation::abs>();
  table[16] = {
      1, [](Simplifier& tape, Operand a, Operand) { return tape.multiply(a, Operand::of(-1)); }};
  table[20] = test(2, 2, [](Operands x) { return truth(holds(x[0]) || holds(x[1])); });
  table[21] = test(2, 2, [](Operands x) { return truth(holds(x[0]) && holds(x[1])); });
  table[22] = test(2, 0, [](Operands x) { return truth(x[0] < x[1]); });
  table[23] = test(2, 0, [](Operands x) { return truth(x[0] <= x[1]); });
  table[24] = test(2, 0, [](Operands x) { return truth(x[0] == x[1]); });
  table[28] = test(2, 0, [](Operands x) { return truth(x[0] >= x[1]); });
  table[29] = test(2, 0, [](Operands x) { return truth(x[0] > x[1]); });
  table[30] = test(2, 0, [](Operands x) { return truth(x[0] != x[1]); });
  table[34] = test(1, 1, [](Operands x) { return truth(!holds(x[0])); });
  table[35] = {3, nullptr, [](Operands x) { return if_else(holds(x[0]), x[1], x[2]); }, 1};
  table[37] = plain<Operation::tanh>();
  table[38] = plain<Operation::tan>();
  table[39] = plain<Operation::sqrt>();
  table[40] = plain<Operation::sinh>();
  table[41] = plain<Operation::sin>();
  table[42] = plain<Operation::log10>();
  table[43] = plain<Operation::log>();
  table[44] = plain<Operation::exp>();
  table[45] = plain<Operation::cosh>();
  table[46] = plain<Operation::cos>();
  table[47] = plain<Operation::atanh>();
  table[48] = plain<Operation::atan2>(2);
  table[49] = plain<Operation::atan>();
  table[50] = plain<Operation::asinh>();
  table[51] = plain<Operation::asin>();
  table[52] = plain<Operation::acosh>();
  table[53] = plain<Operation::acos>();
  table[54] = {Operator::kList, table[0].write};
  table[kPiecewiseLinear] = {1};
  table[79] = plain<Operation::logistic>();
  table[80] = plain<Operation::signpow>(2);
  return table;
}();

}  // namespace

const Operator* operator_of(int code) {
  const bool known = code < std::ssize(kOperators) && kOperators[code].operands != 0;
  return known ? &kOperators[code] : nullptr;
}

}  // namespace nadir::nl
