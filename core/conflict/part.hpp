// What the pieces of the search for a conflict share.
#pragma once

#include <vector>

#include "core/form/user_problem.hpp"

namespace nadir {

/// Some of a problem's rows and bounds.
struct Part {
  std::vector<int> rows;
  /// The first this many rows are the user's. The others are a rewrite's, and must always hold.
  int own_rows = 0;
  std::vector<bool> keeps_bounds;  ///< For each variable.
};

/// The latest point of least violation, with the units of the search.
struct Deadlock {
  /// A multiplier below this is likely to be only the trace of the barrier.
  static constexpr double kIdle = 1e-7;

  Vector x;
  Vector variable_units, row_units;
  /// In those units, so that a violated row has 1 or -1. Positive at a lower bound.
  UserMultipliers multipliers;
};

}  // namespace nadir
