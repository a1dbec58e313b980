#include "model/code/kernel.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace nadir::expressions {
namespace {

void gather(const double* numbers, std::span<const Slot> slots, Problem::Output values) {
  for (std::size_t i = 0; i < slots.size(); ++i) values[i] = numbers[slots[i]];
}

}  // namespace

Kernel::Kernel(const Formulas& formulas, int differentiated, Derivatives order)
    : program_(compile(formulas, differentiated, order)), is_fixed_(formulas.variables) {
  careful_.reserve(program_.code);
}

void Kernel::begin_solve(Input parameters, std::span<const std::uint8_t> is_fixed) {
  std::ranges::copy(parameters, program_.code.slots.begin() + program_.values.first_parameter);
  std::ranges::copy(is_fixed, is_fixed_.begin());
  known_ = Known::nothing;
  program_.code.run_solve_stage();
}

void Kernel::move_to(Input x) {
  double* const held = program_.code.slots.begin() + program_.values.first_variable;
  // By bits, since 0 and -0 can give different values.
  if (known_ != Known::nothing && (x.empty() || std::memcmp(held, x.data(), x.size_bytes()) == 0)) {
    return;
  }
  known_ = known_carefully_ = Known::nothing;  // The user's function may throw.
  std::ranges::copy(x, held);
  program_.code.run_values();
  if (!are_finite(program_.values.functions)) run_values_carefully();
  known_ = Known::values;
}

void Kernel::values(Output values) const {
  gather(program_.code.slots.begin(), program_.values.functions, values);
}

void Kernel::jacobian(Output values) {
  differentiate();
  gather(program_.code.slots.begin(), program_.jacobian.slots, values);
  if (known_carefully_ == Known::derivatives) drop_fixed(program_.jacobian.pattern, false, values);
}

void Kernel::hessian(Input weights, Output values) {
  differentiate();
  Code& code = program_.code;
  std::ranges::copy(weights, code.slots.begin() + program_.first_weight);
  code.run_second_derivatives();
  if (are_finite(program_.hessian.slots)) {
    return gather(code.slots.begin(), program_.hessian.slots, values);
  }
  differentiate_carefully();
  CarefulRun::second_derivatives(code);
  gather(code.slots.begin(), program_.hessian.slots, values);
  drop_fixed(program_.hessian.pattern, true, values);
}

void Kernel::parameter_rates(int parameter, Input weights, Output gradient_rates,
                             Output value_rates) {
  const ValueSlots& slots = program_.values;
  rates_.reset(program_.code);
  rates_.rates[slots.first_parameter + parameter] = 1;
  for (std::size_t i = 0; i < weights.size(); ++i)
    rates_.adjoints[slots.functions[i]] += weights[i];
  rates_.propagate(program_.code);
  gather(rates_.rates.data(), slots.functions, value_rates);
  std::copy_n(rates_.adjoint_rates.begin() + slots.first_variable, gradient_rates.size(),
              gradient_rates.begin());
}

bool Kernel::are_finite(std::span<const Slot> slots) const {
  return std::ranges::all_of(
      slots, [this](Slot slot) { return std::isfinite(program_.code.slots[slot]); });
}

void Kernel::run_values_carefully() {
  careful_.values(program_.code, program_.values.first_variable, is_fixed_);
  known_carefully_ = Known::values;
}

void Kernel::differentiate() {
  if (known_ == Known::derivatives) return;
  program_.code.run_first_derivatives();
  if (!are_finite(program_.jacobian.slots)) differentiate_carefully();
  known_ = Known::derivatives;
}

void Kernel::differentiate_carefully() {
  if (known_carefully_ == Known::nothing) run_values_carefully();
  if (known_carefully_ == Known::values) careful_.first_derivatives(program_.code);
  known_carefully_ = Known::derivatives;
}

// A derivative with respect to a fixed variable serves only its multiplier, and is 0 where it
// would not be finite.
void Kernel::drop_fixed(std::span<const Entry> pattern, bool by_row, Output values) const {
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    const auto [row, column] = pattern[k];
    const bool is_fixed = is_fixed_[column] != 0 || (by_row && is_fixed_[row] != 0);
    if (is_fixed && !std::isfinite(values[k])) values[k] = 0;
  }
}

}  // namespace nadir::expressions
