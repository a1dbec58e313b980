#include "model/rewrite/rewrite.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "model/rewrite/kinks.hpp"
#include "model/tape/simplifier.hpp"

namespace nadir::expressions {
namespace {

class Rewriter {
 public:
  Rewriter(const Formulas& formulas, std::span<const int> kinks, std::span<const int> sums)
      : old_(formulas),
        old_tape_(*formulas.tape),
        functions_(formulas.first_functions()),
        fates_(formulas.nodes, Fate::copied),
        places_(formulas.nodes, kNoNode) {
    for (const int place : sums) fates_[place] = Fate::long_sum;
    for (const int place : kinks) fates_[place] = Fate::kink;
    merge_nested_extremes(kinks);
  }

  Rewrite run() {
    for (const SharedFunction& function : old_tape_.functions()) tape_.declare(function);
    for (int place = 0; place < old_.nodes; ++place) {
      if (functions_[place] == kNoNode || fates_[place] == Fate::merged) continue;
      current_ = place;
      places_[place] = translate(old_tape_[place]);
    }
    std::vector<int> roots;
    roots.reserve(old_.roots.size() + added_roots_.size());
    for (const int root : old_.roots) roots.push_back(places_[root]);
    roots.insert(roots.end(), added_roots_.begin(), added_roots_.end());
    result_.formulas = {&tape_, tape_.size(), variable_count(), old_.parameters, std::move(roots)};
    return std::move(result_);
  }

 private:
  enum class Fate : std::uint8_t { copied, long_sum, kink, merged };

  // max(max(a, b), c) needs only one variable, if nothing else uses the inner max.
  void merge_nested_extremes(std::span<const int> kinks) {
    std::vector<int> uses(old_.nodes);
    for (const int root : old_.roots) ++uses[root];
    for (int place = 0; place < old_.nodes; ++place) {
      const Node& node = old_tape_[place];
      if (functions_[place] == kNoNode || is_leaf(node.operation)) continue;
      ++uses[node.a];
      ++uses[node.b];
    }
    for (const int place : kinks) {
      const Node& node = old_tape_[place];
      if (node.operation != Operation::max && node.operation != Operation::min) continue;
      for (const int operand : {node.a, node.b}) {
        if (old_tape_[operand].operation == node.operation && fates_[operand] == Fate::kink &&
            uses[operand] == 1) {
          fates_[operand] = Fate::merged;
        }
      }
    }
  }

  int translate(const Node& node) {
    if (node.operation == Operation::number) return tape_.number(node.number());
    if (is_leaf(node.operation)) return tape_.leaf(node.operation, node.a);
    if (fates_[current_] == Fate::kink) return replace_kink(node).node;
    const int copy = tape_.share(node.operation, places_[node.a], places_[node.b]);
    return fates_[current_] == Fate::long_sum ? replace_sum({copy}).node : copy;
  }

  Operand replace_sum(Operand sum) {
    const Operand variable = add_variable(-infinity, infinity, sum);
    add_row(0, 0, write_.subtract(sum, variable));
    return variable;
  }

  Operand replace_kink(const Node& node) {
    const Operand a{places_[node.a]};
    const Operand b{places_[node.b]};
    switch (node.operation) {
      case Operation::abs:
        return replace_abs(a);
      case Operation::sqrt:
        return replace_norm(a);
      case Operation::hypot:
        return replace_norm(write_.add(write_.multiply(a, a), write_.multiply(b, b)));
      default:
        return replace_extreme(node);
    }
  }

  // |a| is the least p + n for which a = p - n, with p, n >= 0.
  Operand replace_abs(Operand a) {
    const Operand negative = write_.multiply(Operand::of(-1), a);
    const Operand p = add_variable(0, infinity, write_.apply(Operation::max, a, {}));
    const Operand n = add_variable(0, infinity, write_.apply(Operation::max, negative, {}));
    add_row(0, 0, write_.subtract(a, write_.subtract(p, n)));
    return write_.add(p, n);
  }

  // sqrt(q) is the least sqrt(q + e^2) + c e over e >= 0. That is smooth for e > 0, and convex if
  // the squares in q are of linear terms. The barrier keeps e near mu / c, so the norm is rounded
  // off less and less. Without the slope c, e would fall only as sqrt(mu). A cold start takes e
  // from the norm, which gives it the norm's unit.
  Operand replace_norm(Operand q) {
    constexpr double kSlope = 0.25;
    const auto root = [this](Operand a) { return write_.apply(Operation::sqrt, a, a); };
    const Operand e = add_variable(0, infinity, {});
    result_.variables.back().start = write_.place(root(q));
    return write_.add(root(write_.add(q, write_.multiply(e, e))),
                      write_.multiply(Operand::of(kSlope), e));
  }

  // A max is the least t that is at least each side, and a min is the greatest that is at most
  // each.
  Operand replace_extreme(const Node& node) {
    const bool is_max = node.operation == Operation::max;
    double bound = is_max ? -infinity : infinity;
    Operand extreme = Operand::of(bound);
    std::vector<Operand> sides;
    for (std::vector<int> stack{node.b, node.a}; !stack.empty();) {
      const int place = stack.back();
      const Node& side = old_tape_[place];
      stack.pop_back();
      if (fates_[place] == Fate::merged) {
        stack.insert(stack.end(), {side.b, side.a});
        continue;
      }
      extreme = write_.apply(node.operation, extreme, {places_[place]});
      if (side.operation == Operation::number && std::isfinite(side.number())) {
        bound = value_of(node.operation, bound, side.number());
      } else if (side.operation != Operation::number || side.number() != bound) {
        sides.push_back({places_[place]});
      }
    }
    const Operand t =
        is_max ? add_variable(bound, infinity, extreme) : add_variable(-infinity, bound, extreme);
    for (const Operand side : sides) {
      add_row(-infinity, 0, is_max ? write_.subtract(side, t) : write_.subtract(t, side));
    }
    return t;
  }

  [[nodiscard]] int variable_count() const {
    return old_.variables + static_cast<int>(result_.variables.size());
  }

  [[nodiscard]] Addition addition(double lower, double upper) const {
    const bool is_sum = fates_[current_] == Fate::long_sum;
    return {lower, upper, is_sum ? "a long sum" : name_of_kink(old_tape_[current_].operation),
            functions_[current_]};
  }

  Operand add_variable(double lower, double upper, Operand definition) {
    const int place = tape_.leaf(Operation::variable, variable_count());
    result_.variables.push_back(addition(lower, upper));
    result_.variables.back().definition = write_.place(definition);
    return {place};
  }

  void add_row(double lower, double upper, Operand body) {
    result_.rows.push_back(addition(lower, upper));
    added_roots_.push_back(write_.place(body));
  }

  const Formulas& old_;
  const Tape& old_tape_;
  std::vector<int> functions_;
  std::vector<Fate> fates_;
  std::vector<int> places_;  // On the new tape.
  int current_ = 0;
  Rewrite result_;
  Tape& tape_ = *result_.tape;
  Simplifier write_{&tape_};
  std::vector<int> added_roots_;
};

}  // namespace

Rewrite rewrite(const Formulas& formulas, std::span<const int> kinks, std::span<const int> sums) {
  return Rewriter(formulas, kinks, sums).run();
}

}  // namespace nadir::expressions
