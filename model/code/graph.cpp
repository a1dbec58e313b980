#include "model/code/graph.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace nadir::expressions {
namespace {

class ValueEmitter {
 public:
  ValueEmitter(const Formulas& formulas, Coder& coder)
      : formulas_(formulas), tape_(*formulas.tape), coder_(coder), places_(formulas.nodes) {}

  Graph run(ValueSlots& slots) {
    const std::vector<int>& roots = formulas_.roots;
    count_uses(roots);

    graph_.variables = formulas_.variables;
    graph_.ranges.reserve(formulas_.nodes);
    graph_.ranges.resize(graph_.variables);
    graph_.edges.reserve(formulas_.nodes);
    graph_.curvatures.reserve(formulas_.nodes);
    graph_.functions.reserve(roots.size());
    slots.first_variable = coder_.allocate(Stage::point, graph_.variables);
    slots.first_parameter = coder_.allocate(Stage::solve, formulas_.parameters);
    for (int index = 0; index < formulas_.nodes; ++index) {
      const Node& node = tape_[index];
      Place& place = places_[index];
      if (place.uses == 0 || is_merged(index) || is_argument(node.operation)) continue;
      if (node.operation == Operation::number) {
        place.slot = coder_.number(node.number());
      } else if (node.operation == Operation::variable) {
        place.slot = slots.first_variable + node.a;
        place.vertex = node.a;
      } else if (node.operation == Operation::parameter) {
        place.slot = slots.first_parameter + node.a;
      } else {
        emit_vertex(index);
      }
    }
    for (const int root : roots) {
      slots.functions.push_back(places_[root].slot);
      graph_.functions.push_back(places_[root].vertex);
    }
    return std::move(graph_);
  }

 private:
  static constexpr int kMany = 2;

  // What has become of a node of the tape.
  struct Place {
    Slot slot = kZero;
    Vertex vertex = kNoVertex;
    int term = 0;           // Its position in the last sum that held it.
    std::uint8_t uses = 0;  // 0, 1 or kMany.
    bool needs_slot = false;
  };

  struct Weighted {
    int index;
    double weight;
  };

  // Whether the node's terms are added straight into the sums that use it. A shared sum keeps its
  // own slot, since expanding s[k + 1] = s[k] + s[k] would take exponential time.
  [[nodiscard]] bool is_merged(int index) const {
    const Operation operation = tape_[index].operation;
    const Place& place = places_[index];
    if (place.needs_slot) return false;
    return operation == Operation::number || operation == Operation::scale ||
           (is_linear(operation) && place.uses == 1);
  }

  void count_uses(std::span<const int> roots) {
    const auto use = [this](int index, int times, bool needs_slot) {
      Place& place = places_[index];
      place.uses = static_cast<std::uint8_t>(std::min(place.uses + times, kMany));
      place.needs_slot = place.needs_slot || needs_slot;
    };
    for (const int root : roots) use(root, 1, true);
    for (int index = formulas_.nodes - 1; index >= 0; --index) {
      const Node& node = tape_[index];
      if (places_[index].uses == 0 || is_leaf(node.operation)) continue;
      const int times = is_merged(index) ? places_[index].uses : 1;
      use(node.a, times, !is_linear(node.operation));
      use(node.b, times, !is_linear(node.operation));
    }
  }

  void emit_vertex(int index) {
    const Node& node = tape_[index];
    const auto first = static_cast<int>(graph_.edges.size());
    places_[index].slot = is_linear(node.operation) ? emit_sum(index) : emit_function(node);
    const int count = static_cast<int>(graph_.edges.size()) - first;
    if (count == 0) return;
    places_[index].vertex = graph_.size();
    graph_.ranges.push_back({first, count});
  }

  // Fills `weighted_` with the distinct terms under `top`, and returns the sum of its numbers.
  double collect_terms(int top) {
    double offset = 0;
    weighted_.clear();
    stack_.push_back({top, 1});
    while (!stack_.empty()) {
      const auto [index, weight] = stack_.back();
      stack_.pop_back();
      const Node& node = tape_[index];
      if (node.operation == Operation::number) {
        offset += weight * node.number();
      } else if (index != top && !is_merged(index)) {
        add_term(index, weight);
      } else if (node.operation == Operation::scale) {
        stack_.push_back({node.a, weight * tape_[node.b].number()});
      } else {
        stack_.push_back({node.b, node.operation == Operation::add ? weight : -weight});
        stack_.push_back({node.a, weight});
      }
    }
    return offset;
  }

  void add_term(int index, double weight) {
    int& term = places_[index].term;
    if (term >= std::ssize(weighted_) || weighted_[term].index != index) {
      term = static_cast<int>(weighted_.size());
      weighted_.push_back({index, 0});
    }
    weighted_[term].weight += weight;
  }

  Slot emit_sum(int top) {
    const double offset = collect_terms(top);
    terms_.clear();
    for (const auto [index, weight] : weighted_) {
      terms_.push_back({places_[index].slot, coder_.number(weight)});
      add_edge(places_[index], terms_.back().coefficient);
    }
    if (offset != 0) terms_.push_back({kOne, coder_.number(offset)});
    return coder_.emit_sum(terms_);
  }

  Slot emit_call(const Node& call) {
    std::vector<Place> arguments;
    for (const int index : tape_.arguments_of(call)) arguments.push_back(places_[index]);
    std::vector<Slot> slots;
    slots.reserve(arguments.size());
    for (const Place& argument : arguments) slots.push_back(argument.slot);
    const Slot result = coder_.emit_call(tape_.function_of(call), slots);
    Slot partial = result + 1;
    for (const Place& argument : arguments) add_edge(argument, partial++);
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) add_curvature(arguments[i], arguments[j], partial++);
    }
    return result;
  }

  // d(a / b) = (da - q db) / b - da db / b^2 + q db^2 / b^2 + ..., where q = a / b.
  Slot emit_quotient(const Place& a, const Place& b) {
    const Slot quotient = coder_.emit(Operation::divide, a.slot, b.slot, false);
    const Slot by_a = coder_.inverse(b.slot);
    add_edge(a, by_a);
    if (b.vertex == kNoVertex) return quotient;
    const Slot negated = coder_.product(coder_.number(-1), by_a);
    const Slot by_b = coder_.product(quotient, negated);
    add_edge(b, by_b);
    if (a.vertex != kNoVertex) add_curvature(a, b, coder_.product(by_a, negated));
    add_curvature(b, b, coder_.product(by_b, negated));
    return quotient;
  }

  Slot emit_function(const Node& node) {
    const Operation operation = node.operation;
    if (operation == Operation::call) return emit_call(node);
    const Place& a = places_[node.a];
    const Place& b = places_[node.b];
    if (is_piecewise_constant(operation) || (a.vertex == kNoVertex && b.vertex == kNoVertex)) {
      return coder_.emit(operation, a.slot, b.slot, false);
    }
    if (operation == Operation::divide) return emit_quotient(a, b);
    // The derivatives of a product are its operands, which have slots already.
    if (operation == Operation::square || operation == Operation::multiply) {
      if (operation == Operation::square) {
        add_edge(a, coder_.product(kTwo, a.slot));
      } else {
        add_edge(a, b.slot);
        add_edge(b, a.slot);
      }
      add_curvature(a, b, kOne);
      return coder_.emit(operation, a.slot, b.slot, false);
    }
    const Slot result = coder_.emit(operation, a.slot, b.slot, true);
    add_edge(a, result + kByA);
    if (is_binary(operation)) add_edge(b, result + kByB);
    if (is_piecewise_linear(operation)) return result;
    add_curvature(a, a, result + kHalfByAA);
    if (is_binary(operation)) {
      add_curvature(a, b, result + kByAB);
      add_curvature(b, b, result + kHalfByBB);
    }
    return result;
  }

  // Both add to the vertex that comes next.
  void add_edge(const Place& operand, Slot partial) {
    if (operand.vertex != kNoVertex) graph_.edges.push_back({operand.vertex, partial});
  }
  void add_curvature(const Place& first, const Place& second, Slot coefficient) {
    if (first.vertex == kNoVertex || second.vertex == kNoVertex) return;
    graph_.curvatures.push_back({graph_.size(), first.vertex, second.vertex, coefficient});
  }

  const Formulas& formulas_;
  const Tape& tape_;
  Coder& coder_;
  std::vector<Place> places_;
  Graph graph_;
  std::vector<Weighted> stack_;
  std::vector<Weighted> weighted_;
  std::vector<Term> terms_;
};

}  // namespace

Graph emit_values(const Formulas& formulas, Coder& coder, ValueSlots& slots) {
  return ValueEmitter(formulas, coder).run(slots);
}

}  // namespace nadir::expressions
