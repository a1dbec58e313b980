// Builds a Model from the segments of an .nl file, in one pass. The segments may come in any order.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "model/recorder.hpp"
#include "nl/formulas.hpp"
#include "nl/hints.hpp"
#include "nl/read.hpp"

namespace nadir::nl {
namespace {

/// The digit that starts a line of bounds.
enum BoundKind : char { kRange = '0', kAtMost, kAtLeast, kFree, kEqual, kComplementary };
enum class Item : std::uint8_t { variable, constraint };

/// A constraint or an objective: the sum of a formula and linear terms, from separate segments.
struct Row {
  Operand body{};
  double lower = -infinity;
  double upper = infinity;
  bool has_formula = false;
  bool has_terms = false;
};

class SegmentReader {
 public:
  SegmentReader(Scanner& scanner, File& file, const Reading& reading)
      : scanner_(scanner),
        file_(file),
        header_(file.header),
        reading_(reading),
        formulas_(scanner, file.header, expressions::Recorder::data(file.model), reading.libraries),
        hints_(scanner, file),
        rows_(header_.constraints + header_.objectives),
        entries_left_in_column_(header_.variables),
        last_row_of_column_(header_.variables, -1) {}

  void run() {
    while (!scanner_.at_end()) segment();
    check_complete();
    add_objective();
    add_constraints();
    hints_.apply();
  }

 private:
  void segment() {
    switch (scanner_.key()) {
      // clang-format off
      case 'C': return constraint();
      case 'O': return objective();
      case 'V': return formulas_.define_variable();
      case 'F': return formulas_.declare_function();
      case 'S': return hints_.read_suffix();
      case 'b': return variable_bounds();
      case 'r': return constraint_bounds();
      case 'x': return hints_.read_start();
      case 'd': return hints_.read_multipliers();
      case 'k': return column_totals();
      case 'J': return jacobian_row();
      case 'G': return gradient();
      default: scanner_.fail("expected the start of a segment");
        // clang-format on
    }
  }

  void mark_seen(bool& seen) const {
    if (std::exchange(seen, true)) scanner_.fail("a segment is repeated");
  }

  void constraint() {
    const int index = scanner_.index("a function's index", header_.constraints);
    formula(rows_[index], index < header_.nonlinear_constraints);
  }

  void objective() {
    const int index = scanner_.index("a function's index", header_.objectives);
    const bool maximize = scanner_.count("the sense of an objective", 1) == 1;
    if (index == 0) file_.maximize = maximize;
    formula(rows_[header_.constraints + index], index < header_.nonlinear_objectives);
  }

  void formula(Row& row, bool declared_nonlinear) {
    mark_seen(row.has_formula);
    scanner_.end_line();
    const Operand formula = formulas_.read();
    if (!declared_nonlinear && formulas_.is_nonlinear(formula)) {
      scanner_.fail("the header declares this nonlinear function linear");
    }
    row.body = formulas_.plus(row.body, 1, formula);
  }

  [[nodiscard]] Conflict crossing(Item item, int index, double lower, double upper) const {
    const bool is_variable = item == Item::variable;
    Conflict conflict;
    (is_variable ? conflict.variables : conflict.constraints) = {index};
    (is_variable ? conflict.variable_sides : conflict.constraint_sides) = {Conflict::Side::both};
    conflict.message = fmt::format("the bounds of {} leave no value: lower {}, upper {}",
                                   is_variable ? "variable " + file_.names.variable(index)
                                               : "constraint " + file_.names.constraint(index),
                                   lower, upper);
    conflict.minimal = true;
    return conflict;
  }

  /// Reads the rest of a line of bounds. Where they leave no value, notes that and gives none.
  std::pair<double, double> bounds(char kind, Item item, int index) {
    if (kind < kRange || kind > kEqual) scanner_.fail("expected a kind of bound, 0 to 4");
    double lower = kind == kAtMost || kind == kFree ? -infinity : scanner_.number();
    double upper = kind == kRange || kind == kAtMost ? scanner_.number() : infinity;
    if (kind == kEqual) upper = lower;
    if (reading_.adjust_bounds) reading_.adjust_bounds(lower, upper);
    if (lower > upper || lower == infinity || upper == -infinity) {
      if (!file_.crossed_bounds) file_.crossed_bounds = crossing(item, index, lower, upper);
      if (!reading_.report_crossed_bounds) scanner_.fail(file_.crossed_bounds->message);
      lower = -infinity;
      upper = infinity;
    }
    scanner_.end_line();
    return {lower, upper};
  }

  void variable_bounds() {
    mark_seen(has_variable_bounds_);
    scanner_.end_line();
    for (int j = 0; j < header_.variables; ++j) {
      const auto [lower, upper] = bounds(scanner_.key(), Item::variable, j);
      file_.model.set_bounds(file_.variables[j], lower, upper);
    }
  }

  void constraint_bounds() {
    mark_seen(has_constraint_bounds_);
    scanner_.end_line();
    for (int i = 0; i < header_.constraints; ++i) {
      if (const char kind = scanner_.key(); kind == kComplementary) {
        complementarity(i);
      } else {
        std::tie(rows_[i].lower, rows_[i].upper) = bounds(kind, Item::constraint, i);
      }
    }
  }

  /// The sides are a sum of 1 for the lower bound and 2 for the upper. Variables count from 1 here.
  void complementarity(int constraint) {
    const int sides = scanner_.count("the kind of complementarity", 3);
    const int variable = scanner_.integer("a variable's number", 1, header_.variables + 1L);
    pairs_.push_back({constraint, variable - 1, sides % 2 == 1, sides >= 2});
    scanner_.end_line();
  }

  /// The running totals of the Jacobian's columns, all but the last. They serve only as a check.
  void column_totals() {
    mark_seen(has_columns_);
    scanner_.integer("the number of columns", header_.variables - 1, header_.variables);
    scanner_.end_line();
    int total = 0;
    for (int j = 0; j + 1 < header_.variables; ++j) {
      const int end = scanner_.integer("a column's end", total, header_.jacobian_entries + 1L);
      entries_left_in_column_[j] = end - std::exchange(total, end);
      scanner_.end_line();
    }
    entries_left_in_column_.back() = header_.jacobian_entries - total;
  }

  void jacobian_row() {
    if (!has_columns_) scanner_.fail("the k segment must precede the J segments");
    linear_terms(scanner_.index("a constraint's index", header_.constraints), jacobian_left_);
  }

  void gradient() {
    const int index = scanner_.index("an objective's index", header_.objectives);
    linear_terms(header_.constraints + index, gradient_left_);
  }

  void linear_terms(int row, int& entries_left) {
    mark_seen(rows_[row].has_terms);
    const int terms = scanner_.count("the number of terms", header_.variables);
    entries_left -= terms;
    if (entries_left < 0) scanner_.fail("there are more nonzeros than the header declares");
    scanner_.end_line();
    for (int term = 0; term < terms; ++term) {
      const int column = scanner_.index("a variable's index", header_.variables);
      if (std::exchange(last_row_of_column_[column], row) == row) {
        scanner_.fail("a variable is repeated");
      }
      if (row < header_.constraints && --entries_left_in_column_[column] < 0) {
        scanner_.fail("a column has more nonzeros than the k segment declares");
      }
      // A coefficient of 0 marks a variable that appears only in the row's formula.
      if (const double coefficient = scanner_.number(); coefficient != 0) {
        rows_[row].body = formulas_.plus(rows_[row].body, coefficient, formulas_.variable(column));
      }
      scanner_.end_line();
    }
  }

  void check_complete() const {
    const auto require = [this](bool present, std::string_view what) {
      if (!present) scanner_.fail(fmt::format("the file is cut off: it lacks {}", what));
    };
    const auto first_missing = std::ranges::find(rows_, false, &Row::has_formula) - rows_.begin();
    require(formulas_.all_defined(), "a defined variable");
    require(first_missing >= header_.constraints, "a constraint");
    require(first_missing == std::ssize(rows_), "an objective");
    require(has_variable_bounds_, "the bounds of the variables");
    require(has_constraint_bounds_ || header_.constraints == 0, "the bounds of the constraints");
    require(jacobian_left_ == 0, "a part of the Jacobian");
    require(gradient_left_ == 0, "a part of the gradient");
  }

  void add_objective() {
    if (header_.objectives == 0) return;
    file_.objective = formulas_.expression(rows_[header_.constraints].body);
    file_.maximize ? file_.model.maximize(file_.objective) : file_.model.minimize(file_.objective);
    file_.model.set_objective_scaling(std::abs(file_.objective_factor));
  }

  void add_constraints() {
    Model& model = file_.model;
    const std::vector<std::string>& names = file_.names.constraints;
    std::vector<Relation> relations;
    relations.reserve(header_.constraints);
    for (const Row& row : std::span(rows_).first(header_.constraints)) {
      relations.push_back({row.lower, formulas_.expression(row.body), row.upper});
    }
    add_slacks(file_, pairs_, relations);
    file_.constraints.reserve(header_.constraints);
    for (int i = 0; i < header_.constraints; ++i) {
      const std::string_view name = names.empty() ? std::string_view() : names[i];
      file_.constraints.push_back(model.subject_to(relations[i], name));
    }
    add_products(file_);
  }

  Scanner& scanner_;
  File& file_;
  const Header& header_;
  const Reading& reading_;
  FormulaReader formulas_;
  HintReader hints_;
  std::vector<Row> rows_;  ///< The constraints, then the objectives.
  std::vector<Complementarity> pairs_;

  // What is needed to tell a whole file from a damaged one.
  std::vector<int> entries_left_in_column_;
  std::vector<int> last_row_of_column_;
  int jacobian_left_ = header_.jacobian_entries;
  int gradient_left_ = header_.gradient_entries;
  bool has_variable_bounds_ = false;
  bool has_constraint_bounds_ = false;
  bool has_columns_ = false;
};

/// A list that is too short belongs to another model. The .row file names the objectives too.
void fit_names(std::vector<std::string>& names, int count) {
  names.resize(std::ssize(names) >= count ? count : 0);
}

void add_variables(File& file) {
  if (file.names.variables.empty()) file.variables = file.model.variables(file.header.variables);
  for (const std::string& name : file.names.variables) {
    file.variables.push_back(file.model.variable({.name = name}));
  }
}

}  // namespace

File parse(std::string_view bytes, Names names, const Reading& reading) {
  Scanner scanner(bytes);
  File file{.header = read_header(scanner), .names = std::move(names)};
  if (file.header.integers > 0 && !reading.relax_integers) {
    throw std::runtime_error(
        fmt::format("the model has integer variables ({}), and nadir solves continuous models; "
                    "relax_integers=yes treats them as continuous",
                    file.header.integers));
  }
  fit_names(file.names.variables, file.header.variables);
  fit_names(file.names.constraints, file.header.constraints);
  add_variables(file);
  SegmentReader(scanner, file, reading).run();
  return file;
}

}  // namespace nadir::nl
