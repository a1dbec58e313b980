// Linear rows of one variable, which the solver treats as bounds.
#pragma once

#include <span>
#include <vector>

#include "core/form/user_problem.hpp"

namespace nadir {

/// No iterate leaves a bound, so a function whose domain is stated by such a row is never evaluated
/// outside it. The user still gets the multiplier on the row.
class BoundRows {
 public:
  /// A row a x + b, whose bounds give a variable its lower bound, its upper bound or both.
  struct Row {
    int row, variable;
    double slope = 0;
    bool gives_lower = false, gives_upper = false;
  };

  /// Only the rows and variables of the user's `own` shape take part, and none that a rewrite adds.
  BoundRows(UserProblem& user, const Shape& own);

  /// Tightens the variables' bounds, which must have just been read, and frees the rows. A row that
  /// contradicts the bounds stays a row, so that it is the one reported as violated.
  /// Returns whether a row has fixed a variable, which none does unless `may_fix`.
  bool absorb(bool may_fix);

  /// Moves the multipliers of the variables to the rows that hold them.
  void give_multipliers(std::span<double> multipliers, std::span<double> bound_multipliers);
  /// Those rows, as last found.
  [[nodiscard]] std::span<const Row> holding() const { return holding_; }
  /// Moves the multipliers of the rows to their variables.
  void take_multipliers(Vector& multipliers, Vector& bound_multipliers) const;

 private:
  UserProblem& user_;
  std::vector<Row> rows_, holding_;
  std::vector<bool> is_held_;  // of each variable
  std::vector<int> entries_;   // of each row, in the Jacobian
  Vector x_;                   // where absorb() evaluates
};

}  // namespace nadir
