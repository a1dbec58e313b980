#include "model/tape/interpreter.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "model/tape/user_function.hpp"

namespace nadir::expressions {

double Interpreter::operator()(int place) {
  const auto is_ready = [this](int at) {
    if (is_leaf(tape_[at].operation)) return true;
    const auto found = known_.find(at);
    return found != known_.end() && found->second.is_current;
  };
  stack_.assign(is_ready(place) ? 0 : 1, place);
  while (!stack_.empty()) {
    const Node& node = tape_[stack_.back()];
    if (!is_ready(node.a)) {
      stack_.push_back(node.a);
    } else if (!is_ready(node.b)) {
      stack_.push_back(node.b);
    } else {
      known_.insert_or_assign(stack_.back(), of_operation(node));
      stack_.pop_back();
    }
  }
  return known(place).value;
}

void Interpreter::restart(std::span<const double> parameters) {
  parameters_ = parameters;
  for (auto& [place, entry] : known_) entry.is_current = false;
}

Interpreter::Known Interpreter::known(int place) const {
  return is_leaf(tape_[place].operation) ? of_leaf(tape_[place]) : known_.at(place);
}

Interpreter::Known Interpreter::of_leaf(const Node& node) const {
  if (node.operation == Operation::number) return {node.number()};
  const bool is_variable = node.operation == Operation::variable;
  const std::span<const double> values = is_variable ? x_ : parameters_;
  if (node.a >= std::ssize(values)) {
    throw std::invalid_argument(fmt::format("{} {} was not in the model when it was solved",
                                            is_variable ? "variable" : "parameter", node.a));
  }
  return {values[node.a], !is_variable || variables_.is_fixed(node.a)};
}

Interpreter::Known Interpreter::of_operation(const Node& node) const {
  const Known a = known(node.a);
  const Known b = known(node.b);
  const bool is_fixed = a.is_fixed && b.is_fixed;
  if (node.operation == Operation::call) {
    std::vector<double> arguments;
    for (const int argument : tape_.arguments_of(node)) arguments.push_back(known(argument).value);
    return {user_value(tape_.function_of(node), arguments), is_fixed};
  }
  // A product with a fixed factor of 0 is 0, even where the other factor is undefined.
  const auto is_off = [](Known factor) { return factor.is_fixed && factor.value == 0; };
  if (node.operation == Operation::multiply && (is_off(a) || is_off(b))) return {};
  if (node.operation == Operation::divide && is_off(a)) return {};
  return {value_of(node.operation, a.value, b.value),
          is_fixed || is_piecewise_constant(node.operation)};
}

}  // namespace nadir::expressions
