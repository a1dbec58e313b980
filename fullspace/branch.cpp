#include "fullspace/branch.hpp"

#include <algorithm>
#include <cstdint>

namespace nadir {
namespace {

/// The bound on the entries of L in a crowded front.
constexpr double kCrowdedGrowth = 1e14;
/// A front that is crowded by more columns than this delays none. More delayed columns than rows to
/// pair them with mean that the matrix is all but singular, and no later front would do better.
constexpr int kMostSurplus = 32;
/// A front up to this size is cleared in one piece, with its upper triangle.
constexpr int kSmallFront = 64;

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
  for (int j = task.tree.first_column[node]; count < complete; ++j) include(j);
  for (const int row : border) include(row);

  if (size <= kSmallFront) std::fill(front.entries, front.column(size + kLanes), 0.0);
  for (int j = 0; size > kSmallFront && j < size; ++j)
    std::fill(front.column(j) + floor_to_lanes(j), front.column(j + 1), 0.0);
  return front;
}

inline void Branch::add_columns(const Task& task, int node, const Front& front) const {
  const SaddleMatrix& matrix = task.matrix;
  const double weight = task.pivoting.hessian_weight;
  for (int j = task.tree.first_column[node]; j < task.tree.first_column[node + 1]; ++j) {
    double* column = front.column(local_[j]);
    const bool constraint = matrix.is_constraint[j] != 0;
    column[local_[j]] = constraint
                            ? std::min(matrix.diagonal[j] / weight, -task.pivoting.regularisation)
                            : matrix.diagonal[j] * weight;
    for (int k = matrix.lower.start[j]; k < matrix.lower.start[j + 1]; ++k) {
      const int row = matrix.lower.rows[k];
      const bool in_hessian = weight != 1 && !constraint && matrix.is_constraint[row] == 0;
      column[local_[row]] = in_hessian ? weight * matrix.values[k] : matrix.values[k];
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
  double* target = complements_.room_for(triangle(size - pivots) + kLanes);
  for (int j = pivots; j < size; ++j) target = copy_in_lanes(front.column(j) + j, size - j, target);
  complements_.set_end(target);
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

  const int inherited = front.complete - task.tree.columns(node);
  const int surplus = inherited - (front.size - inherited) - task.pivoting.most_delayed;
  const bool crowded = surplus > 0;
  const int parent = task.tree.parent[node];
  const PivotRule rule{.largest_growth = crowded ? kCrowdedGrowth : task.pivoting.largest_growth,
                       .forced = parent == kNoParent || surplus > kMostSurplus,
                       .negligible = task.pivoting.negligible,
                       .is_constraint = task.matrix.is_constraint.data()};
  const Pivots pivots = eliminate(front, rule, factors_.next_inverse(front.complete));
  inertia_.negative += pivots.negative;
  inertia_.singular |= pivots.singular;

  // The variables eliminated in this subtree appear in no constraints but those eliminated with
  // them and those left in the front. If they have more directions of negative curvature than
  // there are such constraints, one of these directions lies in the null space of J.
  const auto constraints_among = [&](int first, int end) {
    int count = 0;
    for (int k = first; k < end; ++k) count += task.matrix.is_constraint[front.rows[k]];
    return count;
  };
  excess += pivots.negative - constraints_among(0, pivots.count);
  inertia_.indefinite = excess > 0 && excess > constraints_among(pivots.count, front.size);

  waiting_.push_back({this, factors_.rows().size() + pivots.count, complements_.size(),
                      front.size - pivots.count, front.complete - pivots.count, parent, excess});
  store(front, pivots.count);
}

void Branch::factorise(const Task& task, int first, int end) {
  local_.resize(task.matrix.lower.size());
  run_vectorised([&] {
    for (int node = first; node < end && !inertia_.indefinite; ++node) eliminate_node(task, node);
  });
}

}  // namespace nadir
