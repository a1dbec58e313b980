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

std::size_t triangle(std::size_t order) { return order * (order + 1) / 2; }

// Returns the end of the copy. It reads and writes up to kLanes doubles too many.
[[gnu::always_inline]] inline double* copy_in_lanes(const double* source, int count,
                                                    double* target) {
  int i = 0;
  do lanes_at(target + i) = lanes_at(source + i);
  while ((i += kLanes) < count);
  return target + count;
}

// The first address from `entries` on at which lanes do not straddle two cache lines.
double* aligned_to_lanes(double* entries) {
  return entries + -reinterpret_cast<std::uintptr_t>(entries) % sizeof(Lanes) / sizeof(double);
}

}  // namespace

void Branch::clear() {
  inertia_ = {};
  shapes_.clear();
  waiting_.clear();
  rows_.resize(0);
  inverse_.resize(0);
  complements_.resize(0);
  // The solves read whole lanes, and so a little before the first column of L and after the last.
  lower_.resize(0);
  lower_.set_end(std::fill_n(lower_.room_for(kLanes), kLanes, 0.0));
}

// Its rows are those that the children delayed, the node's own, and the border. The rows of each
// child's complement thus keep their order.
inline Front Branch::open_front(const Task& task, int node, std::span<const Complement> children) {
  int complete = task.tree.columns(node);
  for (const Complement& child : children) complete += child.delayed;
  const std::span<const int> border = task.borders[node];
  const int size = complete + static_cast<int>(border.size());
  const Front front{aligned_to_lanes(workspace_.room_for(front_room(size) + kLanes)),
                    rows_.room_for(size), size, complete};
  int count = 0;
  const auto include = [&](int row) {
    local_[row] = count;
    front.rows[count++] = row;
  };
  for (const Complement& child : children)
    for (int k = 0; k < child.delayed; ++k)
      include(child.owner->rows_.begin()[child.first_row + k]);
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
  const int* rows = child.owner->rows_.begin() + child.first_row;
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
  double* target = lower_.room_for(triangle(size) - triangle(size - pivots) + kLanes);
  for (int j = 0; j < pivots; ++j)
    target = copy_in_lanes(front.column(j) + j + 1, size - j - 1, target);
  lanes_at(target) = Lanes{};
  lower_.set_end(target);

  target = complements_.room_for(triangle(size - pivots) + kLanes);
  for (int j = pivots; j < size; ++j) target = copy_in_lanes(front.column(j) + j, size - j, target);
  complements_.set_end(target);

  shapes_.push_back({size, pivots});
  rows_.resize(rows_.size() + size);
  inverse_.resize(inverse_.size() + pivots);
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
  const Pivots pivots = eliminate(front, rule, inverse_.room_for(front.complete));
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

  waiting_.push_back({this, rows_.size() + pivots.count, complements_.size(),
                      front.size - pivots.count, front.complete - pivots.count, parent, excess});
  store(front, pivots.count);
}

void Branch::factorise(const Task& task, int first, int end) {
  local_.resize(task.matrix.lower.size());
  run_vectorised([&] {
    for (int node = first; node < end && !inertia_.indefinite; ++node) eliminate_node(task, node);
  });
}

int Branch::largest_front() const {
  return shapes_.empty() ? 0 : std::ranges::max(shapes_, {}, &Shape::size).size;
}

void Branch::list_left_out(std::vector<int>& list) const {
  const int* rows = rows_.begin();
  const InversePivot* inverse = inverse_.begin();
  for (const auto [size, pivots] : shapes_) {
    for (int j = 0; j < pivots; ++j) {
      if (inverse[j].coupling != 0)
        ++j;
      else if (inverse[j].diagonal == 0)
        list.push_back(rows[j]);
    }
    rows += size;
    inverse += pivots;
  }
}

// Both solves work on a dense copy of a front's rows, in whole lanes. A column of L starts and ends
// anywhere among those, so its neighbours' entries come along: here they land on rows already used.
void Branch::solve_forward(double* vector) {
  run_vectorised([&] {
    const int* rows = rows_.begin();
    const double* column = lower_.begin() + kLanes;
    const InversePivot* inverse = inverse_.begin();
    double* local = aligned_to_lanes(workspace_.begin());
    for (const auto [size, pivots] : shapes_) {
      double* known = local + ceil_to_lanes(size);
      lanes_at(known - kLanes) = Lanes{};
      for (int i = 0; i < size; ++i) local[i] = vector[rows[i]];
      for (int j = 0; j < pivots; ++j) {
        const double value = known[j] = local[j];
        const double* by_row = column - (j + 1);
        for (int i = floor_to_lanes(j + 1); i < size; i += kLanes)
          lanes_at(local + i) -= value * lanes_at(by_row + i);
        column = by_row + size;
      }
      known[pivots] = 0;
      double from_above = 0;
      for (int j = 0; j < pivots; ++j, ++inverse) {
        vector[rows[j]] =
            from_above + inverse->diagonal * known[j] + inverse->coupling * known[j + 1];
        from_above = inverse->coupling * known[j];
      }
      for (int i = pivots; i < size; ++i) vector[rows[i]] = local[i];
      rows += size;
    }
  });
}

// Here the neighbours' entries meet zeros: a row enters the copy only once it is solved.
void Branch::solve_backward(double* vector) {
  run_vectorised([&] {
    const int* rows = rows_.end();
    const double* column_end = lower_.end();
    double* local = aligned_to_lanes(workspace_.begin());
    for (auto shape = shapes_.rbegin(); shape != shapes_.rend(); ++shape) {
      const auto [size, pivots] = *shape;
      rows -= size;
      const int last = floor_to_lanes(size - 1);
      lanes_at(local + last) = lanes_at(local + floor_to_lanes(pivots)) = Lanes{};
      for (int i = pivots; i < size; ++i) local[i] = vector[rows[i]];
      for (int j = pivots - 1; j >= 0; --j) {
        const double* by_row = column_end - size;
        Lanes sum{};
        for (int i = last; i >= floor_to_lanes(j + 1); i -= kLanes)
          sum += lanes_at(by_row + i) * lanes_at(local + i);
        const double value = vector[rows[j]] -= (sum[0] + sum[2]) + (sum[1] + sum[3]);
        Lanes& block = lanes_at(local + floor_to_lanes(j));
        const Lanes kept = j % kLanes == kLanes - 1 ? Lanes{} : block;
        block = Lanes{0, 1, 2, 3} == static_cast<double>(j % kLanes) ? value : kept;
        column_end = by_row + j + 1;
      }
    }
  });
}

}  // namespace nadir
