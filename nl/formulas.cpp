#include "nl/formulas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/recorder.hpp"
#include "model/tables.hpp"

namespace nadir::nl {
namespace {

bool is_constant_key(char key) { return key == 'n' || key == 's' || key == 'l'; }

}  // namespace

FormulaReader::FormulaReader(Scanner& scanner, const Header& header, expressions::ModelData& model,
                             std::string libraries)
    : scanner_(scanner),
      header_(header),
      model_(model),
      tape_(&model.tape),
      definitions_(header.defined_variables),
      imports_(scanner, header.imported_functions, std::move(libraries)) {}

Operand FormulaReader::read() {
  do {
    const char key = scanner_.key();
    if (key == 'o') {
      open_operator();
    } else if (key == 'f') {
      open_call();
    } else {
      hand_over(leaf(key));
    }
    scanner_.end_line();
  } while (!pending_.empty());
  const Operand formula = items_.back().value;
  items_.pop_back();
  return formula;
}

void FormulaReader::define_variable() {
  const int index = scanner_.integer("a defined variable's index", header_.variables,
                                     header_.variables + std::ssize(definitions_));
  std::optional<Operand>& definition = definitions_[index - header_.variables];
  if (definition) scanner_.fail("a segment is repeated");
  const int terms = scanner_.size("the number of terms");
  scanner_.count("the place of use", header_.constraints + header_.objectives + 1);
  scanner_.end_line();
  Operand total;
  for (int i = 0; i < terms; ++i) {
    const Operand term = reference(header_.variables);
    total = plus(total, scanner_.number(), term);
    scanner_.end_line();
  }
  definition = plus(total, 1, read());
}

bool FormulaReader::all_defined() const {
  return std::ranges::all_of(definitions_, [](const auto& formula) { return formula.has_value(); });
}

Operand FormulaReader::plus(Operand total, double coefficient, Operand term) {
  if (coefficient == 1) return tape_.add(total, term);
  return tape_.add(total, tape_.multiply(Operand::of(coefficient), term));
}

bool FormulaReader::is_nonlinear(Operand formula) const {
  return !formula.is_number() && model_.tape[formula.node].degree == expressions::Degree::nonlinear;
}

Expression FormulaReader::expression(Operand formula) const {
  return formula.is_number() ? formula.number : expressions::Recorder::at(model_, formula);
}

void FormulaReader::open_operator() {
  const int code = scanner_.count("an operator's code");
  const Operator* meaning = operator_of(code);
  if (meaning == nullptr) scanner_.fail(fmt::format("operator {} is unknown or not smooth", code));
  int operands = meaning->operands;
  if (operands == Operator::kList) {
    scanner_.end_line();
    operands = scanner_.integer("the number of operands", 1, kLargestCount);
  }
  if (code == kPiecewiseLinear) read_table();
  open(meaning, operands);
}

void FormulaReader::open_call() {
  const int function = imports_.read_index();
  const int arguments = scanner_.size("the number of arguments");
  if (arguments > 0) return open(nullptr, arguments, function);
  hand_over({expressions::Recorder::operand(call(function, {}))});
}

void FormulaReader::open(const Operator* meaning, int operands, int function) {
  if (pending_.size() == kDeepestNesting) {
    scanner_.fail(fmt::format("an expression is nested more than {} deep", kDeepestNesting));
  }
  pending_.push_back({meaning, function, operands, static_cast<int>(items_.size())});
}

void FormulaReader::read_table() {
  scanner_.end_line();
  const int slopes = scanner_.integer("the number of slopes", 2, kLargestCount);
  Table& table = tables_.emplace_back();
  for (int i = 0; i < 2 * slopes - 1; ++i) {
    scanner_.end_line();
    const char key = scanner_.key();
    if (!is_constant_key(key)) scanner_.fail("expected a slope or a breakpoint");
    const double value = scanner_.constant(key);
    if (!std::isfinite(value)) scanner_.fail("a slope or a breakpoint is not finite");
    const bool is_breakpoint = i % 2 == 1;
    if (is_breakpoint && i > 1 && value < table.breakpoints.back()) {
      scanner_.fail("the breakpoints of a piecewise-linear term are out of order");
    }
    (is_breakpoint ? table.breakpoints : table.slopes).push_back(value);
  }
}

FormulaReader::Item FormulaReader::leaf(char key) {
  if (key == 'v') return {reference(header_.nonlinear_variables)};
  if (is_constant_key(key)) return {Operand::of(scanner_.constant(key))};
  if (key != 'h' || pending_.empty() || pending_.back().meaning != nullptr) {
    scanner_.fail("expected an operator, a variable or a number");
  }
  strings_.push_back(scanner_.string());
  return {.kind = Kind::string};
}

// A defined variable, or one of the first `plain_variables` variables.
Operand FormulaReader::reference(int plain_variables) {
  const int index = scanner_.index("a variable's index", header_.variables + definitions_.size());
  if (index < plain_variables) return variable(index);
  if (index < header_.variables) {
    scanner_.fail("an expression uses a variable that the header declares linear");
  }
  const std::optional<Operand>& definition = definitions_[index - header_.variables];
  if (!definition) scanner_.fail("a defined variable is used before its definition");
  return *definition;
}

// Gives an operand to the innermost operator. If that completes the operator, its outcome goes to
// the next one, and so on outward.
void FormulaReader::hand_over(Item item) {
  for (; !pending_.empty(); pending_.pop_back()) {
    Pending& innermost = pending_.back();
    const Operator* meaning = innermost.meaning;
    const bool complete = --innermost.missing == 0;
    if (meaning != nullptr && meaning->write != nullptr) {
      // Operands are joined as they arrive, so that a long sum takes no room here.
      if (meaning->operands == 1) {
        item = {meaning->write(tape_, item.value, item.value)};
      } else if (std::ssize(items_) > innermost.first_item) {
        item = {meaning->write(tape_, items_.back().value, item.value)};
        items_.pop_back();
      }
    } else if (complete) {
      items_.push_back(item);
      item = compose(innermost, std::span(items_).subspan(innermost.first_item));
      items_.resize(innermost.first_item);
    }
    if (!complete) break;
  }
  items_.push_back(item);
}

// The outcome of an operator that is not plain arithmetic, or of a call.
FormulaReader::Item FormulaReader::compose(const Pending& pending, std::span<const Item> items) {
  using expressions::Recorder;
  const Operator* meaning = pending.meaning;
  if (meaning == nullptr) return {Recorder::operand(call(pending.function, items))};
  std::vector<Expression> operands;
  for (const Item& item : items) {
    // Where a condition is expected, a number holds unless it is 0.
    const bool lacks_test = std::ssize(operands) < meaning->conditions && item.kind == Kind::number;
    const Expression value = expression(item.value);
    operands.push_back(lacks_test ? Recorder::truth(value != 0) : value);
  }
  if (meaning->compose != nullptr) {
    return {Recorder::operand(meaning->compose(operands)),
            meaning->gives_condition ? Kind::condition : Kind::number};
  }
  const Table table = std::move(tables_.back());
  tables_.pop_back();
  return {
      Recorder::operand(expressions::broken_line(operands[0], table.breakpoints, table.slopes))};
}

Expression FormulaReader::call(int function, std::span<const Item> items) {
  std::vector<Argument> arguments(items.size());
  for (std::size_t k = items.size(); k-- > 0;) {
    if (items[k].kind == Kind::string) {
      arguments[k].text = strings_.back();
      strings_.pop_back();
    } else {
      arguments[k] = {expression(items[k].value), !items[k].value.is_number()};
    }
  }
  return imports_.call(function, arguments);
}

}  // namespace nadir::nl
