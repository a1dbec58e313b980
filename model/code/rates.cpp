#include "model/code/rates.hpp"

#include <algorithm>
#include <cstddef>

namespace nadir::expressions {

void Rates::reset(const Code& code) {
  for (auto* numbers : {&rates, &adjoints, &adjoint_rates}) numbers->assign(code.slots.size(), 0);
}

void Rates::propagate(Code& code) {
  for (const Instruction& instruction : code.per_solve) forward(code, instruction);
  for (const Instruction& instruction : code.per_point) forward(code, instruction);
  // Only the instructions that depend on x lie between a function and a variable.
  for (std::size_t k = code.per_point.size(); k-- > 0;) backward(code, code.per_point[k]);
}

void Rates::forward(Code& code, const Instruction& instruction) {
  double rate = 0;
  if (instruction.operation == Operation::sum) {
    for (const Term& term : code.terms_of(instruction)) {
      rate += code.slots[term.coefficient] * rates[term.operand];
    }
  } else if (instruction.operation == Operation::call) {
    code.store_partials(instruction);
    Slot partial = instruction.result;
    for (const Slot argument : code.calls[instruction.a].arguments) {
      rate += gated(code.slots[++partial], rates[argument]);
    }
  } else {
    const Partials by = code.partials(instruction);
    rate = gated(by.a, rates[instruction.a]) + gated(by.b, rates[instruction.b]);
  }
  rates[instruction.result] = rate;
}

void Rates::backward(const Code& code, const Instruction& instruction) {
  const double adjoint = adjoints[instruction.result];
  const double adjoint_rate = adjoint_rates[instruction.result];
  const auto pass = [&](Slot operand, double partial, double partial_rate) {
    adjoints[operand] += gated(adjoint, partial);
    adjoint_rates[operand] += gated(adjoint_rate, partial) + gated(adjoint, partial_rate);
  };
  if (instruction.operation == Operation::sum) {
    for (const Term& term : code.terms_of(instruction)) {
      pass(term.operand, code.slots[term.coefficient], 0);
    }
  } else if (instruction.operation == Operation::call) {
    const std::vector<Slot>& arguments = code.calls[instruction.a].arguments;
    const double* const gradient = &code.slots[instruction.result + 1];
    const double* const hessian = gradient + arguments.size();
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      double partial_rate = 0;
      for (std::size_t j = 0; j < arguments.size(); ++j) {
        const std::size_t row = std::max(i, j);
        const double stored = hessian[row * (row + 1) / 2 + std::min(i, j)];
        partial_rate += gated(i == j ? 2 * stored : stored, rates[arguments[j]]);
      }
      pass(arguments[i], gradient[i], partial_rate);
    }
  } else {
    const Partials by = code.partials(instruction);
    const double a_rate = rates[instruction.a];
    const double b_rate = rates[instruction.b];
    pass(instruction.a, by.a, gated(by.aa, a_rate) + gated(by.ab, b_rate));
    pass(instruction.b, by.b, gated(by.ab, a_rate) + gated(by.bb, b_rate));
  }
}

}  // namespace nadir::expressions
