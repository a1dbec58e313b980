#include "fullspace/dissection.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace nadir {
namespace {

/// A part of at most this many rows is not cut.
constexpr int kSmallestPart = 16;
/// As in AMD, a row is dense if it has more than this many entries for each sqrt(order).
constexpr double kDenseRow = 10;

Pattern both_directions(const Pattern& edges) {
  Pattern graph{std::vector<int>(edges.start.size()), std::vector<int>(2 * edges.rows.size())};
  for (int j = 0; j < edges.size(); ++j) {
    graph.start[j] += static_cast<int>(edges[j].size());
    for (const int i : edges[j]) ++graph.start[i];
  }
  std::partial_sum(graph.start.begin(), graph.start.end(), graph.start.begin());
  for (int j = 0; j < edges.size(); ++j) {
    for (const int i : edges[j]) {
      graph.rows[--graph.start[i]] = j;
      graph.rows[--graph.start[j]] = i;
    }
  }
  return graph;
}

/// A part is a range of the order. The rows of cuts separate it from every other part.
class Dissection {
 public:
  Dissection(const Pattern& edges, std::span<const int> position)
      : graph_(both_directions(edges)), position_(position), level_(edges.size(), kUnseen) {}

  std::vector<int> run() {
    std::vector<int> order = invert(position_);
    const double dense = kDenseRow * std::sqrt(graph_.size());
    const auto last = std::ranges::stable_partition(
        order, [&](int row) { return static_cast<double>(graph_[row].size()) <= dense; });
    for (const int row : last) level_[row] = kPlaced;
    queue_.reserve(order.size());
    add_components({order.begin(), last.begin()});
    while (!parts_.empty()) {
      const std::span<int> part = parts_.back();
      parts_.pop_back();
      cut(part);
    }
    return order;
  }

 private:
  static constexpr int kUnseen = -1;
  static constexpr int kPlaced = -2;

  // A breadth-first search. It appends the component of `root` to the queue, level by level.
  void search(int root) {
    level_[root] = 0;
    queue_.push_back(root);
    for (std::size_t next = queue_.size() - 1; next < queue_.size(); ++next) {
      const int row = queue_[next];
      for (const int neighbour : graph_[row]) {
        if (level_[neighbour] != kUnseen) continue;
        level_[neighbour] = level_[row] + 1;
        queue_.push_back(neighbour);
      }
    }
  }

  // Each component becomes a part, whose last row is as far as can be from its first.
  void add_components(std::span<int> rows) {
    queue_.clear();
    for (const int row : rows) {
      if (level_[row] != kUnseen) continue;
      const std::size_t first = queue_.size();
      search(row);
      parts_.push_back(rows.subspan(first, queue_.size() - first));
    }
    std::ranges::copy(queue_, rows.begin());
  }

  // The level with the least |cut| / (|before| |after|), or 0 if no level has rows on both sides.
  [[nodiscard]] int narrowest_level() const {
    std::vector<double> widths(level_[queue_.back()] + 1);
    for (const int row : queue_) ++widths[level_[row]];
    int best = 0;
    double least = std::numeric_limits<double>::infinity();
    double before = widths[0];
    for (int level = 1; level + 1 < std::ssize(widths); before += widths[level++]) {
      const double after = static_cast<double>(queue_.size()) - before - widths[level];
      if (const double ratio = widths[level] / (before * after); ratio < least) {
        least = ratio;
        best = level;
      }
    }
    return best;
  }

  void place(std::span<int> rows) {
    for (const int row : rows) level_[row] = kPlaced;
    std::ranges::sort(rows, {}, [&](int row) { return position_[row]; });
  }

  // Cuts along a level of the search from a far end. Its rows that touch the next level suffice.
  void cut(std::span<int> part) {
    if (std::ssize(part) <= kSmallestPart) return place(part);
    for (const int row : part) level_[row] = kUnseen;
    queue_.clear();
    search(part.back());
    const int level = narrowest_level();
    if (level == 0) return place(part);
    std::ranges::copy(queue_, part.begin());
    const auto is_beyond = [&](int row) { return level_[row] == level + 1; };
    const auto separator = std::ranges::partition(part, [&](int row) {
      return level_[row] != level || std::ranges::none_of(graph_[row], is_beyond);
    });
    place(separator);
    const std::span<int> sides = part.first(part.size() - separator.size());
    for (const int row : sides) level_[row] = kUnseen;
    add_components(sides);
  }

  Pattern graph_;
  std::span<const int> position_;
  std::vector<int> level_;  // of each row in the last search that met it
  std::vector<int> queue_;
  std::vector<std::span<int>> parts_;  // still to be cut
};

}  // namespace

std::vector<int> dissect(const Pattern& edges, std::span<const int> position) {
  return Dissection(edges, position).run();
}

}  // namespace nadir
