// The places of the nonzeros of a sparse matrix.
#pragma once

#include <cstddef>
#include <nadir/problem.hpp>
#include <span>
#include <vector>

#include "model/tape/buffer.hpp"

namespace nadir::expressions {

/// Row by row, and within a row by column.
class Pattern {
 public:
  explicit Pattern(int columns = 0) : positions_(columns, -1) {}

  /// Adds a column to the open row, unless that has it already.
  void insert(int column) {
    if (positions_[column] >= starts_.back()) return;
    positions_[column] = static_cast<int>(columns_.size());
    columns_.push_back(column);
  }
  void end_row();
  /// The place, among all nonzeros, of a column of the row that ended last.
  [[nodiscard]] int position(int column) const { return positions_[column]; }

  [[nodiscard]] std::size_t size() const { return columns_.size(); }
  [[nodiscard]] std::vector<Entry> entries() const;

 private:
  std::vector<int> starts_{0};
  Buffer<int> columns_;
  std::vector<int> positions_;
};

/// The pattern of a square matrix with these entries, in any order and with repeats. `positions`
/// receives the place of each among the nonzeros.
Pattern merge_entries(std::span<const Entry> entries, int order, std::vector<int>& positions);

}  // namespace nadir::expressions
