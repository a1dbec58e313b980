#include "model/values.hpp"

#include <optional>
#include <stdexcept>

#include "model/recorder.hpp"
#include "model/tape/interpreter.hpp"

namespace nadir::expressions {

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
