// A sparse symmetric matrix whose rows are those of variables and of constraints.
#pragma once

#include "fullspace/pattern.hpp"

namespace nadir {

/// A constraint with a slack is an inequality. Only there can C be other than 0.
enum class RowKind : std::uint8_t { variable, inequality, equation };

/// [W J^T; J -C] with its rows in the order of elimination. C is diagonal and not negative.
struct SaddleMatrix {
  Pattern lower;               ///< Without the diagonal.
  std::vector<double> values;  ///< Of the entries of `lower`.
  std::vector<double> diagonal;
  std::vector<RowKind> kinds;
};

/// How a factorisation chooses its pivots.
struct Pivoting {
  /// No entry of L is larger, except near a crowded front, whose delayed columns outnumber its
  /// planned rows. Each further one doubles the bound, there and in its remaining children.
  /// Unbounded delays would end in one dense matrix.
  double largest_growth;
  /// Multiplies every entry outside the rows and columns of the equations, which keeps the inertia.
  /// A tiny weight pairs each equation with a variable, as in an LU factorisation of J. That avoids
  /// J W^-1 J^T, whose condition number is the square of J's, but it delays a column for each
  /// degree of freedom.
  double weight = 1;
  double regularisation = 0;  ///< Each entry of C is raised to at least this.
  double negligible = 0;      ///< A constraint is left out if its column falls below this.

  bool operator==(const Pivoting&) const = default;
};

struct Inertia {
  int negative = 0;
  bool singular = false;
  bool congested = false;  ///< A front was so crowded that it took any pivot, however poor.
  /// W is not positive definite on the null space of J. The factorisation stops once it has proved
  /// that, and leaves neither factors nor a full count.
  bool indefinite = false;
};

}  // namespace nadir
