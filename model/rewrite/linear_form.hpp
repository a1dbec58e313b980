// A formula as a sum of multiples.
#pragma once

#include <vector>

#include "model/tape/interpreter.hpp"

namespace nadir::expressions {

/// constant + sum(coefficient * node), where no node is itself a sum, a multiple or a constant.
struct LinearForm {
  struct Term {
    int place;
    double coefficient;
  };

  /// `constants` gives the coefficients, which may be formulas in the parameters.
  LinearForm(const Tape& tape, int root, Interpreter& constants);

  std::vector<Term> terms;  ///< By falling place, each place once, and none with the coefficient 0.
  double constant = 0;
};

}  // namespace nadir::expressions
