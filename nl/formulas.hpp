// The formulas of an .nl file, which are written with each operator before its operands.
#pragma once

#include <cstdint>
#include <nadir/model.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "nl/header.hpp"
#include "nl/imports.hpp"
#include "nl/scanner.hpp"

namespace nadir::nl {

/// The most operators that may enclose an operand.
inline constexpr int kDeepestNesting = 50'000;

/// How a formula depends on the variables. It is checked against what the header declares.
enum class Degree : std::uint8_t { constant, linear, nonlinear };

struct Formula {
  Expression value{};
  Degree degree = Degree::constant;
};

/// Reads formulas, and the two kinds of segment that they refer to. The operators that wait for
/// their operands are kept on a stack of its own, so a deep formula needs no recursion.
class FormulaReader {
 public:
  /// `libraries` is as in Reading.
  FormulaReader(Scanner& scanner, const Header& header, std::span<const Variable> variables,
                std::string libraries);

  [[nodiscard]] Formula read();
  /// The rest of a V segment. Each use of a defined variable shares its one formula.
  void define_variable();
  /// The rest of an F segment.
  void declare_function();
  [[nodiscard]] bool all_defined() const;

 private:
  struct Operand {
    /// A string can only be an argument of an imported function.
    std::variant<Expression, Condition, std::string_view> content;
    Degree degree = Degree::constant;
  };

  /// An operator or a call that has not got all of its operands yet.
  struct Pending {
    int code = 0;
    int missing = 0;
    int first_operand = 0;
    int function = 0;
  };

  void open_operator();
  void open_call();
  void open(int code, int operands, int function = 0);
  void read_table();
  [[nodiscard]] Operand leaf(char key);
  [[nodiscard]] Formula reference(int plain_variables);
  void hand_over();
  void apply(const Pending& pending);

  [[nodiscard]] Operand outcome(const Pending& pending, std::span<Operand> operands);
  [[nodiscard]] Expression call(int function, std::span<Operand> operands);
  [[nodiscard]] static const Expression& number(Operand& operand);
  [[nodiscard]] static Condition condition(const Operand& operand);

  Scanner& scanner_;
  const Header& header_;
  std::span<const Variable> variables_;
  std::vector<std::optional<Formula>> definitions_;
  Imports imports_;
  std::vector<Pending> pending_;
  std::vector<Operand> operands_;
  std::vector<std::vector<double>> tables_;  ///< Those of the pending piecewise-linear terms.
};

}  // namespace nadir::nl
