#include "model/rewrite/squares.hpp"

#include <cstdint>
#include <utility>

namespace nadir::expressions {

Squares::Squares(const Formulas& formulas, Interpreter& constants) {
  if (walk(*formulas.tape, formulas.roots.front(), constants)) return;
  residuals_ = {};
  weights_ = {};
  count_ = 0;
  has_parameters_ = false;
}

// Goes down from the objective through sums and constant factors. Returns false at a term that is
// no square.
bool Squares::walk(const Tape& tape, int objective, Interpreter& constants) {
  // A sum that uses its parts many times over could take exponential time to walk.
  constexpr std::int64_t kPasses = 8;
  std::int64_t budget = kPasses * (objective + 1);
  const auto value = [&](int place) {
    has_parameters_ = has_parameters_ || tape[place].operation != Operation::number;
    return constants(place);
  };
  bool has_negative_weight = false;
  for (std::vector stack{std::pair{objective, 1.0}}; !stack.empty();) {
    const auto [place, weight] = stack.back();
    const Node& node = tape[place];
    stack.pop_back();
    if (--budget < 0) return false;
    if (tape.is_constant(place)) {
      constant_ += weight * value(place);
    } else if (const Multiple multiple = tape.as_multiple(node)) {
      stack.emplace_back(multiple.rest, weight * multiple.coefficient(value(multiple.factor)));
    } else if (node.operation == Operation::add || node.operation == Operation::subtract) {
      stack.emplace_back(node.a, weight);
      stack.emplace_back(node.b, node.operation == Operation::add ? weight : -weight);
    } else if (node.operation == Operation::square) {
      count_ += weight > 0 ? 1 : 0;
      has_negative_weight = has_negative_weight || !(weight >= 0);
      if (tape[node.a].degree == Degree::linear) continue;
      residuals_.push_back(node.a);
      weights_.push_back(weight);
    } else {
      return false;
    }
  }
  if (has_negative_weight) count_ = 0;
  return true;
}

}  // namespace nadir::expressions
