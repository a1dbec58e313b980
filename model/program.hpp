// Straight-line code for a model's values and derivatives, over one array of numbers.
#pragma once

#include <array>
#include <cstdint>
#include <nadir/model.hpp>
#include <span>
#include <vector>

#include "model/operations.hpp"

namespace nadir::expressions {

/// A place in the array.
using Slot = int;
inline constexpr Slot kZero = 0;
inline constexpr Slot kOne = 1;
inline constexpr Slot kTwo = 2;

/// When the number in a slot can change, from never to in each Hessian. A step runs at the latest
/// stage among its operands, so that a constant derivative is computed once per solve or less.
enum class Stage : std::uint8_t { never, solve, point, weights };

/// result = operation(a, b). For a sum, a and b delimit its terms.
struct Instruction {
  Operation operation;
  Slot result;
  int a;
  int b;
};

struct Term {
  Slot operand;
  Slot coefficient;
};

/// The slots after a function's result hold its Partials in their order, with `aa` and `bb` halved.
enum PartialOffset : std::uint8_t { kByA = 1, kHalfByAA, kByB, kByAB, kHalfByBB };

/// A sum of products under construction.
struct Accumulator {
  Slot slot = kZero;
  bool exclusive = false;  ///< Nothing else reads the slot yet, so it can be added to in place.
};

class Program {
 public:
  // Writing the program.
  Slot allocate(Stage stage, int count = 1);
  Slot number(double value);
  /// Emits a sum, or a function. `differentiate` adds the slots of its partial derivatives.
  Slot emit_sum(std::span<const Term> terms);
  Slot emit(Operation operation, Slot a, Slot b, bool differentiate);
  /// The result is followed by the gradient, and the Hessian's lower triangle with a halved
  /// diagonal.
  Slot emit_call(const FunctionDefinition& function, std::span<const Slot> arguments);
  /// Derivatives are made of these steps alone, so that their loop has no branch.
  void add_product(Accumulator& sum, Slot a, Slot b);
  Slot product(Slot a, Slot b);
  [[nodiscard]] Stage stage(Slot slot) const { return stages_[slot]; }
  [[nodiscard]] int size() const { return static_cast<int>(slots_.size()); }

  // Running it. Each part needs those above it.
  void run_solve_stage();
  void run_values();
  void run_first_derivatives();
  void run_second_derivatives();
  [[nodiscard]] std::span<double> slots() { return slots_; }

  /// Forward mode over the values: extends `rates` from the leaves to every result.
  void propagate_rates(std::span<double> rates) const;
  /// Reverse mode over that: carries `adjoints`, and their rates, from the results to the leaves.
  void propagate_adjoints(std::span<const double> rates, std::span<double> adjoints,
                          std::span<double> adjoint_rates) const;

 private:
  /// result = sum + a * b.
  struct Step {
    Slot result;
    Slot sum;
    Slot a;
    Slot b;
  };
  struct Call {
    const FunctionDefinition* function;
    std::vector<Slot> arguments;
  };
  std::span<double> arguments_of(const Call& call);
  void differentiate_call(const Instruction& instruction);
  std::vector<Call> calls_;
  std::vector<double> scratch_;
  static constexpr int kRecentBits = 6;

  void run(const std::vector<Instruction>& instructions);
  void run(const std::vector<Step>& steps);
  [[nodiscard]] std::span<const Term> terms_of(const Instruction& sum) const;
  [[nodiscard]] Partials partials(const Instruction& function) const;
  std::vector<Step>& steps(Stage stage) { return steps_[static_cast<int>(stage) - 1]; }

  std::vector<double> slots_{0, 1, 2};
  std::vector<Stage> stages_{Stage::never, Stage::never, Stage::never};
  std::array<Slot, 1 << kRecentBits> recent_numbers_{};  // Spares most repeated numbers a slot.
  std::vector<Term> terms_;
  std::vector<Instruction> per_solve_;
  std::vector<Instruction> per_point_;
  std::vector<Instruction> differentiated_;
  std::array<std::vector<Step>, 3> steps_;
  bool chooses_ = false;  // There is a min or a max.
};

}  // namespace nadir::expressions
