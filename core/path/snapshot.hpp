// Tells whether a problem is still the one on which a solve has paused.
#pragma once

#include "core/form/user_problem.hpp"

namespace nadir {

/// The bounds, and the functions and their first derivatives at one point. A Problem does not say
/// when its parameters change, but these show it.
class Snapshot {
 public:
  /// At user.x.
  void take(UserProblem& user);
  /// If nothing has changed, puts the problem back as it was, and returns true.
  bool restore(UserProblem& user);

 private:
  Bounds variable_bounds_, stated_bounds_, constraint_bounds_;
  Vector x_, constraints_, gradient_, jacobian_;
  double objective_ = 0;
};

}  // namespace nadir
