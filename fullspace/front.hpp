// Eliminating the complete columns of one dense frontal matrix, with pivots of order 1 and 2.
#pragma once

#include <span>

#include "algebra/sparse.hpp"

namespace nadir {

struct Inertia {
  Index negative = 0;
  bool singular = false;
};

/// Row k of the tridiagonal D^-1: its diagonal entry, and the one that couples it to k + 1.
struct InversePivot {
  double diagonal = 0;
  double coupling = 0;
};

/// Threshold pivoting (Duff and Reid, 1983). As in LAPACK's dlasyf, a column is brought up to date
/// only when it is tried, and the rest of the matrix once for each block of pivots.
class FrontEliminator {
 public:
  struct Task {
    MatrixView front;       ///< The lower triangle. Gets L, and the Schur complement beside it.
    std::span<int> rows;    ///< Exchanged along with the rows of the front.
    Index complete;         ///< The leading columns that may be pivots.
    double largest_growth;  ///< No entry of L may be larger; infinity eliminates every column.
  };

  /// Appends to `inverse`, adds to `inertia`, and returns the number of columns eliminated.
  Index eliminate(const Task& task, std::vector<InversePivot>& inverse, Inertia& inertia);

 private:
  struct Elimination;
  Buffer panel_;  // L D for the present block of pivots, and two more columns for candidates
};

}  // namespace nadir
