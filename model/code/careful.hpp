// A second, slower run of Code, for a point where the plain run gave a NaN or an infinity.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/code/code.hpp"

namespace nadir::expressions {

/// In floating point 0 * infinity is NaN, even where the true derivative is 0. This run takes such
/// a product as 0:
/// - Always, if the factor is 0 at all nearby points too. Such are a parameter of 0, a variable
///   fixed at 0, and the derivative with respect to a branch that is not taken.
/// - In a first derivative, if the outer factor is 0 and differentiable. So x * hypot(x, y) has a
///   gradient of 0 at the origin, while sqrt(x * y) and pow(cbrt(x), 3) have none.
/// - In a second derivative, for any 0.
class CarefulRun {
 public:
  /// Takes the memory for runs of this code, so that they do not allocate.
  void reserve(const Code& code) { states_.reserve(code.slots.size()); }

  /// The variables lie from slot `first_variable` on.
  void values(Code& code, Slot first_variable, std::span<const std::uint8_t> is_fixed);
  /// Call these after values(), in this order.
  void first_derivatives(Code& code);
  static void second_derivatives(Code& code);

 private:
  /// How the number in a slot behaves around the point. Rough means that it is computed through a
  /// function that has no finite derivative there.
  enum class State : std::uint8_t { frozen, smooth, rough };

  [[nodiscard]] bool is_off(const Code& code, Slot slot) const {
    return states_[slot] == State::frozen && code.slots[slot] == 0;
  }
  void evaluate(Code& code, const Instruction& instruction);
  [[nodiscard]] State state_of_function(const Code& code, const Instruction& function) const;
  void differentiate(Code& code, const Instruction& function);
  void run(Code& code, const Step& step);

  std::vector<State> states_;
};

}  // namespace nadir::expressions
