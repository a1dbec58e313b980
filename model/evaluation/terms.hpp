// Splits functions into their linear parts and their nonlinear elements.
#pragma once

#include <span>
#include <vector>

#include "model/tape/buffer.hpp"
#include "model/tape/tape.hpp"

namespace nadir::expressions {

/// Rows of the form sum(coefficient * numbers[source]).
struct Sums {
  void add(int source, double coefficient) {
    sources.push_back(source);
    coefficients.push_back(coefficient);
  }
  void end_row() { starts.push_back(static_cast<int>(sources.size())); }
  [[nodiscard]] int rows() const { return static_cast<int>(starts.size()) - 1; }
  [[nodiscard]] double value(int row, const double* numbers) const {
    double total = 0;
    for (int k = starts[row]; k < starts[row + 1]; ++k)
      total += coefficients[k] * numbers[sources[k]];
    return total;
  }
  /// The transpose of `value`: adds weight * coefficient to each of the row's numbers.
  void spread(int row, double weight, double* numbers) const {
    for (int k = starts[row]; k < starts[row + 1]; ++k)
      numbers[sources[k]] += weight * coefficients[k];
  }

  std::vector<int> starts{0};
  Buffer<int> sources;
  Buffer<double> coefficients;
};

/// Each function is its row of `linear`, plus its row of `nonlinear`, plus its offset.
struct Terms {
  /// A source is the index of a variable. Those after the last variable stand for `constants`.
  Sums linear;
  /// A source is the index of an element. A row for each residual follows those of the functions.
  Sums nonlinear;
  std::vector<double> offsets;
  std::vector<int> constants;  ///< The places of formulas in the parameters.

  std::vector<int> elements;  ///< The places of the terms that are not taken apart.
  int differentiated = 0;     ///< The elements from this one on serve only as residuals.
  /// Elements that share a costly part form a cluster, so that the part is computed once. This is
  /// the first element of each one's cluster.
  std::vector<int> leaders;
};

/// `residuals` are further nonlinear formulas on the tape, which need no gradients.
Terms split_into_terms(const Formulas& formulas, std::span<const int> residuals);

}  // namespace nadir::expressions
