// What the solves from several starts add up to.
#pragma once

#include <map>
#include <nadir/result.hpp>
#include <span>
#include <vector>

namespace nadir {

[[nodiscard]] inline bool is_solved(Status status) {
  return status == Status::optimal || status == Status::loosely_optimal;
}

/// The order in which results are added has no effect on the sum.
class Tally {
 public:
  /// `sign` is -1 if the objective is maximised, and 1 otherwise.
  explicit Tally(double sign) : sign_(sign) {}

  void add(const Result& result);

  /// Gives `best` the work of all starts, the distinct minima, and notes on both. `units` has the
  /// natural size of each variable, and `planned` is the number of starts that were asked for.
  void report(std::span<const double> units, int planned, Result& best);

 private:
  [[nodiscard]] std::vector<Minimum> distinct_minima(std::span<const double> units);

  double sign_;
  std::vector<Minimum> ends_;  // One for each start that was solved.
  std::map<Status, int> statuses_;
  int iterations_ = 0;
  Counts counts_;
};

}  // namespace nadir
