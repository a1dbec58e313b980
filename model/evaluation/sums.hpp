// Sparse matrices, held row by row.
#pragma once

#include <cstddef>
#include <nadir/problem.hpp>
#include <span>
#include <vector>

#include "model/tape/buffer.hpp"

namespace nadir::expressions {

/// The places of the nonzeros.
struct Pattern {
  void end_row() { starts.push_back(static_cast<int>(columns.size())); }
  [[nodiscard]] int rows() const { return static_cast<int>(starts.size()) - 1; }
  [[nodiscard]] std::size_t size() const { return columns.size(); }
  [[nodiscard]] std::vector<Entry> entries() const;

  std::vector<int> starts{0};
  Buffer<int> columns;
};

/// Each row stands for sum(coefficient * numbers[column]).
struct Sums : Pattern {
  void add(int column, double coefficient) {
    columns.push_back(column);
    coefficients.push_back(coefficient);
  }
  [[nodiscard]] double value(int row, const double* numbers) const {
    double total = 0;
    for (int k = starts[row]; k < starts[row + 1]; ++k)
      total += coefficients[k] * numbers[columns[k]];
    return total;
  }
  /// The transpose of `value`: adds weight * coefficient to each of the row's numbers.
  void spread(int row, double weight, double* numbers) const {
    for (int k = starts[row]; k < starts[row + 1]; ++k)
      numbers[columns[k]] += weight * coefficients[k];
  }

  Buffer<double> coefficients;
};

/// Writes rows whose columns are in order and distinct.
class RowWriter {
 public:
  RowWriter(Pattern& pattern, int columns) : pattern_(pattern), positions_(columns, -1) {}

  /// Adds a column to the open row, unless that has it already.
  void insert(int column) {
    if (positions_[column] >= pattern_.starts.back()) return;
    positions_[column] = static_cast<int>(pattern_.size());
    pattern_.columns.push_back(column);
  }
  void end_row();
  /// The place, among all nonzeros, of a column of the row that ended last.
  [[nodiscard]] int position(int column) const { return positions_[column]; }

 private:
  Pattern& pattern_;
  std::vector<int> positions_;
};

/// The pattern of a square matrix with these entries, in any order and with repeats. `positions`
/// receives the place of each among the nonzeros.
Pattern merge_entries(std::span<const Entry> entries, int order, std::vector<int>& positions);

}  // namespace nadir::expressions
