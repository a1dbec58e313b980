// An equivalent problem, in which added variables and rows take the place of kinks and long sums.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "model/tape/tape.hpp"

namespace nadir::expressions {

/// An added variable or row.
struct Addition {
  double lower = -infinity;
  double upper = infinity;
  const char* what = "";  ///< The kind of node that it stands for, such as "abs".
  int function = 0;       ///< The user's function that holds that node.
  /// Of a variable: the place of the formula that gives its value from the variables before it.
  int definition = kNoNode;
  int start = kNoNode;  ///< Of a norm's variable: such a formula for a cold start.
};

struct Rewrite {
  std::unique_ptr<Tape> tape = std::make_unique<Tape>();
  Formulas formulas;  ///< The user's variables and rows come first.
  std::vector<Addition> variables;
  std::vector<Addition> rows;
};

/// The nodes to replace are given by their places, in order.
Rewrite rewrite(const Formulas& formulas, std::span<const int> kinks, std::span<const int> sums);

}  // namespace nadir::expressions
