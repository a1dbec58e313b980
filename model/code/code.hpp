// Straight-line code for values and derivatives, over one array of numbers.
#pragma once

#include <array>
#include <cstdint>
#include <nadir/model.hpp>
#include <span>
#include <vector>

#include "model/tape/buffer.hpp"
#include "model/tape/operations.hpp"

namespace nadir::expressions {

/// A place in the array.
using Slot = int;
inline constexpr Slot kZero = 0;
inline constexpr Slot kOne = 1;
inline constexpr Slot kTwo = 2;

/// When the number in a slot can change, from never to in each Hessian. A step runs at the latest
/// stage among its operands, so that a constant derivative is computed once per solve or less.
enum class Stage : std::uint8_t { never, solve, point, weights };

/// result = operation(a, b). For a sum, a and b delimit its terms. For a call, a is its index.
struct Instruction {
  Operation operation;
  bool has_partials;
  Slot result;
  int a;
  int b;
};

/// The slots after a function's result hold its Partials in their order, with `aa` and `bb` halved.
enum PartialOffset : std::uint8_t { kByA = 1, kHalfByAA, kByB, kByAB, kHalfByBB };

constexpr int size_with_partials(Operation operation) {
  return 1 + (is_binary(operation) ? kHalfByBB : kHalfByAA);
}

struct Term {
  Slot operand;
  Slot coefficient;
};

/// The result is followed by the gradient, and by the Hessian's lower triangle with a halved
/// diagonal.
struct Call {
  const FunctionDefinition* function;
  std::vector<Slot> arguments;
};

/// result = sum + a * b. Derivatives are made of these steps alone, so their loop has no branch.
/// In a first derivative, `a` is the adjoint and `b` the partial derivative beneath it.
struct Step {
  Slot result;
  Slot sum;
  Slot a;
  Slot b;
};

struct Code {
  [[nodiscard]] std::span<const Term> terms_of(const Instruction& sum) const {
    return {terms.begin() + sum.a, terms.begin() + sum.b};
  }
  [[nodiscard]] Buffer<Step>& steps(Stage stage) { return steps_by_stage[index(stage)]; }
  [[nodiscard]] const Buffer<Step>& steps(Stage stage) const {
    return steps_by_stage[index(stage)];
  }
  [[nodiscard]] Partials partials(const Instruction& function) const {
    return partials_of(function.operation, slots[function.a], slots[function.b],
                       slots[function.result]);
  }

  // Call these in this order.
  void run_solve_stage();
  void run_values();
  void run_first_derivatives();
  void run_second_derivatives();

  /// One instruction's value, and the partial derivatives that follow it.
  double value(const Instruction& instruction);
  void store_partials(const Instruction& function);

  Buffer<double> slots;
  Buffer<Term> terms;
  Buffer<Instruction> per_solve;
  Buffer<Instruction> per_point;
  Buffer<Instruction> differentiated;  ///< Those of `per_point` that have partials.
  std::array<Buffer<Step>, 3> steps_by_stage;
  std::vector<Call> calls;
  std::vector<double> scratch;  ///< Four numbers for each argument of the widest call.

 private:
  static int index(Stage stage) { return static_cast<int>(stage) - 1; }
  std::span<double> arguments_of(const Call& call);
  void run(const Buffer<Instruction>& instructions);
  void run(const Buffer<Step>& steps);
};

}  // namespace nadir::expressions
