#include "fullspace/pattern.hpp"

#include <algorithm>
#include <numeric>

namespace nadir {

Pattern permute(const Pattern& edges, std::span<const int> position, Triangle triangle,
                std::vector<int>* slots) {
  const auto column_of = [&](int i, int j) {
    return triangle == Triangle::lower ? std::min(i, j) : std::max(i, j);
  };
  Pattern result{std::vector<int>(edges.start.size()), std::vector<int>(edges.rows.size())};
  for (int j = 0; j < edges.size(); ++j)
    for (const int i : edges[j]) ++result.start[column_of(position[i], position[j])];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());

  if (slots != nullptr) slots->resize(edges.rows.size());
  for (int j = edges.size() - 1; j >= 0; --j) {
    for (int k = edges.start[j + 1] - 1; k >= edges.start[j]; --k) {
      const int row = position[edges.rows[k]];
      const int column = column_of(row, position[j]);
      const int slot = --result.start[column];
      result.rows[slot] = column == row ? position[j] : row;
      if (slots != nullptr) (*slots)[k] = slot;
    }
  }
  return result;
}

std::vector<int> invert(std::span<const int> permutation) {
  std::vector<int> inverse(permutation.size());
  for (int k = 0; k < std::ssize(permutation); ++k) inverse[permutation[k]] = k;
  return inverse;
}

}  // namespace nadir
