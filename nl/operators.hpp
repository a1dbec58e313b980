// The operators of an .nl file, and what each stands for in a Model.
#pragma once

#include <cstdint>
#include <nadir/model.hpp>
#include <span>

namespace nadir::nl {

/// The codes that the reader treats apart. operators.cpp has the others.
enum Code : int {
  kPlus = 0,
  kMinus = 1,
  kTimes = 2,
  kDivide = 3,
  kNegate = 16,
  kOr = 20,
  kAnd = 21,
  kNot = 34,
  kIf = 35,
  kSum = 54,
  kPiecewiseLinear = 64,
};

enum class Kind : std::uint8_t {
  refused,
  unary,
  binary,
  list,  ///< The count of its operands follows, and `binary` joins them two at a time.
  comparison,
  connective,  ///< kOr and kAnd.
  negation,
  choice,
  table,  ///< The count of its slopes follows, then slopes and breakpoints, then its operand.
};

struct Operator {
  Kind kind = Kind::refused;
  int operands = 0;  ///< 0 for a list.
  Expression (*unary)(const Expression&) = nullptr;
  Expression (*binary)(const Expression&, const Expression&) = nullptr;
  Condition (*compare)(const Expression&, const Expression&) = nullptr;
};

/// Takes any code from 0 up.
[[nodiscard]] const Operator& operator_of(int code);

/// The broken line through the origin. `table` holds its slopes from left to right, and between
/// each two of them the point at which one gives way to the next.
[[nodiscard]] Expression piecewise_term(const Expression& x, std::span<const double> table);

}  // namespace nadir::nl
