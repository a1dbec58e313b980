// Sparse matrices whose pattern is set once, and whose values are then written in place.
#pragma once

#include <Eigen/SparseCore>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "algebra/vector.hpp"

namespace nadir {

/// A row for each constraint.
using Jacobian = Eigen::SparseMatrix<double, Eigen::RowMajor>;
/// One triangle, by columns: the lower one, unless a comment says otherwise.
using SymmetricMatrix = Eigen::SparseMatrix<double>;

/// The place of a nonzero: `outer` is the row of a Jacobian, or the column of a SymmetricMatrix.
struct Place {
  int outer = 0;
  int inner = 0;
};
/// As an `outer` index, leaves the place out; as a slot, says so.
inline constexpr int kAbsent = -1;

/// Gives a matrix of the right size these places, with values of 0. Returns the slot of each place
/// in the matrix's values; repeated places share one.
template <class Sparse>
std::vector<int> set_pattern(Sparse& matrix, const std::vector<Place>& places);

/// Fills a matrix from a list with a value for each of the places that set_pattern() was given.
class Gatherer {
 public:
  Gatherer() = default;
  Gatherer(std::span<const int> slots, Index nonzeros);

  /// Moves the values of repeated places to the one that source() names.
  void fold(Vector& list) const {
    for (const auto& [from, to] : repeats_) list[to] += std::exchange(list[from], 0);
  }
  /// Where the list has the value for this slot of the matrix.
  [[nodiscard]] int source(Index slot) const { return sources_[slot]; }

 private:
  std::vector<int> sources_;
  std::vector<std::pair<int, int>> repeats_;
};

/// Every place on and below the diagonal, row by row.
std::vector<Place> lower_triangle(Index size);

template <class Sparse>
auto values(Sparse& matrix) {
  using Values =
      std::conditional_t<std::is_const_v<Sparse>, const Eigen::VectorXd, Eigen::VectorXd>;
  return Eigen::Map<Values>(matrix.valuePtr(), matrix.nonZeros());
}

/// product = M v, over the leading entries that M covers; the other entries become 0.
void multiply_symmetric(const SymmetricMatrix& triangle, const Vector& vector, Vector& product);

/// sum += |M| |v|, entry by entry, over the leading entries that M covers.
void add_absolute_product(const SymmetricMatrix& triangle, const Vector& vector, Vector& sum);

/// product = J v.
void multiply(const Jacobian& jacobian, const Vector& vector, Vector& product);

/// sum += factor * J^T v.
void add_transposed(const Jacobian& jacobian, double factor, const Vector& vector, Vector& sum);

/// The largest |J_ij x_j| of row i over the leading `columns`: the size of that constraint's terms.
double largest_term(const Jacobian& jacobian, Index i, const Vector& x, Index columns);

}  // namespace nadir
