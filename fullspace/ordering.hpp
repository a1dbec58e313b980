// An order of elimination that keeps the factor of a symmetric matrix sparse.
#pragma once

#include "fullspace/pattern.hpp"

namespace nadir {

struct Ordering {
  std::vector<int> position;  ///< Of each row in the order.
  double entries = 0;         ///< Of L, if no pivot is delayed.
  double operations = 0;      ///< Of the factorisation, likewise.
};

/// Approximate minimum degree (Amestoy, Davis and Duff, 1996), or nested dissection where that
/// needs fewer operations. `edges` has each entry off the diagonal once. Throws std::bad_alloc if
/// memory runs out.
Ordering order_for_sparsity(const Pattern& edges);

}  // namespace nadir
