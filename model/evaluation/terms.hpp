// Splits functions into their linear parts and their nonlinear elements.
#pragma once

#include <span>
#include <vector>

#include "model/evaluation/sums.hpp"
#include "model/tape/buffer.hpp"
#include "model/tape/tape.hpp"

namespace nadir::expressions {

/// A term of a function that is a number or a formula in the parameters.
struct ConstantTerm {
  int function;
  int place;
  double coefficient;
};

/// Each function is its row of `linear`, plus its row of `nonlinear`, plus its constant terms.
struct Terms {
  Sums linear;  ///< With a column for each variable, which a row may repeat.
  /// With a column for each element. A row for each residual follows those of the functions.
  Sums nonlinear;
  Buffer<ConstantTerm> constants;

  std::vector<int> elements;  ///< The places of the nonlinear terms, and of shared sums.
  int differentiated = 0;     ///< The elements from this one on serve only as residuals.
  /// Elements that share a costly part form a cluster, so that the part is computed once. For each
  /// element, this is the first element of its cluster.
  std::vector<int> leaders;
};

/// `residuals` are further nonlinear formulas on the tape, which need no gradients.
Terms split_into_terms(const Formulas& formulas, std::span<const int> residuals);

}  // namespace nadir::expressions
