// Writes operations to a tape, and simplifies them as they arrive.
#pragma once

#include <utility>

#include "model/tape/tape.hpp"

namespace nadir::expressions {

/// A place on the tape, or a number that has not needed one yet.
struct Operand {
  int node = kNoNode;
  double number = 0;

  static Operand of(double number) { return {kNoNode, number}; }
  [[nodiscard]] bool is_number() const { return node == kNoNode; }
  [[nodiscard]] bool is(double value) const { return is_number() && number == value; }
};

class Simplifier {
 public:
  /// The tape may be null if all operands are numbers.
  explicit Simplifier(Tape* tape) : tape_(tape) {}

  /// A function of one operand takes it as both `a` and `b`.
  Operand apply(Operation operation, Operand a, Operand b);
  int place(Operand a) { return a.is_number() ? tape_->number(a.number) : a.node; }

  Operand add(Operand a, Operand b);
  Operand subtract(Operand a, Operand b);
  Operand multiply(Operand a, Operand b);
  Operand divide(Operand a, Operand b);

 private:
  Operand write(Operation operation, Operand a, Operand b);
  Operand write(Operation operation, Operand a) { return write(operation, a, a); }
  Operand negate(Operand a) { return multiply(Operand::of(-1), a); }
  Operand product(Operand a, Operand b);
  Operand power(Operand base, Operand exponent);
  Operand reciprocal(Operand a);
  Operand logarithm(Operand a);

  [[nodiscard]] std::pair<double, Operand> split(Operand a) const;
  [[nodiscard]] int operand_of(Operation operation, int node) const;
  [[nodiscard]] bool is_one(int node) const;
  [[nodiscard]] int exponent_in_one_plus_exp(int node) const;

  Tape* tape_;
};

}  // namespace nadir::expressions
