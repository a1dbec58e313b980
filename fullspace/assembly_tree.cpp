#include "fullspace/assembly_tree.hpp"

#include <algorithm>
#include <numeric>

namespace nadir {
namespace {

// A front costs as much time as this many zeros in L, and this many more for each entry that it
// passes to its parent.
constexpr double kZerosPerFront = 32;
constexpr double kZerosPerPassedEntry = 0.1;

/// Columns that share a front.
struct Group {
  int columns;
  int border;    // the rows of the front beyond those columns
  double zeros;  // that the front stores, though L has no entry there
};

// Puts `part` into `whole`, whose border then has this many rows, unless the zeros would cost more
// than a front for `part` does.
bool amalgamate(const Group& part, Group& whole, int border) {
  const double added = 1.0 * part.columns * (whole.columns + border - part.border) +
                       1.0 * whole.columns * (border - whole.border);
  const double zeros = part.zeros + whole.zeros + added;
  if (added > 0 && zeros > kZerosPerFront + kZerosPerPassedEntry * part.border * part.border / 2)
    return false;
  whole = {part.columns + whole.columns, border, zeros};
  return true;
}

// Relaxed amalgamation (Ashcraft and Grimes, 1989). A group joins its parent or, failing that, its
// last sibling. Returns the column that stands for the group of each column.
std::vector<int> find_leaders(const EliminationTree& tree) {
  const auto size = static_cast<int>(tree.parent.size());
  std::vector<Group> groups(size);
  for (int j = 0; j < size; ++j) groups[j] = {1, tree.below[j], 0};
  std::vector<int> leader(size);
  std::iota(leader.begin(), leader.end(), 0);
  std::vector<int> last_child(size, kNoParent);
  for (int j = 0; j < size; ++j) {
    const int parent = tree.parent[j];
    if (parent == kNoParent) continue;
    if (amalgamate(groups[j], groups[parent], tree.below[parent])) {
      leader[j] = parent;
      continue;
    }
    // The borders of two siblings both lie within their parent's column, and both hold its top.
    if (const int sibling = last_child[parent]; sibling != kNoParent) {
      const int border =
          std::min(tree.below[parent] + 1, groups[sibling].border + groups[j].border - 1);
      if (amalgamate(groups[sibling], groups[j], border)) leader[sibling] = j;
    }
    last_child[parent] = j;
  }
  for (int j = size - 1; j >= 0; --j) leader[j] = leader[leader[j]];
  return leader;
}

}  // namespace

// Row k of L holds the columns on the paths from the entries of the matrix's row k up to k (Liu,
// 1990).
EliminationTree find_elimination_tree(const Pattern& upper) {
  EliminationTree tree{std::vector<int>(upper.size(), kNoParent), std::vector<int>(upper.size())};
  std::vector<int> last_row(upper.size());
  for (int k = 0; k < upper.size(); ++k) {
    last_row[k] = k;
    for (const int start : upper[k]) {
      for (int j = start; last_row[j] != k; j = tree.parent[j]) {
        if (tree.parent[j] == kNoParent) tree.parent[j] = k;
        last_row[j] = k;
        ++tree.below[j];
      }
    }
  }
  return tree;
}

AssemblyTree plan_fronts(const Pattern& edges, std::vector<int>& position) {
  const int size = edges.size();
  const EliminationTree columns = find_elimination_tree(permute(edges, position, Triangle::upper));
  const std::vector<int> leader = find_leaders(columns);
  const auto parent_of = [&](int j) {  // `size` stands for a root above all trees
    return columns.parent[j] == kNoParent ? size : leader[columns.parent[j]];
  };

  // The postorder: count the nodes of each subtree, then deal out their numbers from the top.
  std::vector<int> count(size + 1);
  for (int j = 0; j < size; ++j)
    if (leader[j] == j) count[parent_of(j)] += ++count[j];
  AssemblyTree tree{std::vector<int>(count[size] + 1), std::vector<int>(count[size])};
  std::vector<int> node(size + 1, kNoParent);
  std::vector<int>& unused_end = count;
  for (int j = size - 1; j >= 0; --j) {
    if (leader[j] != j) continue;
    node[j] = unused_end[parent_of(j)] - 1;
    unused_end[parent_of(j)] -= count[j];
    unused_end[j] = node[j];
    tree.parent[node[j]] = node[parent_of(j)];
  }

  for (int j = 0; j < size; ++j) ++tree.first_column[node[leader[j]]];
  std::partial_sum(tree.first_column.begin(), tree.first_column.end(), tree.first_column.begin());
  std::vector<int> moved(size);
  for (int j = size - 1; j >= 0; --j) moved[j] = --tree.first_column[node[leader[j]]];
  for (int& place : position) place = moved[place];
  return tree;
}

Pattern find_borders(const AssemblyTree& tree, const Pattern& lower) {
  Pattern borders;
  borders.start.reserve(tree.size() + 1);
  std::vector<int> last_node(lower.size(), kNoParent);
  std::vector<int> waiting;  // nodes whose parent is still to come
  for (int node = 0; node < tree.size(); ++node) {
    const int end = tree.first_column[node + 1];
    const auto include = [&](int row) {
      if (row < end || last_node[row] == node) return;
      last_node[row] = node;
      borders.rows.push_back(row);
    };
    for (; !waiting.empty() && tree.parent[waiting.back()] == node; waiting.pop_back())
      for (int k = borders.start[waiting.back()]; k < borders.start[waiting.back() + 1]; ++k)
        include(borders.rows[k]);
    for (int j = tree.first_column[node]; j < end; ++j)
      for (const int row : lower[j]) include(row);
    std::sort(borders.rows.begin() + borders.start.back(), borders.rows.end());
    borders.close_column();
    waiting.push_back(node);
  }
  return borders;
}

}  // namespace nadir
