// Whether a claim's multipliers balance the objective's gradient.
#pragma once

#include "core/verdict/claim.hpp"
#include "core/verdict/violation.hpp"

namespace nadir {

/// A method compares g - J^T y with its guess of the objective's size, and so may overlook a
/// multiplier of the wrong sign. Here each entry is compared with its own terms, or with f.
class Balance {
 public:
  /// Only a row that rests on the bound which its multiplier presses on counts, and an entry that
  /// presses on a variable's bound counts only as far as that bound is away. True if nothing rests
  /// on a bound, since the Newton step then tells the error. `rows` must be at the claim's point.
  bool holds(UserProblem& user, const Claim& claim, const Rows& rows, double share);

 private:
  Vector multipliers_, slopes_, terms_;
};

}  // namespace nadir
