// The formulas of an .nl file, which are written with each operator before its operands.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/tape/model_data.hpp"
#include "nl/header.hpp"
#include "nl/imports.hpp"
#include "nl/operators.hpp"
#include "nl/scanner.hpp"

namespace nadir::nl {

/// The most operators that may enclose an operand.
inline constexpr int kDeepestNesting = 50'000;

/// Reads formulas onto a model's tape, and the two kinds of segment that they refer to. Operators
/// wait for their operands on a stack, so a deep formula needs no recursion.
class FormulaReader {
 public:
  /// The model has the file's variables. `libraries` is as in Reading.
  FormulaReader(Scanner& scanner, const Header& header, expressions::ModelData& model,
                std::string libraries);

  [[nodiscard]] Operand read();
  /// The rest of a V segment. Each use of a defined variable shares its one formula.
  void define_variable();
  /// The rest of an F segment.
  void declare_function() { imports_.declare(); }
  [[nodiscard]] bool all_defined() const;

  [[nodiscard]] Operand variable(int index) const { return {model_.variables.nodes[index]}; }
  [[nodiscard]] Operand plus(Operand total, double coefficient, Operand term);
  [[nodiscard]] bool is_nonlinear(Operand formula) const;
  [[nodiscard]] Expression expression(Operand formula) const;

 private:
  enum class Kind : std::uint8_t { number, condition, string };

  /// A finished operand. A string has its content in `strings_`.
  struct Item {
    Operand value{};
    Kind kind = Kind::number;
  };

  /// An operator or a call that has not got all of its operands yet.
  struct Pending {
    const Operator* meaning = nullptr;  ///< Null for the call of an imported function.
    int function = 0;
    int missing = 0;
    int first_item = 0;
  };

  struct Table {
    std::vector<double> breakpoints;
    std::vector<double> slopes;
  };

  void open_operator();
  void open_call();
  void open(const Operator* meaning, int operands, int function = 0);
  void read_table();
  [[nodiscard]] Item leaf(char key);
  [[nodiscard]] Operand reference(int plain_variables);
  void hand_over(Item item);
  [[nodiscard]] Item compose(const Pending& pending, std::span<const Item> items);
  [[nodiscard]] Expression call(int function, std::span<const Item> items);

  Scanner& scanner_;
  const Header& header_;
  expressions::ModelData& model_;
  Simplifier tape_;
  std::vector<std::optional<Operand>> definitions_;
  Imports imports_;

  // Stacks, with the innermost operator's entries on top.
  std::vector<Pending> pending_;
  std::vector<Item> items_;
  std::vector<Table> tables_;
  std::vector<std::string_view> strings_;
};

}  // namespace nadir::nl
