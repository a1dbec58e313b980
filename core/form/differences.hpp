// First derivatives of a problem that gives only values.
#pragma once

#include "algebra/vector.hpp"

namespace nadir {

class UserProblem;

class Differences {
 public:
  /// Fills in the gradient and the Jacobian at user.x, whose values must be known.
  static void take(UserProblem& user);

  /// The error of the objective's values, where that is known to exceed rounding.
  double noise = 0;
};

}  // namespace nadir
