#include "fullspace/branch.hpp"

#include <algorithm>
#include <cstdint>

namespace nadir {
namespace {

/// Once the bound on L has been doubled this often, a front delays nothing. So many columns with no
/// partner mean that the matrix is all but singular, and a later front would do no better.
constexpr int kMostSurplus = 40;

// By how many these delayed columns outnumber the planned rows of a node's front.
int surplus_of(const Branch::Task& task, int node, int delayed) {
  if (node == kNoParent || delayed == 0) return 0;
  const int planned = task.tree.columns(node) + static_cast<int>(task.borders[node].size());
  return std::max(0, delayed - planned);
}

// The first address from `entries` on at which lanes do not straddle two cache lines.
double* aligned_to_lanes(double* entries) {
  return entries + -reinterpret_cast<std::uintptr_t>(entries) % sizeof(Lanes) / sizeof(double);
}

}  // namespace

void Branch::clear() {
  inertia_ = {};
  factors_.clear();
  waiting_.clear();
  complements_.resize(0);
}

// Its rows are those that the children delayed, the node's own, and the border. The rows of each
// child's complement thus keep their order.
inline Front Branch::open_front(const Task& task, int node, std::span<const Complement> children) {
  int complete = task.tree.columns(node);
  for (const Complement& child : children) complete += child.delayed;
  const std::span<const int> border = task.borders[node];
  const int size = complete + static_cast<int>(border.size());
  const Front front{aligned_to_lanes(workspace_.room_for(front_room(size) + kLanes)),
                    factors_.next_rows(size), size, complete};
  int count = 0;
  const auto include = [&](int row) {
    local_[row] = count;
    front.rows[count++] = row;
  };
  for (const Complement& child : children)
    for (int k = 0; k < child.delayed; ++k)
      include(child.owner->factors_.rows().begin()[child.first_row + k]);
  for (int j = task.tree.first_column[node]; j < task.tree.first_column[node + 1]; ++j) include(j);
  for (const int row : border) include(row);

  clear_front(front);
  return front;
}

inline void Branch::add_columns(const Task& task, int node, const Front& front) const {
  const SaddleMatrix& matrix = task.matrix;
  for (int j = task.tree.first_column[node]; j < task.tree.first_column[node + 1]; ++j) {
    double* column = front.column(local_[j]);
    const RowKind kind = matrix.kinds[j];
    const double weight = kind == RowKind::equation ? 1 : task.pivoting.weight;
    const double regularised = std::min(matrix.diagonal[j], -task.pivoting.regularisation);
    column[local_[j]] = weight * (kind == RowKind::variable ? matrix.diagonal[j] : regularised);
    for (int k = matrix.lower.start[j]; k < matrix.lower.start[j + 1]; ++k) {
      const int row = matrix.lower.rows[k];
      const bool weighted = weight != 1 && matrix.kinds[row] != RowKind::equation;
      column[local_[row]] = weighted ? weight * matrix.values[k] : matrix.values[k];
    }
  }
}

inline void Branch::add_complement(const Complement& child, const Front& front) {
  const int* rows = child.owner->factors_.rows().begin() + child.first_row;
  int* local = child_local_.room_for(child.size);
  for (int k = 0; k < child.size; ++k) local[k] = local_[rows[k]];
  const double* entry = child.owner->complements_.begin() + child.first_entry;
  for (int j = 0; j < child.size; ++j) {
    double* column = front.column(local[j]);
    for (int i = j; i < child.size; ++i) column[local[i]] += *entry++;
  }
}

[[gnu::always_inline]] inline void Branch::store(const Front& front, int pivots) {
  const int size = front.size;
  double* target = complements_.room_for(triangle(size - pivots) + front.stride());
  complements_.set_end(pack_columns(front, pivots, size, 0, target));
  factors_.append(front, pivots);
}

[[gnu::always_inline]] inline void Branch::eliminate_node(const Task& task, int node) {
  auto first_child = waiting_.end();
  while (first_child != waiting_.begin() && first_child[-1].parent == node) --first_child;
  const Front front = open_front(task, node, {first_child, waiting_.end()});
  add_columns(task, node, front);
  int excess = 0;
  for (const Complement& child : std::span(first_child, waiting_.end())) {
    add_complement(child, front);
    excess += child.excess;
    if (child.owner == this) complements_.resize(std::min(complements_.size(), child.first_entry));
  }
  waiting_.erase(first_child, waiting_.end());

  const int parent = task.tree.parent[node];
  const bool has_sibling = !waiting_.empty() && waiting_.back().parent == parent;
  const int by_siblings = has_sibling ? waiting_.back().delayed_so_far : 0;
  const int surplus = std::max(surplus_of(task, node, front.complete - task.tree.columns(node)),
                               surplus_of(task, parent, by_siblings));
  const Pivoting& pivoting = task.pivoting;
  const PivotRule rule{
      .largest_growth = pivoting.largest_growth *
                        static_cast<double>(std::int64_t{1} << std::min(surplus, kMostSurplus)),
      .forced = surplus > kMostSurplus || parent == kNoParent,
      .negligible = {0, pivoting.weight * pivoting.negligible, pivoting.negligible},
      .kinds = task.matrix.kinds.data()};
  const Pivots pivots = eliminate(front, rule, factors_.next_inverse(front.complete));
  inertia_.negative += pivots.negative;
  inertia_.singular |= pivots.singular;
  inertia_.congested |= surplus > kMostSurplus;

  // The variables eliminated in this subtree appear in no constraints but those eliminated with
  // them and those left in the front. If they have more directions of negative curvature than
  // there are such constraints, one of these directions lies in the null space of J.
  const auto constraints_among = [&](int first, int end) {
    int count = 0;
    for (int k = first; k < end; ++k)
      count += task.matrix.kinds[front.rows[k]] == RowKind::variable ? 0 : 1;
    return count;
  };
  excess += pivots.negative - constraints_among(0, pivots.count);
  inertia_.indefinite = excess > 0 && excess > constraints_among(pivots.count, front.size);

  waiting_.push_back({this, factors_.rows().size() + pivots.count, complements_.size(),
                      front.size - pivots.count, front.complete - pivots.count,
                      by_siblings + front.complete - pivots.count, parent, excess});
  store(front, pivots.count);
}

void Branch::factorise(const Task& task, int first, int end) {
  local_.resize(task.matrix.lower.size());
  run_vectorised([&] {
    for (int node = first; node < end && !inertia_.indefinite; ++node) eliminate_node(task, node);
  });
}

}  // namespace nadir
