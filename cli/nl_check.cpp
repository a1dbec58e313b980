#include "cli/nl_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <climits>
#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <utility>

#include "cli/nl_reader.hpp"

namespace nadir::cli {
namespace {

/// The operands of each operator, by its code: a digit, n for a counted list, p for a
/// piecewise-linear term, and a dot for one that is refused. Those are unused, belong to constraint
/// programming, or are div, precision, round and trunc, on which the library's reader crashes.
constexpr std::string_view kOperands =
    "2222222....nn1111...22222...222...13.11111111111211111n.........p";
constexpr int kPlus = 0, kMinus = 1, kTimes = 2, kDivide = 3, kPower = 5, kNegate = 16, kSum = 54;

/// Degrees of polynomials are counted up to this one, which stands for every other function.
constexpr int kGeneral = 3;
constexpr std::int8_t kMissing = -1;

class NlChecker {
 public:
  NlChecker(std::string_view bytes, std::string* plain_copy) : reader_(bytes, plain_copy) {}

  NlFacts run() {
    header();
    while (!reader_.at_end()) segment();
    check_complete();
    facts_.plain = reader_.plain();
    return facts_;
  }

 private:
  int count(std::string_view what, long most = kLargestCount) {
    return reader_.integer(what, 0, most + 1);
  }
  /// A count of things that each take a byte at least, so that no allocation outgrows the file.
  int size(std::string_view what) {
    const int value = count(what);
    if (static_cast<std::size_t>(value) > reader_.bytes_left()) {
      reader_.fail(
          fmt::format("{} is {}, more than the file holds: it is cut off or damaged", what, value));
    }
    return value;
  }
  int optional_count(std::string_view what) { return reader_.has_field() ? count(what) : 0; }
  int index(std::string_view what, std::size_t end) {
    return reader_.integer(what, 0, static_cast<long>(end));
  }
  void number() {
    if (std::isnan(reader_.real())) reader_.fail("a number is NaN");
  }

  bool first_line() {
    if (reader_.at_end()) throw std::runtime_error("the file is empty");
    const char format = reader_.key();
    if (format != 'g' && format != 'b') reader_.fail("an .nl file starts with g or b");
    constexpr int kMostOptions = 9;
    facts_.ampl_options.resize(reader_.has_field() ? count("the count of options", kMostOptions)
                                                   : 0);
    for (int& option : facts_.ampl_options) option = reader_.integer("an option", INT_MIN, INT_MAX);
    while (reader_.has_field()) facts_.bound_tolerance = reader_.real();
    reader_.end_line();
    return format == 'b';
  }

  void function_counts() {
    facts_.variables = size("the number of variables");
    if (facts_.variables == 0) reader_.fail("the model has no variables");
    facts_.constraints = size("the number of constraints");
    facts_.objectives = size("the number of objectives");
    optional_count("the number of ranges");
    optional_count("the number of equalities");
    if (optional_count("the number of logical constraints") > 0) {
      reader_.fail("the model has logical constraints, which nadir does not solve");
    }
    reader_.end_line();
    nonlinear_constraints_ = count("the number of nonlinear constraints", facts_.constraints);
    nonlinear_objectives_ = count("the number of nonlinear objectives", facts_.objectives);
    while (reader_.has_field()) {
      if (count("the number of complementarities") > 0) refuse_complementarity();
    }
    reader_.end_line();
    nonlinear_constraints_ += count("the number of network constraints", facts_.constraints);
    count("the number of network constraints", facts_.constraints);
    reader_.end_line();
  }

  void header() {
    const bool binary = first_line();
    function_counts();
    do {
      nonlinear_variables_ = std::max(nonlinear_variables_,
                                      count("the number of nonlinear variables", facts_.variables));
    } while (reader_.has_field());
    reader_.end_line();
    count("the number of network variables", facts_.variables);
    imported_.resize(size("the number of imported functions"));
    // 1 is little-endian IEEE arithmetic, 2 big-endian, and 0 unstated.
    const int arithmetic = reader_.has_field() ? count("the kind of arithmetic", 2) : 0;
    facts_.takes_suffixes = optional_count("the field of flags") % 2 == 1;
    reader_.end_line();
    constexpr int kKindsOfInteger = 5, kKindsOfDefinition = 5;
    for (int kind = 0; kind < kKindsOfInteger; ++kind) {
      facts_.integers += count("the number of integer variables", facts_.variables);
    }
    reader_.end_line();
    jacobian_left_ = size("the number of nonzeros in the Jacobian");
    gradient_left_ = size("the number of nonzeros in the gradients");
    reader_.end_line();
    count("the length of names");
    count("the length of names");
    reader_.end_line();
    for (int kind = 0; kind < kKindsOfDefinition; ++kind) {
      defined_.resize(defined_.size() + size("the number of defined variables"), kMissing);
    }
    const int foreign = std::endian::native == std::endian::little ? 2 : 1;
    binary ? reader_.switch_to_binary(arithmetic == foreign) : reader_.end_line();
    constraints_.resize(facts_.constraints, kMissing);
    objectives_.resize(facts_.objectives, kMissing);
    has_terms_.resize(constraints_.size() + objectives_.size());
    column_left_.resize(facts_.variables);
    last_row_.resize(facts_.variables, -1);
  }

  [[noreturn]] void refuse_complementarity() const {
    reader_.fail("the model has complementarity constraints, which nadir does not solve");
  }

  /// The degree of a variable, or of a defined variable.
  int reference(bool nonlinear) {
    const int variable = index("a variable's index", facts_.variables + defined_.size());
    if (variable >= facts_.variables) {
      const auto degree = defined_[variable - facts_.variables];
      if (degree == kMissing) reader_.fail("a defined variable is used before its definition");
      return degree;
    }
    if (nonlinear && variable >= nonlinear_variables_) {
      reader_.fail("an expression uses a variable that the header declares linear");
    }
    return 1;
  }

  // These three return the degree.
  int expression(int depth) {
    if (depth > kDeepestNesting) {
      reader_.fail(fmt::format("an expression is nested more than {} deep", kDeepestNesting));
    }
    const char key = reader_.key();
    int degree = 0;
    last_constant_ = NAN;
    if (key == 'o') return operation(depth);
    if (key == 'f') return call(depth);
    if (key == 'v') {
      degree = reference(true);
    } else if (key == 'n' || key == 's' || key == 'l') {
      last_constant_ = reader_.constant(key);
    } else if (key == 'h' && in_call_) {
      reader_.skip_string();
    } else {
      reader_.fail("expected an operator, a variable or a number");
    }
    reader_.end_line();
    return degree;
  }

  int call(int depth) {
    if (!imported_[index("a function's index", imported_.size())]) {
      reader_.fail("an imported function is used before its declaration");
    }
    const int arguments = size("the number of arguments");
    reader_.end_line();
    const bool outer = std::exchange(in_call_, true);
    for (int i = 0; i < arguments; ++i) expression(depth + 1);
    in_call_ = outer;
    last_constant_ = NAN;
    return kGeneral;
  }

  int operation(int depth) {
    const auto code = static_cast<std::size_t>(count("an operator's code"));
    const char kind = code < kOperands.size() ? kOperands[code] : '.';
    if (kind == '.') reader_.fail(fmt::format("operator {} is unknown or not smooth", code));
    reader_.end_line();
    int operands = kind - '0';
    if (kind == 'n' || kind == 'p') {
      // The library reads a sum's first three terms, and a term's first two slopes, unasked.
      const int fewest = code == kSum ? 3 : 1 + static_cast<int>(kind == 'p');
      operands = reader_.integer("the number of operands", fewest, kLargestCount);
      if (kind == 'p') operands *= 2;  // Slopes, the points between them, and the variable.
      reader_.end_line();
    }
    const int first = expression(depth + 1);
    int rest = 0;
    for (int i = 1; i < operands; ++i) rest = std::max(rest, expression(depth + 1));
    const double exponent = std::exchange(last_constant_, NAN);
    const bool linear = code == kPlus || code == kMinus || code == kNegate || code == kSum;
    if (linear || (code == kDivide && rest == 0)) return std::max(first, rest);
    if (code == kTimes) return std::min(first + rest, kGeneral);
    if (code == kPower && exponent == 2) return std::min(2 * first, kGeneral);
    return first + rest == 0 ? 0 : kGeneral;
  }

  void define(std::int8_t& slot, int linear_degree = 0) {
    if (slot != kMissing) reader_.fail("a segment is repeated");
    slot = static_cast<std::int8_t>(std::max(linear_degree, expression(0)));
  }

  void function(std::vector<std::int8_t>& degrees, int nonlinear, bool has_sense) {
    const int which = index("a function's index", degrees.size());
    if (has_sense) count("the sense of an objective", 1);
    reader_.end_line();
    define(degrees[which]);
    if (which >= nonlinear && degrees[which] > 1) {
      reader_.fail("the header declares this nonlinear function linear");
    }
  }

  void defined_variable() {
    const long end = facts_.variables + static_cast<long>(defined_.size());
    const int which = reader_.integer("a defined variable's index", facts_.variables, end);
    const int terms = size("the number of terms");
    count("the place of use", facts_.constraints + facts_.objectives + 1);
    reader_.end_line();
    int degree = 0;
    for (int i = 0; i < terms; ++i) {
      degree = std::max(degree, reference(false));
      number();
      reader_.end_line();
    }
    define(defined_[which - facts_.variables], degree);
  }

  void bounds(int lines, bool& seen) {
    if (std::exchange(seen, true)) reader_.fail("a segment is repeated");
    reader_.end_line();
    constexpr std::array kNumbers{2, 1, 1, 0, 1};  // Range, upper, lower, free, equal.
    for (int i = 0; i < lines; ++i) {
      const auto kind = static_cast<std::size_t>(reader_.key() - '0');
      if (kind == kNumbers.size()) refuse_complementarity();
      if (kind > kNumbers.size()) reader_.fail("expected a kind of bound, 0 to 4");
      for (int k = 0; k < kNumbers[kind]; ++k) reader_.real();
      reader_.end_line();
    }
  }

  void values(int lines, int end, bool whole = false) {
    reader_.end_line();
    for (int i = 0; i < lines; ++i) {
      index("an index", end);
      whole ? reader_.integer("a suffix", INT_MIN, INT_MAX + 1L) : reader_.real();
      reader_.end_line();
    }
  }

  void suffix() {
    constexpr int kRealBit = 4;
    const int kind = count("the kind of suffix", 2 * kRealBit - 1);
    const int end =
        std::array{facts_.variables, facts_.constraints, facts_.objectives, 1}[kind % kRealBit];
    const int lines = reader_.integer("the number of values", 1, end + 1L);
    reader_.skip_name();
    values(lines, end, kind < kRealBit);
  }

  /// The running totals of the Jacobian's columns, all but the last.
  void column_totals() {
    if (std::exchange(has_columns_, true)) reader_.fail("a segment is repeated");
    reader_.integer("the number of columns", facts_.variables - 1, facts_.variables);
    reader_.end_line();
    int total = 0;
    for (int j = 0; j + 1 < facts_.variables; ++j) {
      column_left_[j] = reader_.integer("a column's end", total, jacobian_left_ + 1L) - total;
      total += column_left_[j];
      reader_.end_line();
    }
    column_left_.back() = jacobian_left_ - total;
  }

  void linear_terms(bool of_constraint) {
    const int row = of_constraint
                        ? index("a constraint's index", constraints_.size())
                        : facts_.constraints + index("an objective's index", objectives_.size());
    if (has_terms_[row]) reader_.fail("a segment is repeated");
    has_terms_[row] = true;
    if (of_constraint && !has_columns_) reader_.fail("the k segment must precede the J segments");
    const int terms = reader_.integer("the number of terms", 1, facts_.variables + 1L);
    int& left = of_constraint ? jacobian_left_ : gradient_left_;
    left -= terms;
    if (left < 0) reader_.fail("there are more nonzeros than the header declares");
    reader_.end_line();
    for (int i = 0; i < terms; ++i) {
      const int column = index("a variable's index", facts_.variables);
      if (std::exchange(last_row_[column], row) == row) reader_.fail("a variable is repeated");
      if (of_constraint && --column_left_[column] < 0) {
        reader_.fail("a column has more nonzeros than the k segment declares");
      }
      number();
      reader_.end_line();
    }
  }

  void imported_function() {
    imported_[index("a function's index", imported_.size())] = true;
    count("the kind of function", 1);
    reader_.integer("the number of arguments", -kLargestCount, kLargestCount);
    reader_.skip_name();
    reader_.end_line();
  }

  void segment() {
    switch (reader_.key()) {
      // clang-format off
      case 'C': return function(constraints_, nonlinear_constraints_, false);
      case 'O': return function(objectives_, nonlinear_objectives_, true);
      case 'V': return defined_variable();
      case 'F': return imported_function();
      case 'S': return suffix();
      case 'b': return bounds(facts_.variables, has_bounds_);
      case 'r': return bounds(facts_.constraints, has_ranges_);
      case 'x': return values(count("the number of values", facts_.variables), facts_.variables);
      case 'd': return values(count("the number of values", facts_.constraints), facts_.constraints);
      case 'k': return column_totals();
      case 'J': return linear_terms(true);
      case 'G': return linear_terms(false);
      default: reader_.fail("expected the start of a segment");
        // clang-format on
    }
  }

  void check_complete() {
    const auto require = [this](bool present, std::string_view what) {
      if (!present) reader_.fail(fmt::format("the file is cut off: it lacks {}", what));
    };
    require(std::ranges::count(defined_, kMissing) == 0, "a defined variable");
    require(std::ranges::count(constraints_, kMissing) == 0, "a constraint");
    require(std::ranges::count(objectives_, kMissing) == 0, "an objective");
    require(has_bounds_, "the bounds of the variables");
    require(has_ranges_ || constraints_.empty(), "the bounds of the constraints");
    require(jacobian_left_ == 0, "a part of the Jacobian");
    require(gradient_left_ == 0, "a part of the gradient");
    facts_.quadratic_objective = objectives_.empty() || objectives_.front() < kGeneral;
    facts_.linear_constraints = constraints_.empty() || std::ranges::max(constraints_) <= 1;
  }

  NlReader reader_;
  NlFacts facts_;
  int nonlinear_constraints_ = 0, nonlinear_objectives_ = 0, nonlinear_variables_ = 0;
  int jacobian_left_ = 0, gradient_left_ = 0;
  bool has_bounds_ = false, has_ranges_ = false, has_columns_ = false, in_call_ = false;
  double last_constant_ = 0;  ///< The expression just read, or NaN if it was no plain number.
  std::vector<std::int8_t> defined_, constraints_, objectives_;  ///< Degrees.
  std::vector<bool> imported_, has_terms_;
  std::vector<int> column_left_, last_row_;
};

}  // namespace

NlFacts check_nl(std::string_view bytes, std::string* plain_copy) {
  return NlChecker(bytes, plain_copy).run();
}

}  // namespace nadir::cli
