// The quick way to show that rows can be met.
#pragma once

#include <optional>
#include <vector>

#include "core/conflict/part.hpp"
#include "fullspace/full_space_solver.hpp"

namespace nadir {

/// Newton's method with shortest steps, on the rows and bounds that hold up a deadlock, taken as
/// equations. Once one member of a minimal conflict is left out, the others have independent
/// gradients, and so this mostly succeeds. One analysis serves all subsets of its rows.
class RowNewton {
 public:
  RowNewton(UserProblem& whole, const Deadlock& deadlock, std::vector<int> rows);

  /// Whether it finds a point that meets `part`, whose rows must be among its own.
  bool meets(const Part& part, double tolerance);

 private:
  bool measure(const Part& part);
  bool find_step();

  UserProblem& whole_;
  const Deadlock& deadlock_;
  std::vector<int> rows_;
  std::vector<int> slots_;  // Of the entries of whole's Jacobian, and then of each row's slack.
  Jacobian jacobian_;
  std::optional<FullSpaceSolver> solver_;
  Vector ones_, zeros_, step_;
  Vector targets_;    // For each row of `whole`: the bound that holds it, or NaN.
  Vector residuals_;  // For each of `rows_`.
  Vector lengths_;    // For each variable: its unit, or 0 if a bound holds it.
  double violation_ = 0;
};

}  // namespace nadir
