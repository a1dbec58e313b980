#include "model/evaluation/terms.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

namespace nadir::expressions {
namespace {

class Splitter {
 public:
  Splitter(const Formulas& formulas, std::span<const int> residuals)
      : formulas_(formulas),
        tape_(*formulas.tape),
        residuals_(residuals),
        facts_(formulas.nodes),
        owners_(formulas.nodes, kNoElement) {}

  Terms run() {
    count_costs();
    count_uses();
    for (const int root : formulas_.roots) split(root);
    terms_.differentiated = static_cast<int>(terms_.elements.size());
    for (const int residual : residuals_) {
      terms_.nonlinear.add(element_at(residual), 1);
      terms_.nonlinear.end_row();
    }
    form_clusters();
    return std::move(terms_);
  }

 private:
  static constexpr int kNoElement = -1;
  // A formula with fewer additions and multiplications than this, and no other operation, is
  // computed anew for each user. Otherwise a difference on a mesh would join all cells in a
  // cluster.
  static constexpr int kCostly = 7;
  static constexpr int kMany = 2;

  struct Facts {
    std::uint8_t cost = 0;  // Up to kCostly.
    std::uint8_t uses = 0;  // Up to kMany.
    bool is_sum = false;    // Or a sum times or over a number.
  };

  void count_costs() {
    // A residual belongs in the cluster of its square.
    for (const int residual : residuals_) facts_[residual].cost = kCostly;
    for (int place = 0; place < formulas_.nodes; ++place) {
      const Node& node = tape_[place];
      const Operation operation = node.operation;
      if (is_leaf(operation) || node.degree == Degree::constant) continue;
      const bool is_arithmetic = is_linear(operation) || operation == Operation::multiply ||
                                 operation == Operation::square || tape_.as_multiple(node);
      const int operands = facts_[node.a].cost + (node.a == node.b ? 0 : facts_[node.b].cost);
      facts_[place].cost =
          is_arithmetic ? std::min(facts_[place].cost + operands + 1, kCostly) : kCostly;
      facts_[place].is_sum = has_number_factor(node) ? facts_[node.a].is_sum : is_linear(operation);
    }
  }

  void count_uses() {
    const auto use = [this](int place, int times) {
      facts_[place].uses = std::min(facts_[place].uses + times, kMany);
    };
    for (const int root : formulas_.roots) use(root, 1);
    for (int place = formulas_.nodes - 1; place >= 0; --place) {
      if (facts_[place].uses == 0 || !is_costly(place)) continue;
      const Node& node = tape_[place];
      use(node.a, passes_factor_down(node) ? facts_[place].uses : 1);
      use(node.b, 1);
    }
  }

  [[nodiscard]] bool is_costly(int place) const { return facts_[place].cost == kCostly; }

  [[nodiscard]] bool has_number_factor(const Node& node) const {
    return (node.operation == Operation::scale || node.operation == Operation::divide) &&
           tape_[node.b].operation == Operation::number;
  }

  // A quotient stays whole, and so is rounded as it was written. The exception is that of a costly
  // sum, such as a mean, whose terms are worth evaluating together.
  [[nodiscard]] bool passes_factor_down(const Node& node) const {
    if (node.operation == Operation::scale) return true;
    return has_number_factor(node) && facts_[node.a].is_sum && is_costly(node.a);
  }

  // A costly sum with several users stays one element. Expanding it in each would take exponential
  // time for s[k + 1] = s[k] + s[k].
  void split(int root) {
    for (stack_.assign(1, {root, 1}); !stack_.empty();) {
      auto [place, weight] = stack_.back();
      stack_.pop_back();
      for (;; place = tape_[place].a) {
        const Node& node = tape_[place];
        if (node.degree == Degree::constant || node.operation == Operation::variable) break;
        if (passes_factor_down(node))
          weight *= tape_.as_multiple(node).coefficient(tape_[node.b].number());
        else if (is_linear(node.operation) && (!is_costly(place) || facts_[place].uses == 1))
          stack_.emplace_back(node.b, node.operation == Operation::add ? weight : -weight);
        else
          break;
      }
      if (tape_[place].operation == Operation::variable)
        terms_.linear.add(tape_[place].a, weight);
      else if (tape_.is_constant(place))
        terms_.constants.push_back({terms_.linear.rows(), place, weight});
      else
        terms_.nonlinear.add(element_at(place), weight);
    }
    terms_.linear.end_row();
    terms_.nonlinear.end_row();
  }

  int element_at(int place) {
    if (owners_[place] == kNoElement) {
      owners_[place] = static_cast<int>(terms_.elements.size());
      terms_.elements.push_back(place);
    }
    return owners_[place];
  }

  // Union-find: two elements are in one cluster if a costly node lies beneath both.
  void form_clusters() {
    std::vector<int>& leaders = terms_.leaders;
    leaders.resize(terms_.elements.size());
    std::iota(leaders.begin(), leaders.end(), 0);
    const auto leader_of = [&](int element) {
      while (leaders[element] != element) {
        leaders[element] = leaders[leaders[element]];
        element = leaders[element];
      }
      return element;
    };
    for (int place = formulas_.nodes - 1; place >= 0; --place) {
      const int owner = owners_[place];
      if (owner == kNoElement || !is_costly(place)) continue;
      for (const int operand : {tape_[place].a, tape_[place].b}) {
        if (!is_costly(operand) || owners_[operand] == owner) continue;
        if (owners_[operand] == kNoElement) {
          owners_[operand] = owner;
        } else {
          const int one = leader_of(owner);
          const int other = leader_of(owners_[operand]);
          leaders[std::max(one, other)] = std::min(one, other);
        }
      }
    }
    for (int& leader : leaders) leader = leaders[leader];
  }

  const Formulas& formulas_;
  const Tape& tape_;
  std::span<const int> residuals_;
  std::vector<Facts> facts_;
  std::vector<int> owners_;  // For each node, an element that is it or lies above it.
  std::vector<std::pair<int, double>> stack_;
  Terms terms_;
};

}  // namespace

Terms split_into_terms(const Formulas& formulas, std::span<const int> residuals) {
  return Splitter(formulas, residuals).run();
}

}  // namespace nadir::expressions
