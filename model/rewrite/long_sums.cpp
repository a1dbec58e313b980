#include "model/rewrite/long_sums.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace nadir::expressions {
namespace {

// A sum s(x) is replaced by a variable t and the row t = s(x) if it has `variables` variables, or
// if all sums of its kind together have `pairs` pairs of them. A linear row holds at every iterate,
// so the steps do not change. A nonlinear one holds only at the end, and until then t may leave the
// domain of the function that takes it. So nonlinear sums have far higher thresholds.
struct Threshold {
  int variables;
  double pairs;
};
constexpr Threshold kLinearThreshold{100, 2e6};
constexpr Threshold kNonlinearThreshold{1500, 3e7};
// A sum with fewer terms costs less than a variable and a row.
constexpr int kFewestTerms = 32;
// A sum with this many uses, such as a mean, would put its whole gradient into as many rows.
constexpr int kManyUses = 32;

class LongSums {
 public:
  LongSums(const Formulas& formulas, std::span<const int> kinks)
      : formulas_(formulas),
        tape_(*formulas.tape),
        facts_(formulas.nodes),
        budget_(kPasses * formulas.nodes) {
    for (const int kink : kinks) facts_[kink].is_replaced = true;
  }

  std::vector<int> run() {
    if (!has_candidates()) return {};
    mark_uses();
    for (int place = 0; place < formulas_.nodes; ++place) {
      count_terms_of(place);  // Again, since a sum beneath it may be replaced by now.
      const Facts facts = facts_[place];
      if (facts.terms < kFewestTerms || facts.is_in_branch) continue;
      const bool fills_hessian = facts.is_squared && (facts.ends_sum || facts.uses > 1);
      if (fills_hessian || facts.uses == kManyUses) consider(place);
    }
    std::vector<int> sums;
    for (const int place : candidates_) {
      const bool is_heavy = pairs_of(place) >= threshold(place).pairs;
      if (facts_[place].is_replaced || is_heavy) sums.push_back(place);
    }
    return sums;
  }

 private:
  // Counting the variables beneath the sums may pass over the tape this many times.
  static constexpr std::int64_t kPasses = 32;
  static constexpr int kMostTerms = 0xFFFF;

  struct Facts {
    std::uint16_t terms = 0;
    std::uint8_t uses = 0;  // Up to kManyUses.
    bool is_replaced : 1 = false;
    bool is_squared : 1 = false;    // The Hessian holds its gradient times a long gradient.
    bool ends_sum : 1 = false;      // It is an operand of something other than a sum.
    bool is_in_branch : 1 = false;  // It may be undefined, and so cannot become a row.
  };

  [[nodiscard]] const Threshold& threshold(int place) const {
    return tape_[place].degree == Degree::linear ? kLinearThreshold : kNonlinearThreshold;
  }
  double& pairs_of(int place) {
    return tape_[place].degree == Degree::linear ? linear_pairs_ : nonlinear_pairs_;
  }

  [[nodiscard]] bool is_sum(const Node& node) const {
    return is_linear(node.operation) || tape_.as_multiple(node);
  }

  void count_terms_of(int place) {
    const Node& node = tape_[place];
    if (node.degree == Degree::constant) return;
    facts_[place].terms =
        is_sum(node) ? std::min(facts_[node.a].terms + facts_[node.b].terms, kMostTerms) : 1;
  }

  // A quick test. In most models each long sum is a whole function, or a part of a longer sum.
  bool has_candidates() {
    bool found = false;
    std::vector<bool> is_taken(formulas_.nodes);
    for (int place = 0; place < formulas_.nodes; ++place) {
      count_terms_of(place);
      const Node& node = tape_[place];
      if (is_leaf(node.operation)) continue;
      for (const int operand : {node.a, node.b}) {
        if (facts_[operand].terms < kFewestTerms) continue;
        found = found || is_taken[operand] || !is_sum(node);
        is_taken[operand] = true;
      }
    }
    return found;
  }

  void mark_uses() {
    const auto use = [](Facts& facts) { facts.uses = std::min(facts.uses + 1, kManyUses); };
    for (const int root : formulas_.roots) use(facts_[root]);
    for (int place = formulas_.nodes - 1; place >= 0; --place) {
      const Node& node = tape_[place];
      const Facts user = facts_[place];
      if (user.uses == 0 || user.terms == 0 || is_leaf(node.operation)) continue;
      if (is_piecewise_constant(node.operation)) continue;
      const bool branches =
          node.operation == Operation::when || node.operation == Operation::unless;
      for (const auto& [operand, other] : {std::pair{node.a, node.b}, std::pair{node.b, node.a}}) {
        Facts& facts = facts_[operand];
        use(facts);
        facts.ends_sum |= !is_sum(node);
        facts.is_in_branch |=
            (user.is_in_branch || branches) && tape_[operand].degree != Degree::linear;
        facts.is_squared |= squares_operand(node, operand, user, facts_[other]);
      }
    }
  }

  static bool squares_operand(const Node& node, int operand, const Facts& user,
                              const Facts& other) {
    if (user.is_replaced) return node.operation == Operation::hypot;
    if (node.operation == Operation::multiply)
      return user.is_squared || other.terms >= kFewestTerms;
    if (node.operation == Operation::divide) return user.is_squared || operand == node.b;
    return user.is_squared || is_curved(node.operation);
  }

  void consider(int place) {
    const auto [variables, nodes] = measure(place);
    const double pairs = 0.5 * variables * variables;
    // Where the sum's own terms join most pairs, as in a quadratic form, the Hessian stays dense.
    if (variables < kFewestTerms || pairs < 2.0 * nodes) return;
    candidates_.push_back(place);
    if (variables >= threshold(place).variables) {
      facts_[place].is_replaced = true;
      facts_[place].terms = 1;
    } else {
      pairs_of(place) += pairs;
    }
  }

  // The numbers of variables and of nodes beneath `top`. A replaced node counts as a variable.
  std::pair<int, int> measure(int top) {
    if (budget_ < 0) {
      const int terms = std::min<int>(facts_[top].terms, formulas_.variables);
      return {tape_[top].degree == Degree::linear ? terms : 0, terms};
    }
    seen_from_.resize(formulas_.nodes, kNoNode);
    int variables = 0;
    int nodes = 0;
    stack_.assign(1, top);
    while (!stack_.empty()) {
      const int place = stack_.back();
      stack_.pop_back();
      if (tape_.is_constant(place) || std::exchange(seen_from_[place], top) == top) continue;
      ++nodes;
      if (is_leaf(tape_[place].operation) || facts_[place].is_replaced) {
        ++variables;
      } else {
        stack_.insert(stack_.end(), {tape_[place].a, tape_[place].b});
      }
    }
    budget_ -= nodes;
    return {variables, nodes};
  }

  const Formulas& formulas_;
  const Tape& tape_;
  std::vector<Facts> facts_;
  std::int64_t budget_;
  std::vector<int> seen_from_;
  std::vector<int> stack_;
  std::vector<int> candidates_;
  double linear_pairs_ = 0;
  double nonlinear_pairs_ = 0;
};

}  // namespace

std::vector<int> find_long_sums(const Formulas& formulas, std::span<const int> kinks) {
  if (formulas.variables < kFewestTerms) return {};
  return LongSums(formulas, kinks).run();
}

}  // namespace nadir::expressions
