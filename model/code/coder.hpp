// Writes Code, and does at once whatever arithmetic involves only numbers.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "model/code/code.hpp"

namespace nadir::expressions {

/// A sum of products under construction.
struct Accumulator {
  Slot slot = kZero;
  bool exclusive = false;  ///< Nothing else reads the slot yet, so it can be added to in place.
};

/// Throws TooLarge if a matrix of derivatives needs too many products for values that take this
/// many operations.
void check_products(std::int64_t products, std::int64_t operations, const char* matrix);

class Coder {
 public:
  explicit Coder(Code& code);

  Slot allocate(Stage stage, int count = 1);
  Slot number(double value);
  Slot emit_sum(std::span<const Term> terms);
  /// `differentiate` adds the slots of the function's partial derivatives.
  Slot emit(Operation operation, Slot a, Slot b, bool differentiate);
  Slot emit_call(const FunctionDefinition& function, std::span<const Slot> arguments);
  void add_product(Accumulator& sum, Slot a, Slot b);
  Slot product(Slot a, Slot b);
  Slot inverse(Slot a);

  /// Counts products that are about to be written. Throws as check_products does.
  void announce(std::int64_t products, const char* matrix);

 private:
  static constexpr int kRecentBits = 6;

  [[nodiscard]] Stage stage(Slot slot) const { return stages_[slot]; }
  Slot append(const Instruction& instruction);

  Code& code_;
  Buffer<Stage> stages_;
  std::array<Slot, 1 << kRecentBits>
      recent_numbers_{};  // A cache, so that equal numbers share a slot.
  std::int64_t announced_ = 0;
};

}  // namespace nadir::expressions
