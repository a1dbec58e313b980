// Whether the iterates run off to infinity.
#pragma once

#include "core/newton/state.hpp"

namespace nadir {

class Runaway {
 public:
  /// Sees each iterate. `extent` is its largest variable over that variable's first unit, and
  /// `gains` says that it is not a step back. Returns whether the extent is past `limit`, and has
  /// been growing for some steps.
  bool observe(double extent, bool gains, double limit);

 private:
  double last_extent_ = 0;
  int steps_ = 0;
};

}  // namespace nadir
