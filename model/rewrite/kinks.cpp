#include "model/rewrite/kinks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>

#include "core/form/structure.hpp"

namespace nadir::expressions {
namespace {

// A node is pulled down if lowering it improves the objective or helps a constraint to hold, and
// pulled up if raising it does. These are two bits. A node with neither has no influence.
using Pull = std::uint8_t;
constexpr Pull kPulledDown = 1;
constexpr Pull kPulledUp = 2;
constexpr Pull kPulledBothWays = kPulledDown | kPulledUp;

Pull pull_times(Pull pull, double factor) {
  if (factor == 0) return 0;
  if (std::isnan(factor) || pull == kPulledBothWays) return kPulledBothWays;
  return factor > 0 ? pull : pull ^ kPulledBothWays;
}

// Whether the operand of a square root is a sum of squares that can vanish: without a negative
// coefficient, and without a constant other than 0.
template <class Constants>
bool is_squared_norm(const Tape& tape, int top, Constants& constants) {
  // A sum that uses its parts many times over could take exponential time to walk.
  int budget = top + 1;
  std::vector<int> stack{top};
  while (!stack.empty()) {
    const int place = stack.back();
    const Node& node = tape[place];
    stack.pop_back();
    if (--budget < 0) return false;
    if (tape.is_constant(place)) {
      if (place == top || constants(place) != 0) return false;
    } else if (node.operation == Operation::add) {
      stack.insert(stack.end(), {node.a, node.b});
    } else if (const Multiple multiple = tape.as_multiple(node);
               multiple && constants(multiple.factor) >= 0) {
      stack.push_back(multiple.rest);
    } else if (node.operation != Operation::square) {
      return false;
    }
  }
  return true;
}

template <class Constants>
bool is_norm(const Tape& tape, const Node& node, Constants& constants) {
  if (node.operation == Operation::sqrt) return is_squared_norm(tape, node.a, constants);
  if (node.operation != Operation::hypot) return false;
  const auto keeps_it_positive = [&](int side) {
    return tape.is_constant(side) && constants(side) != 0;
  };
  return !keeps_it_positive(node.a) && !keeps_it_positive(node.b);
}

bool is_convex_kink(const Tape& tape, const Node& node, Pull pull, Interpreter& constants) {
  if (node.operation == Operation::min) return pull == kPulledUp;
  return pull == kPulledDown &&
         (node.operation == Operation::abs || node.operation == Operation::max ||
          is_norm(tape, node, constants));
}

// What is certain of a node's value within the bounds of the variables. It still holds when the
// kinks beneath it are replaced.
enum class Sign : std::uint8_t { unknown, not_negative, positive };

Sign sign_of_number(double number) {
  if (number == 0) return Sign::not_negative;
  return number > 0 ? Sign::positive : Sign::unknown;
}

Sign sign_of_operation(Operation operation, Sign a, Sign b) {
  switch (operation) {
    case Operation::add:
      return std::min(a, b) == Sign::unknown ? Sign::unknown : std::max(a, b);
    case Operation::scale:
    case Operation::multiply:
    case Operation::divide:
    case Operation::whole_power:
      return std::min(a, b);
    case Operation::reciprocal:
    case Operation::fixed_power:
      return a;
    case Operation::max:
      return std::max(a, b);
    case Operation::exp:
      return Sign::positive;
    case Operation::square:
    case Operation::sqrt:
    case Operation::abs:
    case Operation::hypot:
      return std::max({a, b, Sign::not_negative});
    default:
      return Sign::unknown;
  }
}

std::vector<Sign> find_signs(const Formulas& formulas, const Items& variables,
                             Interpreter& constants) {
  std::vector<Sign> signs(formulas.nodes);
  for (int place = 0; place < formulas.nodes; ++place) {
    const Node& node = (*formulas.tape)[place];
    if (node.operation == Operation::variable) {
      signs[place] = sign_of_number(variables.lower[node.a]);
    } else if (node.degree == Degree::constant) {
      signs[place] = sign_of_number(constants(place));
    } else {
      signs[place] = sign_of_operation(node.operation, signs[node.a], signs[node.b]);
    }
  }
  return signs;
}

// Whether the node increases strictly with this operand, if its other operand has the sign `other`.
// With t >= abs(x) in place of abs(x), only a strict increase forces t = abs(x) at a minimum.
// log(t - 1) is also defined at x = 0, where log(abs(x) - 1) is not. So under a function with a
// limited domain that is pulled down, the operand's sign must be known.
bool rises_with(const Tape& tape, const Node& node, Pull pull, int operand, Sign own, Sign other) {
  switch (node.operation) {
    case Operation::add:
    case Operation::exp:
    case Operation::softplus:
      return true;
    case Operation::log:
      return pull == kPulledUp || own == Sign::positive;
    case Operation::log1p:
    case Operation::sqrt:
      return pull == kPulledUp || own != Sign::unknown;
    case Operation::divide:
      return operand != node.b && other == Sign::positive;
    case Operation::multiply:
      return other == Sign::positive;
    case Operation::abs:
    case Operation::hypot:
      return own != Sign::unknown;
    case Operation::square:
    case Operation::whole_power:
    case Operation::fixed_power:
      // The power of a single kink, such as max(x, 0)^2, has a continuous slope and is better kept.
      return own != Sign::unknown &&
             (node.operation == Operation::square || other == Sign::positive) &&
             tape[operand].operation == Operation::add;
    default:
      return false;
  }
}

// The size of a formula's value, or of its two sides if they cancel.
double size_of_sides(const Tape& tape, int place, Interpreter& value) {
  const Node& node = tape[place];
  if (node.operation != Operation::add && node.operation != Operation::subtract) return 0;
  return std::max(std::abs(value(node.a)), std::abs(value(node.b)));
}

}  // namespace

bool may_have_kinks(const Formulas& formulas, Interpreter& constants) {
  const Tape& tape = *formulas.tape;
  if (std::ranges::any_of(
          std::array{Operation::abs, Operation::min, Operation::max, Operation::hypot},
          [&](Operation operation) { return tape.contains(operation); })) {
    return true;
  }
  if (!tape.contains(Operation::sqrt)) return false;
  for (int place = 0; place < formulas.nodes; ++place) {
    if (is_norm(tape, tape[place], constants)) return true;
  }
  return false;
}

std::vector<int> find_convex_kinks(const Formulas& formulas, bool maximize, const Items& variables,
                                   std::span<const double> lower, std::span<const double> upper,
                                   Interpreter& constants) {
  const Tape& tape = *formulas.tape;
  const std::vector<Sign> signs = find_signs(formulas, variables, constants);
  std::vector<Pull> pulls(formulas.nodes);
  pulls[formulas.roots.front()] = maximize ? kPulledUp : kPulledDown;
  for (std::size_t row = 0; row < lower.size(); ++row) {
    if (upper[row] < kMissingBound) pulls[formulas.roots[row + 1]] |= kPulledDown;
    if (lower[row] > -kMissingBound) pulls[formulas.roots[row + 1]] |= kPulledUp;
  }
  std::vector<int> kinks;
  for (int place = formulas.nodes - 1; place >= 0; --place) {
    const Pull pull = pulls[place];
    const Node& node = tape[place];
    if (pull == 0 || node.degree != Degree::nonlinear) continue;
    if (const Multiple multiple = tape.as_multiple(node)) {
      pulls[multiple.rest] |= pull_times(pull, multiple.coefficient(constants(multiple.factor)));
      continue;
    }
    const bool is_kink = is_convex_kink(tape, node, pull, constants);
    if (is_kink) kinks.push_back(place);
    if (node.operation == Operation::subtract) {
      pulls[node.a] |= pull;
      pulls[node.b] |= pull_times(pull, -1);
      continue;
    }
    const bool is_bounded =
        is_kink && (node.operation == Operation::min || node.operation == Operation::max);
    for (const auto& [operand, other] : {std::pair{node.a, node.b}, std::pair{node.b, node.a}}) {
      const bool rises =
          is_bounded || rises_with(tape, node, pull, operand, signs[operand], signs[other]);
      pulls[operand] |= rises ? pull : kPulledBothWays;
    }
  }
  std::ranges::reverse(kinks);
  return kinks;
}

// clang-format off
const char* name_of_kink(Operation operation) {
  switch (operation) {
    case Operation::abs:   return "abs";
    case Operation::min:   return "min";
    case Operation::max:   return "max";
    case Operation::sqrt:
    case Operation::hypot: return "a norm";
    case Operation::rem:   return "rem";
    case Operation::floor: return "floor";
    case Operation::ceil:  return "ceil";
    case Operation::round: return "round";
    case Operation::trunc: return "trunc";
    default:               return "if_else";
  }
}
// clang-format on

std::vector<Kink> list_kinks(const Formulas& formulas) {
  const Tape& tape = *formulas.tape;
  // Any formula in the parameters may become 0.
  const auto constants = [&](int place) {
    return tape[place].operation == Operation::number ? tape[place].number() : 0;
  };
  std::vector<Kink> kinks;
  std::vector<int> functions;
  for (int place = 0; place < formulas.nodes; ++place) {
    const Node& node = tape[place];
    const bool branches =
        is_piecewise_linear(node.operation) || is_piecewise_constant(node.operation);
    if (node.degree == Degree::constant || !(branches || is_norm(tape, node, constants))) continue;
    if (functions.empty()) functions = formulas.first_functions();
    if (functions[place] != kNoNode) kinks.push_back({place, functions[place]});
  }
  return kinks;
}

bool is_on_kink(const Tape& tape, int place, Interpreter& value) {
  constexpr double kNear = 1e-5;
  const auto is_near = [](double gap, double size) {
    return std::abs(gap) <= kNear * std::max(1.0, std::abs(size));
  };
  const Node& node = tape[place];
  if (node.degree == Degree::constant) return false;
  switch (node.operation) {
    case Operation::abs:
      return is_near(value(node.a), size_of_sides(tape, node.a, value));
    case Operation::sqrt:
    case Operation::hypot:
      return is_norm(tape, node, value) && is_near(value(place), 0);
    case Operation::min:
    case Operation::max:
    case Operation::below:
    case Operation::at_most:
    case Operation::equal:
      return is_near(value(node.a) - value(node.b),
                     std::max(std::abs(value(node.a)), size_of_sides(tape, node.a, value)));
    case Operation::rem:
      return is_near(std::remainder(value(node.a) / value(node.b), 1), 0);
    case Operation::round:
      return is_near(std::remainder(value(node.a) + 0.5, 1), 0);
    case Operation::floor:
    case Operation::ceil:
    case Operation::trunc:
      return is_near(std::remainder(value(node.a), 1), 0);
    default:
      return false;
  }
}

}  // namespace nadir::expressions
