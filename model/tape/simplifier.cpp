#include "model/tape/simplifier.hpp"

#include <cmath>

namespace nadir::expressions {
namespace {

// Multiplying by such a number, or by its reciprocal, does not round.
bool is_power_of_two(Operand a) {
  int exponent = 0;
  return a.is_number() && std::abs(std::frexp(a.number, &exponent)) == 0.5 &&
         std::isnormal(a.number) && std::isnormal(1 / a.number);
}

}  // namespace

Operand Simplifier::apply(Operation operation, Operand a, Operand b) {
  switch (operation) {
    case Operation::add:
      return add(a, b);
    case Operation::subtract:
      return subtract(a, b);
    case Operation::multiply:
      return multiply(a, b);
    case Operation::divide:
      return divide(a, b);
    case Operation::power:
      return power(a, b);
    case Operation::reciprocal:
      return reciprocal(a);
    case Operation::log:
      return logarithm(a);
    case Operation::log1p:
      if (const int t = operand_of(Operation::exp, a.node); t != kNoNode) {
        return write(Operation::softplus, {t});
      }
      break;
    case Operation::when:
    case Operation::unless:
      if (b.is(0) || b.is(1)) return b.is(1) == (operation == Operation::when) ? a : Operand{};
      break;
    default:
      break;
  }
  return write(operation, a, b);
}

Operand Simplifier::write(Operation operation, Operand a, Operand b) {
  if (a.is_number() && b.is_number()) return Operand::of(value_of(operation, a.number, b.number));
  int first = place(a);
  int second = place(b);
  const bool commutes = operation == Operation::add || operation == Operation::multiply;
  if (commutes && first > second) std::swap(first, second);
  if (operation == Operation::multiply && first == second) operation = Operation::square;
  return {tape_->share(operation, first, second)};
}

Operand Simplifier::add(Operand a, Operand b) {
  if (a.is(0)) return b;
  return b.is(0) ? a : write(Operation::add, a, b);
}

Operand Simplifier::subtract(Operand a, Operand b) {
  return b.is(0) ? a : write(Operation::subtract, a, b);
}

// Numbers move to the outside of a product, where a sum takes them in as its coefficients, and
// where 2 * x * y and 3 * x * y share x * y.
Operand Simplifier::multiply(Operand a, Operand b) {
  if (a.is_number() && b.is_number()) return Operand::of(a.number * b.number);
  if (a.is(0) || b.is(0)) return {};
  const auto [a_factor, a_rest] = split(a);
  const auto [b_factor, b_rest] = split(b);
  const double factor = a_factor * b_factor;
  if (!std::isnormal(factor)) return write(Operation::multiply, a, b);
  Operand rest = a.is_number() ? b_rest : a_rest;
  if (!a.is_number() && !b.is_number()) rest = product(a_rest, b_rest);
  return factor == 1 ? rest : write(Operation::scale, rest, Operand::of(factor));
}

// exp(t) * logistic(-t), which is exp(t) / (1 + exp(t)), becomes logistic(t). With constants p and
// q, (p * u / q) * u becomes p * u^2 / q, so that it is known as a square.
Operand Simplifier::product(Operand a, Operand b) {
  for (const auto& [first, second] : {std::pair{a, b}, std::pair{b, a}}) {
    const Multiple multiple = tape_->as_multiple((*tape_)[first.node]);
    if (multiple.divides && (multiple.rest == second.node ||
                             tape_->as_multiple((*tape_)[multiple.rest]).rest == second.node)) {
      return write(Operation::divide, multiply({multiple.rest}, second), {multiple.factor});
    }
    if (multiple.rest == second.node) {
      return write(Operation::multiply, {multiple.factor},
                   write(Operation::multiply, second, second));
    }
    const int t = operand_of(Operation::exp, first.node);
    if (t == kNoNode) continue;
    const int s = operand_of(Operation::logistic, second.node);
    if (s != kNoNode && negate({t}).node == s) return write(Operation::logistic, {t});
  }
  return write(Operation::multiply, a, b);
}

// A product with the reciprocal is cheaper, but rounds twice unless a or b is a power of 2: 98
// times the reciprocal of 49 is below 2.
Operand Simplifier::divide(Operand a, Operand b) {
  if (a.is_number() && b.is_number()) return Operand::of(a.number / b.number);
  const bool is_exact = is_power_of_two(a) || is_power_of_two(b) || a.is(0) ||
                        (b.is_number() && std::isinf(b.number));
  if (is_exact || exponent_in_one_plus_exp(b.node) != kNoNode) return multiply(a, reciprocal(b));
  return write(Operation::divide, a, b);
}

Operand Simplifier::power(Operand base, Operand exponent) {
  constexpr double kLargestWhole = 16;  // Repeated multiplication loses a few bits up to here.
  if (!exponent.is_number() || base.is_number()) return write(Operation::power, base, exponent);
  if (exponent.is(0)) return Operand::of(1);
  if (exponent.is(0.5)) return write(Operation::sqrt, base);
  const double size = std::abs(exponent.number);
  if (size > kLargestWhole || size != std::floor(size)) {
    return write(Operation::fixed_power, base, exponent);
  }
  const Operand factor = exponent.number > 0 ? base : reciprocal(base);
  if (size == 1) return factor;
  if (size == 2) return multiply(factor, factor);
  return write(Operation::whole_power, factor, Operand::of(size));
}

// 1 / (1 + exp(t)) becomes logistic(-t), which cannot overflow.
Operand Simplifier::reciprocal(Operand a) {
  const int t = exponent_in_one_plus_exp(a.node);
  return t == kNoNode ? write(Operation::reciprocal, a) : write(Operation::logistic, negate({t}));
}

// The logarithms of 1 + exp(t), of logistic(t) and of 1 - logistic(t) are softplus(t),
// -softplus(-t) and -softplus(t), which stay finite and accurate for any t.
Operand Simplifier::logarithm(Operand a) {
  if (const int t = exponent_in_one_plus_exp(a.node); t != kNoNode) {
    return write(Operation::softplus, {t});
  }
  if (const int t = operand_of(Operation::logistic, a.node); t != kNoNode) {
    return negate(write(Operation::softplus, negate({t})));
  }
  if (const int left = operand_of(Operation::subtract, a.node); left != kNoNode && is_one(left)) {
    const int t = operand_of(Operation::logistic, (*tape_)[a.node].b);
    if (t != kNoNode) return negate(write(Operation::softplus, {t}));
  }
  return write(Operation::log, a);
}

// As a number times the rest.
std::pair<double, Operand> Simplifier::split(Operand a) const {
  if (a.is_number()) return {a.number, Operand::of(1)};
  const Node& node = (*tape_)[a.node];
  if (node.operation != Operation::scale) return {1, a};
  return {(*tape_)[node.b].number(), {node.a}};
}

// The first operand of a node that has this operation, and otherwise kNoNode.
int Simplifier::operand_of(Operation operation, int node) const {
  return node != kNoNode && (*tape_)[node].operation == operation ? (*tape_)[node].a : kNoNode;
}

bool Simplifier::is_one(int node) const {
  return (*tape_)[node].operation == Operation::number && (*tape_)[node].number() == 1;
}

int Simplifier::exponent_in_one_plus_exp(int node) const {
  const int a = operand_of(Operation::add, node);
  if (a == kNoNode) return kNoNode;
  const int b = (*tape_)[node].b;
  if (is_one(a)) return operand_of(Operation::exp, b);
  return is_one(b) ? operand_of(Operation::exp, a) : kNoNode;
}

}  // namespace nadir::expressions
