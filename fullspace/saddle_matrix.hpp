// A sparse symmetric matrix whose rows are those of variables and of constraints.
#pragma once

#include "fullspace/pattern.hpp"

namespace nadir {

/// [W J^T; J -C] with its rows in the order of elimination. C is diagonal and not negative.
struct SaddleMatrix {
  Pattern lower;               ///< Without the diagonal.
  std::vector<double> values;  ///< Of the entries of `lower`.
  std::vector<double> diagonal;
  std::vector<std::uint8_t> is_constraint;
};

/// How a factorisation chooses its pivots.
struct Pivoting {
  double largest_growth;  ///< No entry of L is larger, except in crowded fronts.
  /// A front is crowded if delayed columns have made it grow by its own size and this many more. It
  /// takes far worse pivots, because further delays would end in one dense matrix.
  int most_delayed = 0;
  /// The pivots are chosen for [t W, J^T; J, -C / t], which has the same inertia. A tiny t pairs
  /// each constraint with a variable, as in an LU factorisation of J. That avoids J W^-1 J^T, whose
  /// condition number is the square of J's, but it delays a column for each degree of freedom.
  double hessian_weight = 1;
  double regularisation = 0;  ///< Each entry of C / t is raised to at least this.
  double negligible = 0;      ///< A constraint is left out if its column falls below this.
};

struct Inertia {
  int negative = 0;
  bool singular = false;
  /// W is not positive definite on the null space of J. The factorisation stops once it has proved
  /// that, and leaves neither factors nor a full count.
  bool indefinite = false;
};

}  // namespace nadir
