// The iterates of a solve, for the plot and for the best point after an interruption.
#pragma once

#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <vector>

namespace nadir::cli {

class History {
 public:
  /// A point that violates the constraints by no more than `tolerance` counts as feasible.
  History(bool maximize, double tolerance) : sense_(maximize ? -1 : 1), tolerance_(tolerance) {}

  void record(const Iterate& iterate);

  /// Without their x.
  [[nodiscard]] const std::vector<Iterate>& iterates() const { return iterates_; }

  /// Moves `result` to the feasible iterate with the best objective, or else to the least
  /// infeasible, and says so in a note.
  void restore_best(Problem& problem, Result& result) const;

 private:
  double sense_;
  double tolerance_;
  std::vector<Iterate> iterates_;
  std::size_t best_ = 0;
  std::vector<double> best_x_;
};

}  // namespace nadir::cli
