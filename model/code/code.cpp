#include "model/code/code.hpp"

#include "model/tape/user_function.hpp"

namespace nadir::expressions {

void Code::run_solve_stage() {
  run(per_solve);
  run(steps(Stage::solve));
}

void Code::run_values() { run(per_point); }

void Code::run_first_derivatives() {
  for (const Instruction& function : differentiated) store_partials(function);
  run(steps(Stage::point));
}

void Code::run_second_derivatives() { run(steps(Stage::weights)); }

double Code::value(const Instruction& instruction) {
  const double* const slot = slots.begin();
  switch (instruction.operation) {
    case Operation::sum: {
      double total = 0;
      for (const auto [operand, coefficient] : terms_of(instruction)) {
        total += slot[coefficient] * slot[operand];
      }
      return total;
    }
    case Operation::multiply:
    case Operation::square:
      return slot[instruction.a] * slot[instruction.b];
    case Operation::divide:
      return slot[instruction.a] / slot[instruction.b];
    case Operation::call:
      return user_value(*calls[instruction.a].function, arguments_of(calls[instruction.a]));
    default:
      return value_of(instruction.operation, slot[instruction.a], slot[instruction.b]);
  }
}

void Code::store_partials(const Instruction& function) {
  double* const result = &slots[function.result];
  if (function.operation == Operation::call) {
    const Call& call = calls[function.a];
    const std::span<double> x = arguments_of(call);
    const std::size_t count = x.size();
    const std::span hessian(result + 1 + count, count * (count + 1) / 2);
    user_gradient(*call.function, x, {result + 1, count});
    user_hessian(*call.function, x, hessian, std::span(scratch).subspan(count));
    for (std::size_t i = 0; i < count; ++i) hessian[i * (i + 3) / 2] /= 2;
    return;
  }
  const Partials by = partials(function);
  result[kByA] = by.a;
  result[kHalfByAA] = by.aa / 2;
  if (is_binary(function.operation)) {
    result[kByB] = by.b;
    result[kByAB] = by.ab;
    result[kHalfByBB] = by.bb / 2;
  }
}

std::span<double> Code::arguments_of(const Call& call) {
  for (std::size_t i = 0; i < call.arguments.size(); ++i) scratch[i] = slots[call.arguments[i]];
  return {scratch.data(), call.arguments.size()};
}

[[gnu::flatten]] void Code::run(const Buffer<Instruction>& instructions) {
  for (const Instruction& instruction : instructions) {
    slots[instruction.result] = value(instruction);
  }
}

void Code::run(const Buffer<Step>& steps) {
  double* const slot = slots.begin();
  for (const auto [result, sum, a, b] : steps) slot[result] = slot[sum] + slot[a] * slot[b];
}

}  // namespace nadir::expressions
