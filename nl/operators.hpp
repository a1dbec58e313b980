// The operators of an .nl file, and what each stands for in a Model.
#pragma once

#include <nadir/model.hpp>
#include <span>

#include "model/tape/simplifier.hpp"

namespace nadir::nl {

using expressions::Operand;
using expressions::Simplifier;

/// An operator has `write` or `compose`, unless it is refused or the piecewise-linear term.
struct Operator {
  /// In place of the number of operands, where that number follows in the file. `write` joins such
  /// operands two at a time.
  static constexpr int kList = -1;

  int operands = 0;
  /// For arithmetic, which makes up nearly all of a file, and so goes straight to the tape. A
  /// function of one operand gets it as both `a` and `b`.
  Operand (*write)(Simplifier&, Operand a, Operand b) = nullptr;
  /// For comparisons and logic. A condition is passed as its truth, 1 or 0.
  Expression (*compose)(std::span<const Expression>) = nullptr;
  int conditions = 0;  ///< So many of the leading operands are conditions.
  bool gives_condition = false;
};

/// Its count of slopes follows, then slopes and breakpoints in turn, and then its one operand.
inline constexpr int kPiecewiseLinear = 64;

/// Takes any code from 0 up. Null for an operator that nadir refuses.
[[nodiscard]] const Operator* operator_of(int code);

}  // namespace nadir::nl
