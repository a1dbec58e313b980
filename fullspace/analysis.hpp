// Symbolic analysis of a sparse symmetric matrix, by CHOLMOD.
#pragma once

#include "algebra/sparse.hpp"

namespace nadir {

/// An order of elimination, and the size of the factor that it gives.
struct Ordering {
  std::vector<int> position;  ///< Of each row in the order.
  double entries = 0;
  double operations = 0;
};

/// Approximate minimum degree, which puts dense rows last. METIS would often give less fill, but
/// draws on the process's random numbers, so that solves on two threads would not repeat.
/// Throws std::bad_alloc if the factor cannot be indexed.
Ordering order_for_sparsity(const SymmetricMatrix& upper);

/// Runs of columns that share a pattern in L, each child before its parent.
struct Supernodes {
  std::vector<int> first_column;  ///< With one more entry than there are supernodes.
  std::vector<int> first_row;     ///< Likewise, into `rows`.
  std::vector<int> rows;          ///< A supernode's own columns, then the rows below, ascending.
};

/// For a matrix already in the order of order_for_sparsity().
Supernodes find_supernodes(const SymmetricMatrix& upper);

}  // namespace nadir
