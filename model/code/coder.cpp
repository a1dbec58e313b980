#include "model/code/coder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <limits>

#include "core/form/structure.hpp"
#include "model/tape/tape.hpp"

namespace nadir::expressions {

Coder::Coder(Code& code) : code_(code) {
  for (const double value : {0.0, 1.0, 2.0}) {
    const Slot slot = allocate(Stage::never);
    code_.slots[slot] = value;
  }
}

Slot Coder::allocate(Stage stage, int count) {
  const auto first = static_cast<Slot>(stages_.size());
  if (count > std::numeric_limits<Slot>::max() - first) {
    throw TooLarge{"the model's derivatives need more than 2^31 numbers"};
  }
  for (int k = 0; k < count; ++k) {
    code_.slots.push_back(0);
    stages_.push_back(stage);
  }
  return first;
}

Slot Coder::number(double value) {
  if (value == 1) return kOne;
  const auto bits = std::bit_cast<std::uint64_t>(value);
  Slot& recent = recent_numbers_[spread(bits, kRecentBits)];
  if (std::bit_cast<std::uint64_t>(code_.slots[recent]) != bits) {
    recent = allocate(Stage::never);
    code_.slots[recent] = value;
  }
  return recent;
}

Slot Coder::append(const Instruction& instruction) {
  const bool moves = stage(instruction.result) == Stage::point;
  (moves ? code_.per_point : code_.per_solve).push_back(instruction);
  if (moves && instruction.has_partials) code_.differentiated.push_back(instruction);
  return instruction.result;
}

Slot Coder::emit_sum(std::span<const Term> terms) {
  const auto first = static_cast<int>(code_.terms.size());
  Stage latest = Stage::solve;
  for (const Term& term : terms) {
    latest = std::max(latest, stage(term.operand));
    code_.terms.push_back(term);
  }
  const auto last = static_cast<int>(code_.terms.size());
  return append({Operation::sum, false, allocate(latest), first, last});
}

Slot Coder::emit(Operation operation, Slot a, Slot b, bool differentiate) {
  const Stage latest = std::max({Stage::solve, stage(a), stage(b)});
  const Slot result = allocate(latest, differentiate ? size_with_partials(operation) : 1);
  return append({operation, differentiate, result, a, b});
}

Slot Coder::emit_call(const FunctionDefinition& function, std::span<const Slot> arguments) {
  const std::int64_t size = (std::ssize(arguments) + 1) * (std::ssize(arguments) + 2) / 2;
  announce(size, "Hessian");
  Stage latest = Stage::solve;
  for (const Slot argument : arguments) latest = std::max(latest, stage(argument));
  const auto index = static_cast<int>(code_.calls.size());
  code_.calls.push_back({&function, {arguments.begin(), arguments.end()}});
  code_.scratch.resize(std::max(code_.scratch.size(), 4 * arguments.size()));
  return append({Operation::call, true, allocate(latest, static_cast<int>(size)), index, 0});
}

void Coder::add_product(Accumulator& sum, Slot a, Slot b) {
  if (sum.slot == kZero && (a == kOne || b == kOne)) {
    sum = {a == kOne ? b : a, false};
    return;
  }
  const Stage latest = std::max({stage(sum.slot), stage(a), stage(b)});
  if (latest == Stage::never) {
    sum = {number(code_.slots[sum.slot] + code_.slots[a] * code_.slots[b]), false};
    return;
  }
  const Slot result = sum.exclusive && stage(sum.slot) == latest ? sum.slot : allocate(latest);
  code_.steps(latest).push_back({result, sum.slot, a, b});
  sum = {result, true};
}

Slot Coder::product(Slot a, Slot b) {
  Accumulator result;
  add_product(result, a, b);
  return result.slot;
}

Slot Coder::inverse(Slot a) {
  if (stage(a) == Stage::never) return number(1 / code_.slots[a]);
  return emit(Operation::divide, kOne, a, false);
}

void Coder::announce(std::int64_t products, const char* matrix) {
  announced_ += products;
  check_products(announced_, std::ssize(code_.per_point) + std::ssize(code_.terms), matrix);
}

void check_products(std::int64_t products, std::int64_t operations, const char* matrix) {
  // Writing one product takes up to 50 bytes, so this many take about 3 GB.
  constexpr std::int64_t kMostProducts = 60'000'000;
  constexpr std::int64_t kProductsPerOperation = 40;
  const std::int64_t limit = std::min<std::int64_t>(
      kMostProducts + kProductsPerOperation * operations, std::numeric_limits<int>::max() / 2);
  if (products <= limit) return;
  throw TooLarge{fmt::format("the model's {} needs more than {:.2g} products", matrix,
                             static_cast<double>(limit))};
}

}  // namespace nadir::expressions
