// Records formulas on the tape, simplified as they arrive.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nadir/model.hpp>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "model/model_data.hpp"

namespace nadir::expressions {

class Recorder {
 public:
  static std::optional<double> number(const Expression& a) {
    return a.model_ == nullptr ? std::optional(a.number_) : std::nullopt;
  }

  template <class Kind>
  static Expression leaf(Handle<Kind> handle, Items ModelData::*items) {
    // A handle's owner is const so that a Result can hold it; the data itself never is.
    auto* model = static_cast<ModelData*>(const_cast<void*>(handle.owner));
    if (model == nullptr || handle.index < 0 || handle.index >= (model->*items).size()) {
      throw std::invalid_argument("a formula uses a variable or parameter that no Model made");
    }
    return at(model, (model->*items).nodes[handle.index]);
  }

  static int place_in(ModelData& model, const Expression& a) {
    if (a.model_ == nullptr) return model.tape.number(a.number_);
    if (a.model_ != &model) throw std::invalid_argument(name(a) + " belongs to another model");
    return a.node_;
  }

  static Expression apply(Operation operation, const Expression& a, const Expression& b) {
    ModelData* model = a.model_ != nullptr ? a.model_ : b.model_;
    if (model == nullptr) return value_of(operation, a.number_, b.number_);
    if (b.model_ != nullptr && b.model_ != model) {
      throw std::invalid_argument(name(b) + " belongs to another model than " + name(a));
    }
    Node node{operation, place_in(*model, a), place_in(*model, b)};
    if (operation == Operation::add || operation == Operation::multiply) {
      if (node.a > node.b) std::swap(node.a, node.b);
    }
    if (operation == Operation::multiply && node.a == node.b) node.operation = Operation::square;
    return at(model, model->tape.share(node));
  }

  // Numbers move to the outside of a product, where a sum takes them in as its coefficients, and
  // where 2 * x * y and 3 * x * y share x * y.
  static Expression multiply(const Expression& a, const Expression& b) {
    const auto [a_factor, a_rest] = split(a);
    const auto [b_factor, b_rest] = split(b);
    if (number(a) && number(b)) return a.number_ * b.number_;
    if (number(a) == 0.0 || number(b) == 0.0) return 0;
    const double factor = a_factor * b_factor;
    if (!std::isnormal(factor)) return apply(Operation::multiply, a, b);
    Expression rest = number(a) ? b_rest : a_rest;
    if (!number(a) && !number(b)) rest = apply(Operation::multiply, a_rest, b_rest);
    return factor == 1 ? rest : apply(Operation::scale, rest, factor);
  }

  static const Expression& truth(const Condition& condition) { return condition.truth_; }
  static Condition condition(const Expression& truth) {
    Condition result;
    result.truth_ = truth;
    return result;
  }

  static Expression call(const std::shared_ptr<const FunctionDefinition>& function,
                         std::span<const Expression> arguments) {
    const auto formula = std::ranges::find_if(arguments, [](auto& a) { return !number(a); });
    if (formula == arguments.end()) {
      std::vector<double> numbers;
      for (const Expression& argument : arguments) numbers.push_back(argument.number_);
      return function->value(numbers);
    }
    ModelData& model = *formula->model_;
    const auto [entry, is_new] =
        model.function_indices.emplace(function.get(), model.functions.size());
    if (is_new) model.functions.push_back(function);
    int chain = place_in(model, arguments.front());
    chain = model.tape.share({Operation::first_argument, chain, chain});
    for (const Expression& argument : arguments.subspan(1)) {
      chain = model.tape.share({Operation::argument, chain, place_in(model, argument)});
    }
    return at(&model, model.tape.share({Operation::call, chain, model.tape.number(entry->second)}));
  }

 private:
  static Expression at(ModelData* model, int node) {
    Expression result;
    result.model_ = model;
    result.node_ = node;
    return result;
  }

  // As a number times the rest.
  static std::pair<double, Expression> split(const Expression& a) {
    if (a.model_ == nullptr) return {a.number_, 1};
    const Tape& tape = a.model_->tape;
    const Node& node = tape[a.node_];
    if (node.operation != Operation::scale) return {1, a};
    return {tape[node.b].number(), at(a.model_, node.a)};
  }

  // One of the variables or parameters in a formula.
  static std::string name(const Expression& a) {
    const ModelData& model = *a.model_;
    Node node = model.tape[a.node_];
    while (!is_leaf(node.operation)) {
      const bool by_b = node.operation == Operation::argument
                            ? model.tape[node.b].operation != Operation::number
                            : model.tape[node.a].operation == Operation::number;
      node = model.tape[by_b ? node.b : node.a];
    }
    return (node.operation == Operation::variable ? model.variables : model.parameters)
        .describe(node.a);
  }
};

int place_in(ModelData& model, const Expression& expression) {
  return Recorder::place_in(model, expression);
}

}  // namespace nadir::expressions

namespace nadir {
namespace {

using expressions::ModelData;
using expressions::Operation;
using expressions::Recorder;

Expression apply(Operation operation, const Expression& a) {
  return Recorder::apply(operation, a, a);
}

Condition compare(Operation operation, const Expression& a, const Expression& b) {
  return Recorder::condition(Recorder::apply(operation, a, b));
}

// `value` where the condition is `wanted`, and 0 elsewhere.
Expression branch(const Condition& condition, bool wanted, const Expression& value) {
  const Expression& truth = Recorder::truth(condition);
  if (Recorder::number(truth) == 1.0) return wanted ? value : 0;
  if (Recorder::number(truth) == 0.0) return wanted ? 0 : value;
  return Recorder::apply(wanted ? Operation::when : Operation::unless, value, truth);
}

template <class Term>
Expression add_up(std::span<const Term> terms) {
  Expression total;
  for (const Term& term : terms) total += term;
  return total;
}

template <class Term>
Expression add_up(std::span<const double> coefficients, std::span<const Term> terms) {
  if (coefficients.size() != terms.size()) {
    throw std::invalid_argument(
        fmt::format("a sum has {} coefficients for {} terms", coefficients.size(), terms.size()));
  }
  Expression total;
  for (std::size_t i = 0; i < terms.size(); ++i) total += coefficients[i] * terms[i];
  return total;
}

void expect_next(const Relation& range, Relation::Next next) {
  if (range.next != next) {
    throw std::invalid_argument(
        "a range must read `number <= formula <= number` or `number >= formula >= number`");
  }
}

}  // namespace

Expression::Expression(Variable variable)
    : Expression(Recorder::leaf(variable, &ModelData::variables)) {}
Expression::Expression(Parameter parameter)
    : Expression(Recorder::leaf(parameter, &ModelData::parameters)) {}

Expression& Expression::operator+=(const Expression& other) { return *this = *this + other; }
Expression& Expression::operator-=(const Expression& other) { return *this = *this - other; }
Expression& Expression::operator*=(const Expression& other) { return *this = *this * other; }
Expression& Expression::operator/=(const Expression& other) { return *this = *this / other; }

Expression operator+(const Expression& a) { return a; }
Expression operator-(const Expression& a) { return -1 * a; }

Expression operator+(const Expression& a, const Expression& b) {
  if (Recorder::number(a) == 0.0) return b;
  if (Recorder::number(b) == 0.0) return a;
  return Recorder::apply(Operation::add, a, b);
}

Expression operator-(const Expression& a, const Expression& b) {
  if (Recorder::number(b) == 0.0) return a;
  return Recorder::apply(Operation::subtract, a, b);
}

Expression operator*(const Expression& a, const Expression& b) { return Recorder::multiply(a, b); }

Expression operator/(const Expression& a, const Expression& b) {
  const std::optional<double> numerator = Recorder::number(a);
  const std::optional<double> denominator = Recorder::number(b);
  if (numerator && denominator) return *numerator / *denominator;
  return a * apply(Operation::reciprocal, b);
}

Expression sum(std::span<const Expression> terms) { return add_up(terms); }
Expression sum(std::span<const Variable> terms) { return add_up(terms); }
Expression sum(std::span<const double> coefficients, std::span<const Expression> terms) {
  return add_up(coefficients, terms);
}
Expression sum(std::span<const double> coefficients, std::span<const Variable> terms) {
  return add_up(coefficients, terms);
}

Expression pow(const Expression& base, const Expression& exponent) {
  constexpr double kLargestWhole = 16;  // Repeated multiplication loses a few bits up to here.
  const std::optional<double> fixed = Recorder::number(exponent);
  if (!fixed || Recorder::number(base)) return Recorder::apply(Operation::power, base, exponent);
  if (*fixed == 0) return 1;
  if (*fixed == 0.5) return sqrt(base);
  const double size = std::abs(*fixed);
  if (size > kLargestWhole || size != std::floor(size)) {
    return Recorder::apply(Operation::fixed_power, base, exponent);
  }
  const Expression factor = *fixed > 0 ? base : 1 / base;
  if (size == 1) return factor;
  return size == 2 ? factor * factor : Recorder::apply(Operation::whole_power, factor, size);
}

Expression sqrt(const Expression& a) { return apply(Operation::sqrt, a); }
Expression cbrt(const Expression& a) { return apply(Operation::cbrt, a); }
Expression exp(const Expression& a) { return apply(Operation::exp, a); }
Expression exp2(const Expression& a) { return apply(Operation::exp2, a); }
Expression expm1(const Expression& a) { return apply(Operation::expm1, a); }
Expression log(const Expression& a) { return apply(Operation::log, a); }
Expression log2(const Expression& a) { return apply(Operation::log2, a); }
Expression log10(const Expression& a) { return apply(Operation::log10, a); }
Expression log1p(const Expression& a) { return apply(Operation::log1p, a); }
Expression sin(const Expression& a) { return apply(Operation::sin, a); }
Expression cos(const Expression& a) { return apply(Operation::cos, a); }
Expression tan(const Expression& a) { return apply(Operation::tan, a); }
Expression asin(const Expression& a) { return apply(Operation::asin, a); }
Expression acos(const Expression& a) { return apply(Operation::acos, a); }
Expression atan(const Expression& a) { return apply(Operation::atan, a); }
Expression sinh(const Expression& a) { return apply(Operation::sinh, a); }
Expression cosh(const Expression& a) { return apply(Operation::cosh, a); }
Expression tanh(const Expression& a) { return apply(Operation::tanh, a); }
Expression asinh(const Expression& a) { return apply(Operation::asinh, a); }
Expression acosh(const Expression& a) { return apply(Operation::acosh, a); }
Expression atanh(const Expression& a) { return apply(Operation::atanh, a); }
Expression erf(const Expression& a) { return apply(Operation::erf, a); }
Expression erfc(const Expression& a) { return apply(Operation::erfc, a); }
Expression tgamma(const Expression& a) { return apply(Operation::tgamma, a); }
Expression lgamma(const Expression& a) { return apply(Operation::lgamma, a); }
Expression abs(const Expression& a) { return apply(Operation::abs, a); }
Expression logistic(const Expression& a) { return apply(Operation::logistic, a); }
Expression floor(const Expression& a) { return apply(Operation::floor, a); }
Expression ceil(const Expression& a) { return apply(Operation::ceil, a); }
Expression round(const Expression& a) { return apply(Operation::round, a); }
Expression trunc(const Expression& a) { return apply(Operation::trunc, a); }

Expression signpow(const Expression& base, const Expression& exponent) {
  return Recorder::apply(Operation::signpow, base, exponent);
}
Expression rem(const Expression& a, const Expression& b) {
  return Recorder::apply(Operation::rem, a, b);
}
Expression less(const Expression& a, const Expression& b) { return max(a - b, 0); }
Expression atan2(const Expression& y, const Expression& x) {
  return Recorder::apply(Operation::atan2, y, x);
}
Expression hypot(const Expression& a, const Expression& b) {
  return Recorder::apply(Operation::hypot, a, b);
}
Expression min(const Expression& a, const Expression& b) {
  return Recorder::apply(Operation::min, a, b);
}
Expression max(const Expression& a, const Expression& b) {
  return Recorder::apply(Operation::max, a, b);
}

Relation operator<=(const Expression& left, const Expression& right) {
  if (const auto lower = Recorder::number(left)) {
    return {.lower = *lower, .body = right, .next = Relation::Next::at_most};
  }
  if (const auto upper = Recorder::number(right)) return {.body = left, .upper = *upper};
  return {.body = left - right, .upper = 0};
}

Relation operator>=(const Expression& left, const Expression& right) {
  if (const auto upper = Recorder::number(left)) {
    return {.body = right, .upper = *upper, .next = Relation::Next::at_least};
  }
  if (const auto lower = Recorder::number(right)) return {.lower = *lower, .body = left};
  return {.lower = 0, .body = left - right};
}

Relation operator==(const Expression& left, const Expression& right) {
  if (const auto value = Recorder::number(right)) return {*value, left, *value};
  if (const auto value = Recorder::number(left)) return {*value, right, *value};
  return {0, left - right, 0};
}

Relation operator<=(const Relation& range, double upper) {
  expect_next(range, Relation::Next::at_most);
  return {range.lower, range.body, upper};
}

Relation operator>=(const Relation& range, double lower) {
  expect_next(range, Relation::Next::at_least);
  return {lower, range.body, range.upper};
}

Condition::Condition(const Relation& relation) {
  const auto at_most = [](auto a, auto b) { return compare(Operation::at_most, a, b); };
  if (relation.lower == relation.upper) {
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

Expression if_else(const Condition& condition, const Expression& then,
                   const Expression& otherwise) {
  return branch(condition, true, then) + branch(condition, false, otherwise);
}

Function::Function(FunctionDefinition definition)
    : definition_(std::make_shared<const FunctionDefinition>(std::move(definition))) {
  if (!definition_->value) {
    throw std::invalid_argument(fmt::format("{} has no callback for its value", definition_->name));
  }
}

Expression Function::operator()(std::span<const Expression> arguments) const {
  if (!definition_) throw std::invalid_argument("a Function is used after it was moved");
  if (definition_->arguments > 0 && definition_->arguments != std::ssize(arguments)) {
    throw std::invalid_argument(fmt::format("{} takes {} arguments, and was given {}",
                                            definition_->name, definition_->arguments,
                                            arguments.size()));
  }
  return Recorder::call(definition_, arguments);
}

}  // namespace nadir
