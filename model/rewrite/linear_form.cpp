#include "model/rewrite/linear_form.hpp"

#include <queue>
#include <utility>

namespace nadir::expressions {

// Nodes are expanded from the last place down, so all users of a node have added to its weight.
LinearForm::LinearForm(const Tape& tape, int root, Interpreter& constants) {
  std::priority_queue<std::pair<int, double>> waiting;
  waiting.emplace(root, 1);
  while (!waiting.empty()) {
    const int place = waiting.top().first;
    double weight = 0;
    for (; !waiting.empty() && waiting.top().first == place; waiting.pop())
      weight += waiting.top().second;
    const Node& node = tape[place];
    if (weight == 0) continue;
    if (node.degree == Degree::constant) {
      constant += weight * constants(place);
    } else if (node.operation == Operation::add || node.operation == Operation::subtract) {
      waiting.emplace(node.a, weight);
      waiting.emplace(node.b, node.operation == Operation::add ? weight : -weight);
    } else if (const Multiple multiple = tape.as_multiple(node)) {
      waiting.emplace(multiple.rest, weight * multiple.coefficient(constants(multiple.factor)));
    } else {
      terms.push_back({place, weight});
    }
  }
}

}  // namespace nadir::expressions
