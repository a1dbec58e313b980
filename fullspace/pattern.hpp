// The pattern of a sparse symmetric matrix, and its permutations.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace nadir {

/// A list of rows for each column, in any order.
struct Pattern {
  std::vector<int> start{0};  ///< Of each column in `rows`, and then their end.
  std::vector<int> rows;

  [[nodiscard]] int size() const { return static_cast<int>(start.size()) - 1; }
  [[nodiscard]] std::span<const int> operator[](int column) const {
    return {rows.data() + start[column], rows.data() + start[column + 1]};
  }
  /// Ends the column whose rows have just been appended.
  void close_column() { start.push_back(static_cast<int>(rows.size())); }
};

enum class Triangle : std::uint8_t { lower, upper };

/// `edges` has each entry off the diagonal once, on either side of it. Moves row and column i to
/// position[i], and returns one strict triangle. `slots` gets the new place of each entry.
Pattern permute(const Pattern& edges, std::span<const int> position, Triangle triangle,
                std::vector<int>* slots = nullptr);

/// Turns the row at each position into the position of each row, and back.
std::vector<int> invert(std::span<const int> permutation);

}  // namespace nadir
