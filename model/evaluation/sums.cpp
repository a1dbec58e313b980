#include "model/evaluation/sums.hpp"

#include <algorithm>
#include <numeric>

namespace nadir::expressions {

std::vector<Entry> Pattern::entries() const {
  std::vector<Entry> entries(size());
  for (int row = 0; row < rows(); ++row) {
    for (int k = starts[row]; k < starts[row + 1]; ++k) entries[k] = {row, columns[k]};
  }
  return entries;
}

void RowWriter::end_row() {
  Buffer<int>& columns = pattern_.columns;
  const int first = pattern_.starts.back();
  pattern_.end_row();
  if (std::is_sorted(columns.begin() + first, columns.end())) return;
  std::sort(columns.begin() + first, columns.end());
  for (int k = first; k < pattern_.starts.back(); ++k) positions_[columns[k]] = k;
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

  Pattern pattern;
  RowWriter writer(pattern, order);
  for (int row = 0, first = 0; row < order; first = ends[row++]) {
    for (int k = first; k < ends[row]; ++k) writer.insert(sorted[k]);
    writer.end_row();
    for (int k = first; k < ends[row]; ++k) sorted[k] = writer.position(sorted[k]);
  }
  for (int& position : positions) position = sorted[position];
  return pattern;
}

}  // namespace nadir::expressions
