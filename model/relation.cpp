// Comparisons of formulas: the relations that constraints state, and the conditions of if_else.
#include <memory>
#include <nadir/model.hpp>
#include <optional>
#include <stdexcept>

#include "model/recorder.hpp"

namespace nadir {
namespace {

using expressions::Operation;
using expressions::Range;
using expressions::Recorder;
using Next = Relation::Next;

// The value of a side that can be a bound. A formula that has simplified to a number, such as
// `0 * x`, cannot: the data of a model must not decide which side is the body.
std::optional<double> as_bound(const Expression& side) {
  if (Recorder::model(side) != nullptr) return std::nullopt;
  return Recorder::operand(side).number;
}

// `left <= right` for Next::at_most, and `left >= right` for Next::at_least.
Relation inequality(const Expression& left, Next direction, const Expression& right) {
  const bool rises = direction == Next::at_most;
  const std::optional<double> left_bound = as_bound(left);
  const std::optional<double> right_bound = as_bound(right);
  Relation relation;
  // If both sides are numbers, a 0 is probably an empty sum, and so is taken as the body.
  if (left_bound && right_bound.value_or(0) == 0) {
    (rises ? relation.lower : relation.upper) = *left_bound;
    relation.body = right;
    relation.next = direction;
    return relation;
  }
  (rises ? relation.upper : relation.lower) = right_bound.value_or(0);
  relation.body = right_bound ? left : left - right;
  if (Recorder::is_constant(left)) {
    relation.next = direction;
    relation.range = std::make_shared<const Range>(rises ? Range{left, right, infinity}
                                                         : Range{-infinity, right, left});
  }
  return relation;
}

Relation close_range(const Relation& open, Next direction, const Expression& end) {
  if (open.next != direction || !Recorder::is_constant(end)) {
    throw std::invalid_argument(
        "a range must read `end <= formula <= end` or `end >= formula >= end`, with no variable "
        "in an end; write two constraints instead");
  }
  Range range = open.range ? *open.range : Range{open.lower, open.body, open.upper};
  (direction == Next::at_most ? range.upper : range.lower) = end;
  const expressions::Operand lower = Recorder::operand(range.lower);
  const expressions::Operand upper = Recorder::operand(range.upper);
  if (lower.is_number() && upper.is_number()) return {lower.number, range.middle, upper.number};
  return {.body = range.middle, .range = std::make_shared<const Range>(range)};
}

Condition compare(Operation operation, const Expression& a, const Expression& b) {
  return Recorder::condition(Recorder::apply(operation, a, b));
}

// `value` where the condition is `wanted`, and 0 elsewhere.
Expression branch(const Condition& condition, bool wanted, const Expression& value) {
  return Recorder::apply(wanted ? Operation::when : Operation::unless, value,
                         Recorder::truth(condition));
}

}  // namespace

Relation operator<=(const Expression& left, const Expression& right) {
  return inequality(left, Next::at_most, right);
}

Relation operator>=(const Expression& left, const Expression& right) {
  return inequality(left, Next::at_least, right);
}

Relation operator==(const Expression& left, const Expression& right) {
  if (const auto value = as_bound(right)) return {*value, left, *value};
  if (const auto value = as_bound(left)) return {*value, right, *value};
  return {0, left - right, 0};
}

Relation operator<=(const Relation& range, const Expression& upper) {
  return close_range(range, Next::at_most, upper);
}

Relation operator>=(const Relation& range, const Expression& lower) {
  return close_range(range, Next::at_least, lower);
}

Condition::Condition(const Relation& relation) {
  const auto at_most = [](const Expression& a, const Expression& b) {
    return compare(Operation::at_most, a, b);
  };
  if (const Range* range = expressions::closed_range(relation)) {
    *this = at_most(range->lower, range->middle) && at_most(range->middle, range->upper);
  } else if (relation.lower == relation.upper) {
    *this = compare(Operation::equal, relation.body, relation.lower);
  } else if (relation.lower == -infinity) {
    *this = at_most(relation.body, relation.upper);
  } else if (relation.upper == infinity) {
    *this = at_most(relation.lower, relation.body);
  } else {
    *this = at_most(relation.lower, relation.body) && at_most(relation.body, relation.upper);
  }
}

Condition operator<(const Expression& left, const Expression& right) {
  return compare(Operation::below, left, right);
}
Condition operator>(const Expression& left, const Expression& right) { return right < left; }
Condition operator!=(const Expression& left, const Expression& right) {
  return !compare(Operation::equal, left, right);
}
Condition operator&&(const Condition& left, const Condition& right) {
  return Recorder::condition(branch(left, true, Recorder::truth(right)));
}
Condition operator||(const Condition& left, const Condition& right) {
  return Recorder::condition(Recorder::truth(left) + branch(left, false, Recorder::truth(right)));
}
Condition operator!(const Condition& condition) {
  return Recorder::condition(1 - Recorder::truth(condition));
}
Condition operator&&(const Relation& left, const Relation& right) {
  return Condition(left) && Condition(right);
}
Condition operator||(const Relation& left, const Relation& right) {
  return Condition(left) || Condition(right);
}
Condition operator!(const Relation& relation) { return !Condition(relation); }

Expression if_else(const Condition& condition, const Expression& then,
                   const Expression& otherwise) {
  return branch(condition, true, then) + branch(condition, false, otherwise);
}

}  // namespace nadir
