// The operators and functions of formulas.
#include <fmt/format.h>

#include <functional>
#include <nadir/model.hpp>
#include <stdexcept>
#include <utility>

#include "model/recorder.hpp"

namespace nadir {
namespace {

using expressions::ModelData;
using expressions::Operation;
using expressions::Recorder;
using expressions::Simplifier;

Expression apply(Operation operation, const Expression& a) {
  return Recorder::apply(operation, a, a);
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
  for (std::size_t i = 0; i < terms.size(); ++i) {
    Expression term = terms[i];
    total += term *= coefficients[i];
  }
  return total;
}

}  // namespace

Expression::Expression(const Variable& variable)
    : Expression(Recorder::leaf(variable.owner, variable.index, &ModelData::variables)) {}
Expression::Expression(const Parameter& parameter)
    : Expression(Recorder::leaf(parameter.owner, parameter.index, &ModelData::parameters)) {}

Expression& Expression::operator+=(const Expression& other) {
  Recorder::update(*this, other, std::mem_fn(&Simplifier::add));
  return *this;
}

Expression& Expression::operator-=(const Expression& other) {
  Recorder::update(*this, other, std::mem_fn(&Simplifier::subtract));
  return *this;
}

Expression& Expression::operator*=(const Expression& other) {
  Recorder::update(*this, other, std::mem_fn(&Simplifier::multiply));
  return *this;
}

Expression& Expression::operator/=(const Expression& other) {
  Recorder::update(*this, other, std::mem_fn(&Simplifier::divide));
  return *this;
}

Expression operator+(const Expression& a) { return a; }
Expression operator-(const Expression& a) { return a * -1; }

Expression operator+(const Expression& a, const Expression& b) {
  Expression result = a;
  result += b;
  return result;
}

Expression operator-(const Expression& a, const Expression& b) {
  Expression result = a;
  result -= b;
  return result;
}

Expression operator*(const Expression& a, const Expression& b) {
  Expression result = a;
  result *= b;
  return result;
}

Expression operator/(const Expression& a, const Expression& b) {
  Expression result = a;
  result /= b;
  return result;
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
  return Recorder::apply(Operation::power, base, exponent);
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
