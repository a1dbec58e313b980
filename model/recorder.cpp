#include "model/recorder.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

namespace nadir::expressions {

Expression Recorder::at(ModelData& model, Operand operand) {
  Expression result(operand.number);
  result.model_ = model.shared_from_this();
  result.node_ = operand.node;
  return result;
}

Expression Recorder::leaf(const void* owner, int index, Items ModelData::*items) {
  // A handle's owner is const so that a Result can hold it; the data itself never is.
  auto* model = static_cast<ModelData*>(const_cast<void*>(owner));
  if (model == nullptr || index < 0 || index >= (model->*items).size()) {
    throw std::invalid_argument("a formula uses a variable or parameter that no Model made");
  }
  return at(*model, {(model->*items).nodes[index]});
}

void Recorder::check_owner(const ModelData& model, const Expression& a) {
  if (operand(a).is_number() || a.model_.get() == &model) return;
  throw std::invalid_argument(name(a) + " belongs to another model");
}

int Recorder::place_in(ModelData& model, const Expression& a) {
  check_owner(model, a);
  return operand(a).is_number() ? model.tape.number(a.number_) : a.node_;
}

bool Recorder::is_constant(const Expression& a) {
  return operand(a).is_number() || a.model_->tape.is_constant(a.node_);
}

Expression Recorder::apply(Operation operation, Expression a, const Expression& b) {
  update(a, b, [operation](Simplifier& simplifier, Operand first, Operand second) {
    return simplifier.apply(operation, first, second);
  });
  return a;
}

Expression Recorder::call(const SharedFunction& function, std::span<const Expression> arguments) {
  const auto formula =
      std::ranges::find_if(arguments, [](const Expression& a) { return !operand(a).is_number(); });
  if (formula == arguments.end()) {
    std::vector<double> numbers;
    for (const Expression& argument : arguments) numbers.push_back(argument.number_);
    return function->value(numbers);
  }
  ModelData& model = *formula->model_;
  std::vector<int> places;
  for (const Expression& argument : arguments) places.push_back(place_in(model, argument));
  return at(model, {model.tape.call(function, places)});
}

Condition Recorder::condition(Expression truth) {
  Condition result;
  result.truth_ = std::move(truth);
  return result;
}

// Gives `a` the model that the two have in common.
void Recorder::join(Expression& a, const Expression& b) {
  if (operand(a).is_number()) {
    if (b.model_) a.model_ = b.model_;
  } else if (!operand(b).is_number()) {
    throw std::invalid_argument(name(b) + " belongs to another model than " + name(a));
  }
}

// One of the variables or parameters in a formula.
std::string Recorder::name(const Expression& a) {
  const ModelData& model = *a.model_;
  Node node = model.tape[a.node_];
  while (!is_leaf(node.operation)) {
    const bool by_b = node.operation == Operation::argument
                          ? model.tape[node.b].operation != Operation::number
                          : model.tape[node.a].operation == Operation::number;
    node = model.tape[by_b ? node.b : node.a];
  }
  return (node.operation == Operation::variable ? model.variables : model.parameters)
      .describe(node.a);
}

}  // namespace nadir::expressions
