#include "model/squares.hpp"

#include <algorithm>
#include <limits>

namespace nadir::expressions {
namespace {

// A node's part in the objective: its coefficient, and the number of times that it was written.
struct Share {
  double weight = 0;
  float times = 0;
  bool is_reached = false;
};

// Walks down from the objective through sums and constant factors, and calls visit(residual, share)
// for each square, the latest first. Returns false at a term that is no square.
template <class Factor, class Visit>
bool walk_squares(const Tape& tape, int objective, const Factor& value_of_factor,
                  const Visit& visit) {
  // Most objectives show in their last term that they are no sum of squares.
  int last = objective;
  while (is_linear(tape[last].operation)) {
    last = tape.is_constant(tape[last].b) ? tape[last].a : tape[last].b;
  }
  const Operation kind = tape[last].operation;
  if (kind != Operation::square && kind != Operation::multiply) return false;

  std::vector<Share> shares(objective + 1);
  shares[objective] = {1, 1, true};
  for (int place = objective; place >= 0; --place) {
    const Share share = shares[place];
    if (!share.is_reached || tape.is_constant(place)) continue;
    const auto pass = [&](int operand, double factor) {
      shares[operand].weight += factor * share.weight;
      shares[operand].times += factor == 0 ? 0 : share.times;
      shares[operand].is_reached = true;
    };
    const Node& node = tape[place];
    if (const auto [factor, rest] = tape.factor_and_rest(node); factor != kNoNode) {
      pass(rest, value_of_factor(factor));
    } else if (node.operation == Operation::add || node.operation == Operation::subtract) {
      pass(node.a, 1);
      pass(node.b, node.operation == Operation::add ? 1 : -1);
    } else if (node.operation == Operation::square) {
      visit(node.a, share);
    } else {
      return false;
    }
  }
  return true;
}

}  // namespace

Squares::Squares(const Formulas& formulas) : objective_(formulas.roots.front()) {
  const Tape& tape = *formulas.tape;
  const auto note_factor = [&](int factor) {
    has_parameters_ = has_parameters_ || tape[factor].operation != Operation::number;
    return 1.0;
  };
  const auto add = [this](int residual, const Share&) { residuals_.push_back(residual); };
  if (!walk_squares(tape, objective_, note_factor, add)) residuals_ = {};
}

void Squares::weigh(const Tape& tape, Interpreter& constants) {
  if (residuals_.empty() || (is_weighed_ && !has_parameters_)) return;
  weights_.clear();
  double times = 0;
  walk_squares(
      tape, objective_, [&](int factor) { return constants(factor); },
      [&](int /*residual*/, const Share& share) {
        weights_.push_back(share.weight);
        times += share.times;
      });
  const bool is_sum = std::ranges::all_of(weights_, [](double weight) { return weight >= 0; });
  count_ = is_sum ? static_cast<int>(std::min<double>(times, std::numeric_limits<int>::max())) : 0;
  is_weighed_ = true;
}

}  // namespace nadir::expressions
