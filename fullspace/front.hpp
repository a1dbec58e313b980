// Eliminating the complete columns of one dense frontal matrix, with pivots of order 1 and 2.
#pragma once

#include <array>
#include <cstddef>

#include "algebra/lanes.hpp"
#include "fullspace/saddle_matrix.hpp"

namespace nadir {

/// Row k of the tridiagonal D^-1: its diagonal entry, and the one that couples it to k + 1.
struct InversePivot {
  double diagonal;
  double coupling;
};

/// A symmetric matrix, of which the lower triangle counts. Each column is padded with zeros to
/// whole groups of kLanes rows. The elimination may write anything above the diagonal.
struct Front {
  double* entries;  ///< Has room for front_room(size) doubles.
  int* rows;        ///< Their numbers in the sparse matrix.
  int size;
  int complete;  ///< The leading columns, to which nothing more will be added. They may be pivots.

  [[nodiscard]] std::ptrdiff_t stride() const { return ceil_to_lanes(size); }
  [[nodiscard]] int groups() const { return ceil_to_lanes(size) / kLanes; }
  [[nodiscard]] double* column(int j) const { return entries + j * stride(); }
};

/// The entries on and below the diagonal of a matrix of this order.
constexpr std::size_t triangle(std::size_t order) { return order * (order + 1) / 2; }

/// The doubles that a front of this size needs, with the workspace of its elimination.
std::size_t front_room(int size);

/// Sets the lower triangle and its padding to 0.
void clear_front(const Front& front);

/// Copies the columns from `first` to before `end`, each from `skipped` places below its diagonal.
/// Returns the end of the copy, beyond which it may overwrite a stride of doubles.
double* pack_columns(const Front& front, int first, int end, int skipped, double* target);

struct Pivots {
  int count = 0;
  int negative = 0;       ///< Of their eigenvalues.
  bool singular = false;  ///< A column was empty. Its entry of D^-1 is 0.
};

struct PivotRule {
  double largest_growth;  ///< Of the entries of L.
  bool forced;            ///< Columns with no pivot within that bound are eliminated all the same.
  /// For each RowKind: a row whose whole column is smaller than this depends on the others. Its
  /// pivot counts as -infinity, which leaves it out of the system.
  std::array<double, 3> negligible;
  const RowKind* kinds;  ///< By row of the sparse matrix.
};

/// Threshold pivoting (Duff and Reid, 1983). The pivots move to the leading columns, which get L.
/// The other columns get the Schur complement, and `inverse` gets a row for each pivot.
Pivots eliminate(const Front& front, const PivotRule& rule, InversePivot* inverse);

}  // namespace nadir
