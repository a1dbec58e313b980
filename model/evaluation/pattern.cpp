#include "model/evaluation/pattern.hpp"

#include <algorithm>
#include <numeric>

namespace nadir::expressions {

void Pattern::end_row() {
  const int first = starts_.back();
  const auto last = static_cast<int>(columns_.size());
  starts_.push_back(last);
  if (std::is_sorted(columns_.begin() + first, columns_.end())) return;
  std::sort(columns_.begin() + first, columns_.end());
  for (int k = first; k < last; ++k) positions_[columns_[k]] = k;
}

std::vector<Entry> Pattern::entries() const {
  std::vector<Entry> entries(size());
  for (int row = 0; row + 1 < std::ssize(starts_); ++row) {
    for (int k = starts_[row]; k < starts_[row + 1]; ++k) entries[k] = {row, columns_[k]};
  }
  return entries;
}

Pattern merge_entries(std::span<const Entry> entries, int order, std::vector<int>& positions) {
  // A counting sort by row, after which `ends` holds the end of each row in `sorted`.
  std::vector<int> ends(order + 1);
  for (const Entry& entry : entries) ++ends[entry.row + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<int> sorted(entries.size());
  positions.resize(entries.size());
  for (std::size_t k = 0; k < entries.size(); ++k) {
    positions[k] = ends[entries[k].row]++;
    sorted[positions[k]] = entries[k].column;
  }

  Pattern pattern(order);
  for (int row = 0, first = 0; row < order; first = ends[row++]) {
    for (int k = first; k < ends[row]; ++k) pattern.insert(sorted[k]);
    pattern.end_row();
    for (int k = first; k < ends[row]; ++k) sorted[k] = pattern.position(sorted[k]);
  }
  for (int& position : positions) position = sorted[position];
  return pattern;
}

}  // namespace nadir::expressions
