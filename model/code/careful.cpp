#include "model/code/careful.hpp"

#include <algorithm>
#include <cmath>

namespace nadir::expressions {

void CarefulRun::values(Code& code, Slot first_variable, std::span<const std::uint8_t> is_fixed) {
  states_.assign(code.slots.size(), State::frozen);
  for (std::size_t j = 0; j < is_fixed.size(); ++j) {
    if (is_fixed[j] == 0) states_[first_variable + j] = State::smooth;
  }
  for (const Instruction& instruction : code.per_solve) evaluate(code, instruction);
  for (const Instruction& instruction : code.per_point) evaluate(code, instruction);
}

void CarefulRun::evaluate(Code& code, const Instruction& instruction) {
  const auto [operation, has_partials, result, a, b] = instruction;
  State state = State::frozen;
  if ((operation == Operation::multiply && (is_off(code, a) || is_off(code, b))) ||
      (operation == Operation::divide && is_off(code, a))) {
    code.slots[result] = 0;
  } else if (operation == Operation::call) {
    code.slots[result] = code.value(instruction);
    for (const Slot argument : code.calls[a].arguments) state = std::max(state, states_[argument]);
  } else if (operation == Operation::sum) {
    code.slots[result] = code.value(instruction);
    for (const Term& term : code.terms_of(instruction)) {
      state = std::max(state, states_[term.operand]);
    }
  } else {
    code.slots[result] = code.value(instruction);
    state = state_of_function(code, instruction);
  }
  states_[result] = state;
}

CarefulRun::State CarefulRun::state_of_function(const Code& code,
                                                const Instruction& function) const {
  const State a = states_[function.a];
  const State b = states_[function.b];
  if (is_piecewise_constant(function.operation)) return State::frozen;
  const bool is_pole = function.operation == Operation::divide && code.slots[function.b] == 0;
  if (is_pole && b != State::frozen) return State::rough;
  if (!function.has_partials) return std::max(a, b);
  const Partials by = code.partials(function);
  if (is_piecewise_linear(function.operation)) {
    return std::max(by.a == 0 ? State::frozen : a, by.b == 0 ? State::frozen : b);
  }
  const bool is_steep =
      (a != State::frozen && !std::isfinite(by.a)) || (b != State::frozen && !std::isfinite(by.b));
  // exp(800) is infinite by overflow, and still differentiable. 1 / x at 0 is not.
  const bool overflows = std::isinf(code.slots[function.result]) && code.slots[function.a] != 0;
  return is_steep && !overflows ? State::rough : std::max(a, b);
}

void CarefulRun::first_derivatives(Code& code) {
  for (const Instruction& function : code.differentiated) differentiate(code, function);
  for (const Step& step : code.steps(Stage::solve)) run(code, step);
  for (const Step& step : code.steps(Stage::point)) run(code, step);
}

void CarefulRun::differentiate(Code& code, const Instruction& function) {
  code.store_partials(function);
  const Slot result = function.result;
  if (function.operation == Operation::call) {
    const std::size_t count = code.calls[function.a].arguments.size();
    std::fill_n(states_.begin() + result + 1, count, states_[result]);
  } else if (!is_piecewise_linear(function.operation)) {
    states_[result + kByA] = states_[result];
    if (is_binary(function.operation)) states_[result + kByB] = states_[result];
    // A function that has levelled off, as atan does, has no curvature at infinity.
    if (std::isinf(code.slots[function.a]) && code.slots[result + kByA] == 0) {
      code.slots[result + kHalfByAA] = 0;
    }
  }
}

void CarefulRun::run(Code& code, const Step& step) {
  const auto [result, sum, a, b] = step;
  if (is_off(code, a) || is_off(code, b)) {
    code.slots[result] = code.slots[sum];
    states_[result] = states_[sum];
    return;
  }
  const bool vanishes = code.slots[a] == 0 && states_[a] == State::smooth;
  code.slots[result] = code.slots[sum] + (vanishes ? 0 : code.slots[a] * code.slots[b]);
  states_[result] = std::max({states_[sum], states_[a], states_[b]});
}

void CarefulRun::second_derivatives(Code& code) {
  double* const slot = code.slots.begin();
  for (const auto [result, sum, a, b] : code.steps(Stage::weights)) {
    slot[result] = slot[sum] + gated(slot[a], slot[b]);
  }
}

}  // namespace nadir::expressions
