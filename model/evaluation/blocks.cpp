#include "model/evaluation/blocks.hpp"

#include <bit>
#include <cmath>
#include <cstdint>

namespace nadir::expressions {
namespace {

// Reads all lanes before it writes one. The compiler then uses vector instructions even though the
// result may be an operand.
template <class Formula>
void assign(double* result, const Formula& formula) {
  std::array<double, kBlockWidth> lanes;
#pragma GCC unroll 16
  for (int l = 0; l < kBlockWidth; ++l) lanes[l] = formula(l);
#pragma GCC unroll 16
  for (int l = 0; l < kBlockWidth; ++l) result[l] = lanes[l];
}

void copy_packs(const Pack* from, int count, Pack* to) {
  for (int k = 0; k < count; ++k) assign(to[k].data(), [&](int l) { return from[k][l]; });
}

void compute_value(const Code& code, const Instruction& instruction, Pack* slots) {
  double* const result = slots[instruction.result].data();
  if (instruction.operation == Operation::sum) {
    assign(result, [](int) { return 0.0; });
    for (const Term& term : code.terms_of(instruction)) {
      const double coefficient = code.slots[term.coefficient];
      const Pack& operand = slots[term.operand];
      assign(result, [&](int l) { return result[l] + coefficient * operand[l]; });
    }
    return;
  }
  const Pack& a = slots[instruction.a];
  const Pack& b = slots[instruction.b];
  switch (instruction.operation) {
    case Operation::multiply:
    case Operation::square:
      return assign(result, [&](int l) { return a[l] * b[l]; });
    case Operation::divide:
      return assign(result, [&](int l) { return a[l] / b[l]; });
    case Operation::reciprocal:
      return assign(result, [&](int l) { return 1 / a[l]; });
    case Operation::sqrt:
      return assign(result, [&](int l) { return std::sqrt(a[l]); });
    default:
      for (int l = 0; l < kBlockWidth; ++l) result[l] = value_of(instruction.operation, a[l], b[l]);
  }
}

void compute_partials(const Instruction& function, Pack* slots) {
  const Pack& a = slots[function.a];
  const Pack& b = slots[function.b];
  Pack* const result = slots + function.result;
  for (int l = 0; l < kBlockWidth; ++l) {
    const Partials by = partials_of(function.operation, a[l], b[l], result[0][l]);
    result[kByA][l] = by.a;
    result[kHalfByAA][l] = by.aa / 2;
    if (is_binary(function.operation)) {
      result[kByB][l] = by.b;
      result[kByAB][l] = by.ab;
      result[kHalfByBB][l] = by.bb / 2;
    }
  }
}

void run_steps(const Buffer<Step>& steps, Pack* slots) {
  for (const Step& step : steps) {
    const Pack& sum = slots[step.sum];
    const Pack& a = slots[step.a];
    const Pack& b = slots[step.b];
    assign(slots[step.result].data(), [&](int l) { return sum[l] + a[l] * b[l]; });
  }
}

void run_block(const Code& code, Derivatives order, Pack* slots, Pack* kept) {
  for (const Instruction& instruction : code.per_point) {
    if (!instruction.has_partials) {
      compute_value(code, instruction, slots);
      continue;
    }
    Pack* const result = slots + instruction.result;
    const int size = size_with_partials(instruction.operation);
    if (order == Derivatives::none) {
      compute_value(code, instruction, slots);
      copy_packs(result, 1, kept);
    } else if (order == Derivatives::first) {
      copy_packs(kept, 1, result);
      compute_partials(instruction, slots);
      copy_packs(result + 1, size - 1, kept + 1);
    } else {
      copy_packs(kept, size, result);
    }
    kept += size;
  }
  if (order == Derivatives::none) return;
  // Only derivatives need these. The values take each constant of a stencil as an input.
  for (const Instruction& instruction : code.per_solve) compute_value(code, instruction, slots);
  run_steps(code.steps(Stage::solve), slots);
  run_steps(code.steps(Stage::point), slots);
  if (order == Derivatives::second) run_steps(code.steps(Stage::weights), slots);
}

// Adding 1 to the exponent reaches the sign bit only for a NaN or an infinity. Unlike a comparison
// of doubles, this test compiles to vector instructions.
bool copy_finite(const Pack* slots, std::span<const Slot> wanted, double* results) {
  constexpr std::uint64_t kExponent = 0x7FF0'0000'0000'0000;
  constexpr std::uint64_t kExponentUnit = 0x0010'0000'0000'0000;
  std::uint64_t carries = 0;
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    assign(results + k * kBlockWidth, [&](int l) { return slots[wanted[k]][l]; });
  }
  for (const double result : std::span(results, wanted.size() * kBlockWidth)) {
    carries |= (std::bit_cast<std::uint64_t>(result) & kExponent) + kExponentUnit;
  }
  return std::bit_cast<std::int64_t>(carries) >= 0;
}

#ifdef __x86_64__
// Without fused multiply-adds, so that the results are the same on every processor.
template <class Work>
[[gnu::target("avx2"), gnu::flatten]] bool with_avx2(const Work& work) {
  return work();
}
#endif

}  // namespace

BlockRunner::BlockRunner(const Code& code, int blocks) : slots_(code.slots.size()) {
  for (std::size_t slot = 0; slot < slots_.size(); ++slot) slots_[slot].fill(code.slots[slot]);
  for (const Instruction& function : code.differentiated) {
    kept_per_block_ += size_with_partials(function.operation);
  }
  kept_.resize(kept_per_block_ * blocks);
}

bool BlockRunner::run(const Code& code, Derivatives order, int block, std::span<const Slot> wanted,
                      double* results) {
  const auto work = [&] {
    run_block(code, order, slots_.data(), kept_.data() + kept_per_block_ * block);
    return copy_finite(slots_.data(), wanted, results);
  };
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return with_avx2(work);
#endif
  return work();
}

}  // namespace nadir::expressions
