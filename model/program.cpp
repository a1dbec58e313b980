#include "model/program.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <stdexcept>

#include "model/tape.hpp"
#include "model/user_function.hpp"

namespace nadir::expressions {
namespace {

// A product in which 0 wins over NaN and infinity: what has no influence has no derivative either.
double gated(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

}  // namespace

Slot Program::allocate(Stage stage, int count) {
  if (count > std::numeric_limits<int>::max() - size()) {
    throw std::length_error("the model's derivatives need more than 2^31 numbers");
  }
  for (int i = 0; i < count; ++i) {
    slots_.push_back(0);
    stages_.push_back(stage);
  }
  return size() - count;
}

Slot Program::number(double value) {
  if (value == 1) return kOne;
  const auto bits = std::bit_cast<std::uint64_t>(value);
  Slot& recent = recent_numbers_[spread(bits, kRecentBits)];
  if (std::bit_cast<std::uint64_t>(slots_[recent]) != bits) {
    recent = allocate(Stage::never);
    slots_[recent] = value;
  }
  return recent;
}

Slot Program::emit_sum(std::span<const Term> terms) {
  Stage latest = Stage::solve;
  for (const Term& term : terms) latest = std::max(latest, stage(term.operand));
  const auto first = static_cast<int>(terms_.size());
  terms_.insert(terms_.end(), terms.begin(), terms.end());
  const Instruction sum{Operation::sum, allocate(latest), first, static_cast<int>(terms_.size())};
  (latest == Stage::point ? per_point_ : per_solve_).push_back(sum);
  return sum.result;
}

Slot Program::emit(Operation operation, Slot a, Slot b, bool differentiate) {
  const Stage latest = std::max({Stage::solve, stage(a), stage(b)});
  const int last = is_binary(operation) ? kHalfByBB : kHalfByAA;
  const Instruction function{operation, allocate(latest, differentiate ? 1 + last : 1), a, b};
  (latest == Stage::point ? per_point_ : per_solve_).push_back(function);
  if (differentiate) differentiated_.push_back(function);
  chooses_ = chooses_ || is_piecewise_linear(operation);
  return function.result;
}

Slot Program::emit_call(const FunctionDefinition& function, std::span<const Slot> arguments) {
  const auto count = static_cast<int>(arguments.size());
  const Instruction call{Operation::call, allocate(Stage::point, (count + 1) * (count + 2) / 2),
                         static_cast<int>(calls_.size()), 0};
  calls_.push_back({&function, {arguments.begin(), arguments.end()}});
  scratch_.resize(std::max(scratch_.size(), 4 * arguments.size()));
  per_point_.push_back(call);
  differentiated_.push_back(call);
  return call.result;
}

std::span<double> Program::arguments_of(const Call& call) {
  for (std::size_t i = 0; i < call.arguments.size(); ++i) scratch_[i] = slots_[call.arguments[i]];
  return {scratch_.data(), call.arguments.size()};
}

void Program::differentiate_call(const Instruction& instruction) {
  const Call& call = calls_[instruction.a];
  const std::span<double> x = arguments_of(call);
  const std::size_t count = x.size();
  user_gradient(*call.function, x, slots().subspan(instruction.result + 1, count));
  const auto hessian = slots().subspan(instruction.result + 1 + count, count * (count + 1) / 2);
  user_hessian(*call.function, x, hessian, std::span(scratch_).subspan(count));
  for (std::size_t i = 0; i < count; ++i) hessian[i * (i + 3) / 2] /= 2;
}

void Program::add_product(Accumulator& sum, Slot a, Slot b) {
  if (sum.slot == kZero && (a == kOne || b == kOne)) {
    sum = {a == kOne ? b : a, false};
    return;
  }
  const Stage latest = std::max({stage(sum.slot), stage(a), stage(b)});
  if (latest == Stage::never) {
    sum = {number(slots_[sum.slot] + slots_[a] * slots_[b]), false};
    return;
  }
  const Slot result = sum.exclusive && stage(sum.slot) == latest ? sum.slot : allocate(latest);
  steps(latest).push_back({result, sum.slot, a, b});
  sum = {result, true};
}

Slot Program::product(Slot a, Slot b) {
  Accumulator result;
  add_product(result, a, b);
  return result.slot;
}

void Program::run_solve_stage() {
  run(per_solve_);
  run(steps(Stage::solve));
}

void Program::run_values() { run(per_point_); }

void Program::run_first_derivatives() {
  for (const Instruction& function : differentiated_) {
    if (function.operation == Operation::call) {
      differentiate_call(function);
      continue;
    }
    const Partials by = partials(function);
    double* const result = &slots_[function.result];
    result[kByA] = by.a;
    result[kHalfByAA] = by.aa / 2;
    if (is_binary(function.operation)) {
      result[kByB] = by.b;
      result[kByAB] = by.ab;
      result[kHalfByBB] = by.bb / 2;
    }
  }
  run(steps(Stage::point));
}

void Program::run_second_derivatives() { run(steps(Stage::weights)); }

void Program::run(const std::vector<Instruction>& instructions) {
  double* const slot = slots_.data();
  for (const Instruction& instruction : instructions) {
    const auto [operation, result, a, b] = instruction;
    if (operation == Operation::sum) {
      double total = 0;
      for (const Term& term : terms_of(instruction)) {
        total += slot[term.coefficient] * slot[term.operand];
      }
      slot[result] = total;
    } else if (operation == Operation::multiply || operation == Operation::square) {
      slot[result] = slot[a] * slot[b];
    } else if (operation == Operation::call) {
      slot[result] = calls_[a].function->value(arguments_of(calls_[a]));
    } else {
      slot[result] = value_of(operation, slot[a], slot[b]);
    }
  }
}

void Program::run(const std::vector<Step>& steps) {
  double* const slot = slots_.data();
  if (chooses_) {  // The branch not taken may have an infinite derivative.
    for (const auto [result, sum, a, b] : steps) slot[result] = slot[sum] + gated(slot[a], slot[b]);
  } else {
    for (const auto [result, sum, a, b] : steps) slot[result] = slot[sum] + slot[a] * slot[b];
  }
}

std::span<const Term> Program::terms_of(const Instruction& sum) const {
  return {terms_.data() + sum.a, terms_.data() + sum.b};
}

Partials Program::partials(const Instruction& function) const {
  return partials_of(function.operation, slots_[function.a], slots_[function.b],
                     slots_[function.result]);
}

void Program::propagate_rates(std::span<double> rates) const {
  for (const auto* instructions : {&per_solve_, &per_point_}) {
    for (const Instruction& instruction : *instructions) {
      double rate = 0;
      if (instruction.operation == Operation::sum) {
        for (const Term& term : terms_of(instruction)) {
          rate += slots_[term.coefficient] * rates[term.operand];
        }
      } else {
        const Partials by = partials(instruction);
        rate = gated(by.a, rates[instruction.a]) + gated(by.b, rates[instruction.b]);
      }
      rates[instruction.result] = rate;
    }
  }
}

// Only the instructions that depend on x lie between a function and a variable.
void Program::propagate_adjoints(std::span<const double> rates, std::span<double> adjoints,
                                 std::span<double> adjoint_rates) const {
  for (auto instruction = per_point_.rbegin(); instruction != per_point_.rend(); ++instruction) {
    const double adjoint = adjoints[instruction->result];
    const double adjoint_rate = adjoint_rates[instruction->result];
    const auto pass = [&](Slot operand, double partial, double partial_rate) {
      adjoints[operand] += gated(adjoint, partial);
      adjoint_rates[operand] += gated(adjoint_rate, partial) + gated(adjoint, partial_rate);
    };
    if (instruction->operation == Operation::sum) {
      for (const Term& term : terms_of(*instruction))
        pass(term.operand, slots_[term.coefficient], 0);
    } else {
      const Partials by = partials(*instruction);
      const double a_rate = rates[instruction->a];
      const double b_rate = rates[instruction->b];
      pass(instruction->a, by.a, gated(by.aa, a_rate) + gated(by.ab, b_rate));
      pass(instruction->b, by.b, gated(by.ab, a_rate) + gated(by.bb, b_rate));
    }
  }
}

}  // namespace nadir::expressions
