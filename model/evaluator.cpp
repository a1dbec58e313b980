#include "model/evaluator.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

namespace nadir::expressions {
namespace {

void gather(const double* numbers, std::span<const Slot> slots, Problem::Output values) {
  for (std::size_t i = 0; i < slots.size(); ++i) values[i] = numbers[slots[i]];
}

}  // namespace

Evaluator::Evaluator(Formulas formulas, std::span<const int> residuals, Derivatives order)
    : constraints_(formulas.constraints()), is_fixed_(formulas.variables) {
  formulas.roots.insert(formulas.roots.end(), residuals.begin(), residuals.end());
  program_ = compile(formulas, 1 + constraints_, order);
  careful_.reserve(program_.code);
}

void Evaluator::begin_solve(Input parameters, const Items& variables) {
  std::ranges::copy(parameters, program_.code.slots.begin() + program_.values.first_parameter);
  for (int j = 0; j < std::ssize(is_fixed_); ++j) is_fixed_[j] = variables.is_fixed(j) ? 1 : 0;
  known_ = Known::nothing;
  program_.code.run_solve_stage();
}

void Evaluator::move_to(Input x) {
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

double Evaluator::objective() const { return program_.code.slots[program_.values.functions[0]]; }

void Evaluator::constraints(Output values) const {
  gather(program_.code.slots.begin(), constraint_slots(), values);
}

double Evaluator::residual(int index) const {
  return program_.code.slots[program_.values.functions[1 + constraints_ + index]];
}

void Evaluator::gradient(Output values) {
  differentiate();
  gather(program_.code.slots.begin(), program_.first.gradient, values);
  if (known_carefully_ != Known::derivatives) return;
  for (std::size_t j = 0; j < values.size(); ++j) {
    if (is_fixed_[j] != 0 && !std::isfinite(values[j])) values[j] = 0;
  }
}

void Evaluator::jacobian(Output values) {
  differentiate();
  gather(program_.code.slots.begin(), program_.first.jacobian.slots, values);
  if (known_carefully_ == Known::derivatives) drop_fixed(jacobian_pattern(), false, values);
}

void Evaluator::hessian(double objective_weight, Input weights, Input residual_weights,
                        Output values) {
  differentiate();
  Code& code = program_.code;
  double* const first_weight = &code.slots[program_.first_weight];
  *first_weight = objective_weight;
  double* const rest = std::ranges::copy(weights, first_weight + 1).out;
  std::fill(std::ranges::copy(residual_weights, rest).out,
            first_weight + program_.values.functions.size(), 0);
  code.run_second_derivatives();
  if (are_finite(program_.hessian.slots)) {
    return gather(code.slots.begin(), program_.hessian.slots, values);
  }
  differentiate_carefully();
  CarefulRun::second_derivatives(code);
  gather(code.slots.begin(), program_.hessian.slots, values);
  drop_fixed(hessian_pattern(), true, values);
}

void Evaluator::parameter_rates(int parameter, Input weights, Output gradient_rates,
                                Output constraint_rates) {
  const ValueSlots& slots = program_.values;
  rates_.reset(program_.code);
  rates_.rates[slots.first_parameter + parameter] = 1;
  rates_.adjoints[slots.functions.front()] = 1;
  for (int i = 0; i < constraints_; ++i) rates_.adjoints[constraint_slots()[i]] += weights[i];
  rates_.propagate(program_.code);
  gather(rates_.rates.data(), constraint_slots(), constraint_rates);
  std::copy_n(rates_.adjoint_rates.begin() + slots.first_variable, gradient_rates.size(),
              gradient_rates.begin());
}

std::span<const Slot> Evaluator::constraint_slots() const {
  return std::span(program_.values.functions).subspan(1, constraints_);
}

bool Evaluator::are_finite(std::span<const Slot> slots) const {
  return std::ranges::all_of(
      slots, [this](Slot slot) { return std::isfinite(program_.code.slots[slot]); });
}

void Evaluator::run_values_carefully() {
  careful_.values(program_.code, program_.values.first_variable, is_fixed_);
  known_carefully_ = Known::values;
}

void Evaluator::differentiate() {
  if (known_ == Known::derivatives) return;
  program_.code.run_first_derivatives();
  if (!are_finite(program_.first.gradient) || !are_finite(program_.first.jacobian.slots)) {
    differentiate_carefully();
  }
  known_ = Known::derivatives;
}

void Evaluator::differentiate_carefully() {
  if (known_carefully_ == Known::nothing) run_values_carefully();
  if (known_carefully_ == Known::values) careful_.first_derivatives(program_.code);
  known_carefully_ = Known::derivatives;
}

// A derivative with respect to a fixed variable serves only its multiplier, and is 0 where it
// would not be finite.
void Evaluator::drop_fixed(std::span<const Entry> pattern, bool by_row, Output values) const {
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    const auto [row, column] = pattern[k];
    const bool is_fixed = is_fixed_[column] != 0 || (by_row && is_fixed_[row] != 0);
    if (is_fixed && !std::isfinite(values[k])) values[k] = 0;
  }
}

}  // namespace nadir::expressions
