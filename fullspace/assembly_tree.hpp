// The plan of a multifrontal factorisation: which columns are eliminated together, and in what
// order.
#pragma once

#include "fullspace/pattern.hpp"

namespace nadir {

inline constexpr int kNoParent = -1;

/// A node is a run of columns that are eliminated in one dense matrix, its front. The nodes are in
/// postorder: those of a subtree are consecutive, and its root is the last.
struct AssemblyTree {
  std::vector<int> first_column{0};  ///< Of each node, and then the order of the matrix.
  std::vector<int> parent;

  [[nodiscard]] int size() const { return static_cast<int>(parent.size()); }
  [[nodiscard]] int columns(int node) const { return first_column[node + 1] - first_column[node]; }
};

/// The elimination tree, in which the parent of a column is the first row below its diagonal in L.
struct EliminationTree {
  std::vector<int> parent;
  std::vector<int> below;  ///< The number of entries below the diagonal in each column of L.
};

EliminationTree find_elimination_tree(const Pattern& upper);

/// Groups the columns into nodes, and changes `position` to an order with the same fill in which
/// the columns of each node are consecutive.
AssemblyTree plan_fronts(const Pattern& edges, std::vector<int>& position);

/// For each node, the rows of its front that follow its own columns, ascending.
Pattern find_borders(const AssemblyTree& tree, const Pattern& lower);

}  // namespace nadir
