#include "model/interpreter.hpp"

#include <fmt/format.h>

#include <optional>
#include <stdexcept>

#include "model/recorder.hpp"
#include "model/user_function.hpp"

namespace nadir::expressions {

double Interpreter::operator()(int place) {
  const auto is_ready = [this](int at) {
    return is_leaf(tape_[at].operation) || known_.contains(at);
  };
  if (!is_ready(place)) stack_.assign(1, place);
  while (!stack_.empty()) {
    const Node& node = tape_[stack_.back()];
    if (!is_ready(node.a)) {
      stack_.push_back(node.a);
    } else if (!is_ready(node.b)) {
      stack_.push_back(node.b);
    } else {
      known_.emplace(stack_.back(), of_operation(node));
      stack_.pop_back();
    }
  }
  return known(place).value;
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
  // A factor that stays 0 switches the other off, even where that is undefined.
  const bool is_off = (a.is_fixed && a.value == 0) || (b.is_fixed && b.value == 0);
  if (node.operation == Operation::multiply && is_off) return {};
  return {value_of(node.operation, a.value, b.value),
          is_fixed || is_piecewise_constant(node.operation)};
}

std::vector<double> evaluate(std::span<const Expression> expressions, std::span<const double> x,
                             std::span<const double> parameters) {
  ModelData* model = nullptr;
  std::optional<Interpreter> interpreter;
  std::vector<double> results;
  results.reserve(expressions.size());
  for (const Expression& expression : expressions) {
    const Operand operand = Recorder::operand(expression);
    if (operand.is_number()) {
      results.push_back(operand.number);
      continue;
    }
    if (model == nullptr) {
      model = Recorder::model(expression);
      interpreter.emplace(model->tape, model->variables, x, parameters);
    }
    results.push_back((*interpreter)(Recorder::place_in(*model, expression)));
  }
  return results;
}

}  // namespace nadir::expressions

namespace nadir {

std::vector<double> values(const Result& result, std::span<const Expression> expressions) {
  using expressions::Recorder;
  for (const Expression& expression : expressions) {
    if (!Recorder::operand(expression).is_number() && Recorder::model(expression) != result.owner) {
      throw std::invalid_argument("the formula belongs to another model than this result");
    }
  }
  return expressions::evaluate(expressions, result.x, result.parameters);
}

double value(const Result& result, const Expression& expression) {
  return values(result, {&expression, 1}).front();
}

}  // namespace nadir
