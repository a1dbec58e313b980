#include "fullspace/multifrontal_ldl.hpp"

#include <algorithm>
#include <numeric>

namespace nadir {
namespace {

/// A front that inherits more columns than this, beyond its own size, takes what pivots it can get:
/// passing them further would end in one dense matrix.
constexpr int kMostDelayed = 400;
constexpr double kDesperateGrowth = 1e14;

std::size_t triangle(std::size_t order) { return order * (order + 1) / 2; }

}  // namespace

MultifrontalLdl::MultifrontalLdl(const SymmetricMatrix& upper, double largest_growth)
    : largest_growth_(largest_growth),
      supernodes_(find_supernodes(upper)),
      first_source_(upper.cols() + 1),
      sources_(upper.nonZeros()),
      local_(upper.cols()) {
  const auto& [first_column, first_row, rows] = supernodes_;
  const auto count = static_cast<int>(first_column.size()) - 1;
  std::vector<int>& owner = local_;
  for (int s = 0; s < count; ++s)
    std::fill(owner.begin() + first_column[s], owner.begin() + first_column[s + 1], s);
  std::size_t entries = 0;
  for (int s = 0; s < count; ++s) {
    const int below = first_row[s] + first_column[s + 1] - first_column[s];
    parents_.push_back(below < first_row[s + 1] ? owner[rows[below]] : kAbsent);
    entries += triangle(first_row[s + 1] - first_row[s]) - triangle(first_row[s + 1] - below);
  }
  lower_.reserve(entries + entries / 4);  // untouched room costs nothing, and delays need some

  const int* inner = upper.innerIndexPtr();
  for (Index slot = 0; slot < upper.nonZeros(); ++slot) ++first_source_[inner[slot]];
  std::partial_sum(first_source_.begin(), first_source_.end(), first_source_.begin());
  for (auto j = static_cast<int>(upper.cols()) - 1; j >= 0; --j)
    for (int slot = upper.outerIndexPtr()[j]; slot < upper.outerIndexPtr()[j + 1]; ++slot)
      sources_[--first_source_[inner[slot]]] = {j, slot};
}

// Its rows are the supernode's columns, those that its children passed on, and the rows below.
MultifrontalLdl::Front MultifrontalLdl::open_front(int supernode, std::size_t first_child) {
  const auto& [first_column, first_row, rows] = supernodes_;
  const std::size_t first = rows_.size();
  const int below = first_row[supernode] + first_column[supernode + 1] - first_column[supernode];
  for (int k = first_row[supernode]; k < below; ++k) rows_.push_back(rows[k]);
  for (std::size_t w = first_child; w < waiting_.size(); ++w) {
    const Front& child = fronts_[waiting_[w]];
    for (int k = 0; k < child.delayed; ++k)
      rows_.push_back(rows_[child.first_row + child.pivots + k]);
  }
  const auto complete = static_cast<int>(rows_.size() - first);
  for (int k = below; k < first_row[supernode + 1]; ++k) rows_.push_back(rows[k]);
  const auto size = static_cast<int>(rows_.size() - first);
  for (int k = 0; k < size; ++k) local_[rows_[first + k]] = k;
  return {first, size, 0, complete, parents_[supernode]};
}

void MultifrontalLdl::assemble(const SymmetricMatrix& upper, int supernode, std::size_t first_child,
                               MatrixView matrix) {
  for (Index j = 0; j < matrix.cols(); ++j) matrix.col(j).tail(matrix.rows() - j).setZero();
  const std::vector<int>& first_column = supernodes_.first_column;
  for (int j = first_column[supernode]; j < first_column[supernode + 1]; ++j)
    for (int k = first_source_[j]; k < first_source_[j + 1]; ++k)
      matrix(local_[sources_[k].row], local_[j]) = upper.valuePtr()[sources_[k].slot];

  for (; waiting_.size() > first_child; waiting_.pop_back()) {
    const Front& child = fronts_[waiting_.back()];
    const int order = child.size - child.pivots;
    child_local_.resize(order);
    for (int k = 0; k < order; ++k)
      child_local_[k] = local_[rows_[child.first_row + child.pivots + k]];
    const std::size_t first = complements_.size() - triangle(order);
    const double* entry = complements_.data() + first;
    for (int j = 0; j < child.delayed; ++j) {  // these may land on either side of the diagonal
      for (int i = j; i < order; ++i) {
        const auto [column, row] = std::minmax(child_local_[i], child_local_[j]);
        matrix(row, column) += *entry++;
      }
    }
    for (int j = child.delayed; j < order; ++j) {
      double* column = &matrix(0, child_local_[j]);
      for (int i = j; i < order; ++i) column[child_local_[i]] += *entry++;
    }
    complements_.resize(first);
  }
}

void MultifrontalLdl::store(const Front& front, const MatrixView& matrix) {
  for (Index j = 0; j < front.size; ++j) {
    const double* column = matrix.data() + j * front.size;
    if (j < front.pivots) lower_.insert(lower_.end(), column + j + 1, column + front.size);
    if (j >= front.pivots) complements_.insert(complements_.end(), column + j, column + front.size);
  }
  if (front.parent != kAbsent) waiting_.push_back(static_cast<int>(fronts_.size()));
  fronts_.push_back(front);
}

Inertia MultifrontalLdl::factorise(const SymmetricMatrix& upper, Index most_negative) {
  fronts_.clear();
  rows_.clear();
  lower_.clear();
  inverse_.clear();
  waiting_.clear();
  complements_.clear();
  Inertia inertia;
  for (int s = 0; s < std::ssize(parents_) && inertia.negative <= most_negative; ++s) {
    std::size_t first_child = waiting_.size();
    while (first_child > 0 && fronts_[waiting_[first_child - 1]].parent == s) --first_child;
    Front front = open_front(s, first_child);
    const MatrixView matrix = matrix_.resize(front.size, front.size);
    assemble(upper, s, first_child, matrix);

    const int planned = supernodes_.first_row[s + 1] - supernodes_.first_row[s];
    double growth = front.size > 2 * planned + kMostDelayed ? kDesperateGrowth : largest_growth_;
    if (front.parent == kAbsent) growth = kInfinity;
    const std::span rows = std::span(rows_).subspan(front.first_row);
    front.pivots = static_cast<int>(
        eliminator_.eliminate({matrix, rows, front.delayed, growth}, inverse_, inertia));
    front.delayed -= front.pivots;
    store(front, matrix);
  }
  return inertia;
}

void MultifrontalLdl::solve(Vector& vector) {
  const double* column = lower_.data();
  const InversePivot* pivot = inverse_.data();
  for (const Front& front : fronts_) {  // L and D
    const int* rows = rows_.data() + front.first_row;
    double* local = matrix_.resize(front.size).data();
    for (int i = 0; i < front.size; ++i) local[i] = vector[rows[i]];
    for (int j = 0; j < front.pivots; ++j) {
      const double known = local[j];
      for (int i = j + 1; i < front.size; ++i) local[i] -= *column++ * known;
    }
    double from_above = 0;
    for (int j = 0; j < front.pivots; ++j, ++pivot) {
      const double from_below = pivot->coupling == 0 ? 0 : pivot->coupling * local[j + 1];
      vector[rows[j]] = pivot->diagonal * local[j] + from_above + from_below;
      from_above = pivot->coupling * local[j];
    }
    for (int i = front.pivots; i < front.size; ++i) vector[rows[i]] = local[i];
  }
  for (auto front = fronts_.rbegin(); front != fronts_.rend(); ++front) {  // L^T
    const int* rows = rows_.data() + front->first_row;
    VectorView local = matrix_.resize(front->size);
    for (int i = 0; i < front->size; ++i) local[i] = vector[rows[i]];
    for (int j = front->pivots - 1; j >= 0; --j) {
      const int below = front->size - j - 1;
      column -= below;
      vector[rows[j]] = local[j] -= Eigen::Map<const Vector>(column, below).dot(local.tail(below));
    }
  }
}

}  // namespace nadir
