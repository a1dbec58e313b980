// Runs one Code for a block of instances at once, in vector loops.
#pragma once

#include <array>
#include <nadir/problem.hpp>
#include <span>
#include <vector>

#include "model/code/code.hpp"

namespace nadir::expressions {

inline constexpr int kBlockWidth = 16;

/// A slot's number in each instance of a block.
struct alignas(64) Pack : std::array<double, kBlockWidth> {};

/// All blocks take turns in one set of slots, which stays in the processor's cache. Sums and
/// products are cheaper to compute again than to fetch from memory, so a block keeps only the
/// values and partial derivatives of its other functions.
class BlockRunner {
 public:
  /// The code must not call a function of the user's.
  BlockRunner(const Code& code, int blocks);

  [[nodiscard]] Pack& operator[](Slot slot) { return slots_[slot]; }

  /// Runs the code as far as these derivatives, and copies the slots `wanted` to consecutive packs
  /// in `results`. Returns whether all of those are finite. The block's inputs must be in their
  /// slots, and the block must have run with each lower order for the same inputs.
  bool run(const Code& code, Derivatives order, int block, std::span<const Slot> wanted,
           double* results);

 private:
  std::vector<Pack> slots_;
  std::size_t kept_per_block_ = 0;
  std::vector<Pack> kept_;
};

}  // namespace nadir::expressions
