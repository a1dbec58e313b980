#include "nl/formulas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "nl/operators.hpp"

namespace nadir::nl {
namespace {

/// In place of an operator's code, for the call of an imported function.
constexpr int kCall = -1;

bool is_constant_key(char key) { return key == 'n' || key == 's' || key == 'l'; }

/// `highest` is the highest degree among the operands.
Degree degree_of(int code, Degree first, Degree last, Degree highest) {
  const bool scales = (code == kTimes && std::min(first, last) == Degree::constant) ||
                      (code == kDivide && last == Degree::constant);
  const bool adds = code == kPlus || code == kMinus || code == kNegate || code == kSum;
  return scales || adds || highest == Degree::constant ? highest : Degree::nonlinear;
}

}  // namespace

FormulaReader::FormulaReader(Scanner& scanner, const Header& header,
                             std::span<const Variable> variables, std::string libraries)
    : scanner_(scanner),
      header_(header),
      variables_(variables),
      definitions_(header.defined_variables),
      imports_(scanner, header.imported_functions, std::move(libraries)) {}

Formula FormulaReader::read() {
  do {
    const char key = scanner_.key();
    if (key == 'o') {
      open_operator();
    } else if (key == 'f') {
      open_call();
    } else {
      operands_.push_back(leaf(key));
      hand_over();
    }
    scanner_.end_line();
  } while (!pending_.empty());
  Formula formula{number(operands_.back()), operands_.back().degree};
  operands_.pop_back();
  return formula;
}

void FormulaReader::define_variable() {
  const int index = scanner_.integer("a defined variable's index", header_.variables,
                                     header_.variables + std::ssize(definitions_));
  std::optional<Formula>& definition = definitions_[index - header_.variables];
  if (definition) scanner_.fail("a segment is repeated");
  const int terms = scanner_.size("the number of terms");
  scanner_.count("the place of use", header_.constraints + header_.objectives + 1);
  scanner_.end_line();
  Formula total;
  const auto add = [&total](double coefficient, const Formula& term) {
    total.value += coefficient * term.value;
    total.degree = std::max(total.degree, term.degree);
  };
  for (int i = 0; i < terms; ++i) {
    const Formula term = reference(header_.variables);
    add(scanner_.number(), term);
    scanner_.end_line();
  }
  add(1, read());
  definition = std::move(total);
}

void FormulaReader::declare_function() { imports_.declare(); }

bool FormulaReader::all_defined() const {
  return std::ranges::all_of(definitions_, [](const auto& formula) { return formula.has_value(); });
}

void FormulaReader::open_operator() {
  const int code = scanner_.count("an operator's code");
  const Operator& meaning = operator_of(code);
  if (meaning.kind == Kind::refused) {
    scanner_.fail(fmt::format("operator {} is unknown or not smooth", code));
  }
  int operands = meaning.operands;
  if (meaning.kind == Kind::list) {
    scanner_.end_line();
    operands = scanner_.integer("the number of operands", 1, kLargestCount);
  }
  if (meaning.kind == Kind::table) read_table();
  open(code, operands);
}

void FormulaReader::open_call() {
  const int function = imports_.read_index();
  const int arguments = scanner_.size("the number of arguments");
  if (arguments > 0) return open(kCall, arguments, function);
  operands_.push_back({call(function, {})});
  hand_over();
}

void FormulaReader::open(int code, int operands, int function) {
  if (pending_.size() == kDeepestNesting) {
    scanner_.fail(fmt::format("an expression is nested more than {} deep", kDeepestNesting));
  }
  pending_.push_back({code, operands, static_cast<int>(operands_.size()), function});
}

void FormulaReader::read_table() {
  scanner_.end_line();
  const int slopes = scanner_.integer("the number of slopes", 2, kLargestCount);
  std::vector<double>& table = tables_.emplace_back();
  for (int i = 0; i < 2 * slopes - 1; ++i) {
    scanner_.end_line();
    const char key = scanner_.key();
    if (!is_constant_key(key)) scanner_.fail("expected a slope or a breakpoint");
    table.push_back(scanner_.constant(key));
    const bool is_later_breakpoint = i % 2 == 1 && i > 1;
    if (is_later_breakpoint && table[i] < table[i - 2]) {
      scanner_.fail("the breakpoints of a piecewise-linear term are out of order");
    }
  }
}

FormulaReader::Operand FormulaReader::leaf(char key) {
  if (key == 'v') {
    Formula formula = reference(header_.nonlinear_variables);
    return {std::move(formula.value), formula.degree};
  }
  if (is_constant_key(key)) return {Expression(scanner_.constant(key))};
  if (key == 'h' && !pending_.empty() && pending_.back().code == kCall) return {scanner_.string()};
  scanner_.fail("expected an operator, a variable or a number");
}

// A defined variable, or one of the first `plain_variables` variables.
Formula FormulaReader::reference(int plain_variables) {
  const int index = scanner_.index("a variable's index", variables_.size() + definitions_.size());
  if (index < plain_variables) return {variables_[index], Degree::linear};
  if (index < header_.variables) {
    scanner_.fail("an expression uses a variable that the header declares linear");
  }
  const std::optional<Formula>& definition = definitions_[index - header_.variables];
  if (!definition) scanner_.fail("a defined variable is used before its definition");
  return *definition;
}

// Gives the newest operand to the innermost operator. If that completes the operator, its outcome
// goes to the next one, and so on outward.
void FormulaReader::hand_over() {
  while (!pending_.empty()) {
    Pending& innermost = pending_.back();
    const bool is_list = innermost.code != kCall && operator_of(innermost.code).kind == Kind::list;
    const bool complete = --innermost.missing == 0;
    // A list is joined as it arrives, so that a long sum takes no room here.
    if (is_list ? std::ssize(operands_) - innermost.first_operand == 2 : complete) apply(innermost);
    if (!complete) return;
    pending_.pop_back();
  }
}

// Replaces the operator's operands with its outcome.
void FormulaReader::apply(const Pending& pending) {
  const std::span<Operand> operands = std::span(operands_).subspan(pending.first_operand);
  Degree highest = Degree::constant;
  for (const Operand& operand : operands) highest = std::max(highest, operand.degree);
  Operand result = outcome(pending, operands);
  result.degree = degree_of(pending.code, operands.front().degree, operands.back().degree, highest);
  operands.front() = std::move(result);
  operands_.resize(pending.first_operand + 1);
}

FormulaReader::Operand FormulaReader::outcome(const Pending& pending, std::span<Operand> operands) {
  if (pending.code == kCall) return {call(pending.function, operands)};
  const Operator& meaning = operator_of(pending.code);
  switch (meaning.kind) {
    case Kind::unary:
      return {meaning.unary(number(operands[0]))};
    case Kind::comparison:
      return {meaning.compare(number(operands[0]), number(operands[1]))};
    case Kind::connective:
      return {pending.code == kOr ? condition(operands[0]) || condition(operands[1])
                                  : condition(operands[0]) && condition(operands[1])};
    case Kind::negation:
      return {!condition(operands[0])};
    case Kind::choice:
      return {if_else(condition(operands[0]), number(operands[1]), number(operands[2]))};
    case Kind::table: {
      Expression term = piecewise_term(number(operands[0]), tables_.back());
      tables_.pop_back();
      return {std::move(term)};
    }
    default:
      return {meaning.binary(number(operands[0]), number(operands[1]))};
  }
}

Expression FormulaReader::call(int function, std::span<Operand> operands) {
  std::vector<Argument> arguments;
  arguments.reserve(operands.size());
  for (Operand& operand : operands) {
    if (const auto* text = std::get_if<std::string_view>(&operand.content)) {
      arguments.push_back({.text = *text});
    } else {
      arguments.push_back({.value = number(operand), .varies = operand.degree != Degree::constant});
    }
  }
  return imports_.call(function, arguments);
}

// Where a number is expected, a condition stands for 1 or 0.
const Expression& FormulaReader::number(Operand& operand) {
  if (const auto* test = std::get_if<Condition>(&operand.content)) {
    operand.content = if_else(*test, 1, 0);
  }
  return std::get<Expression>(operand.content);
}

// Where a condition is expected, a number holds unless it is 0.
Condition FormulaReader::condition(const Operand& operand) {
  const auto* test = std::get_if<Condition>(&operand.content);
  return test != nullptr ? *test : std::get<Expression>(operand.content) != 0;
}

}  // namespace nadir::nl
