// The values and derivatives of a list of formulas, each computed once per point.
#pragma once

#include <cstdint>
#include <nadir/problem.hpp>
#include <span>
#include <vector>

#include "model/code/careful.hpp"
#include "model/code/program.hpp"
#include "model/code/rates.hpp"

namespace nadir::expressions {

/// The caller checks the sizes of what it passes.
class Kernel {
 public:
  using Input = Problem::Input;
  using Output = Problem::Output;

  /// The Jacobian has a row for each of the first `differentiated` roots. Throws TooLarge.
  Kernel(const Formulas& formulas, int differentiated, Derivatives order);

  [[nodiscard]] const Program& program() const { return program_; }

  /// Takes in the parameters, and which variables are fixed.
  void begin_solve(Input parameters, std::span<const std::uint8_t> is_fixed);
  /// The functions below answer for this point.
  void move_to(Input x);

  void values(Output values) const;
  void jacobian(Output values);
  /// Both are of the sum of the roots times their weights.
  void hessian(Input weights, Output values);
  void parameter_rates(int parameter, Input weights, Output gradient_rates, Output value_rates);

 private:
  // What the code holds for the x in its slots.
  enum class Known : std::uint8_t { nothing, values, derivatives };

  [[nodiscard]] bool are_finite(std::span<const Slot> slots) const;
  void run_values_carefully();
  void differentiate();
  void differentiate_carefully();
  void drop_fixed(std::span<const Entry> pattern, bool by_row, Output values) const;

  Program program_;
  std::vector<std::uint8_t> is_fixed_;
  CarefulRun careful_;
  Rates rates_;
  Known known_ = Known::nothing;
  Known known_carefully_ = Known::nothing;
};

}  // namespace nadir::expressions
