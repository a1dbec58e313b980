// Whether some of a problem's rows and bounds can hold together.
#pragma once

#include <cstdint>
#include <nadir/options.hpp>
#include <optional>
#include <span>

#include "algebra/deadline.hpp"
#include "core/conflict/part.hpp"
#include "core/conflict/partial_problem.hpp"
#include "core/conflict/row_newton.hpp"

namespace nadir {

enum class Holding : std::uint8_t {
  together,     ///< A point meets them all, or points that run away do in the limit.
  in_conflict,  ///< Their violation has a positive local minimum, or levels off above 0.
  unknown,
};

class PartTrial {
 public:
  /// Sets out from whole.x. `units` are those of the user's variables, which come first.
  PartTrial(UserProblem& whole, std::span<const double> units, const Options& options);

  /// `part` must lie within the last one that was in conflict. A conflict moves the deadlock.
  Holding test(const Part& part);

  [[nodiscard]] const Deadlock& deadlock() const { return deadlock_; }

  /// False once the search is cut short, or has spent too much on trials that decided nothing.
  [[nodiscard]] bool can_go_on() const;

  const Deadline deadline;
  int iterations = 0;
  bool is_cut_short = false;  ///< By the deadline or the callback.

 private:
  void choose_row_units();
  bool report_progress(const Vector& x);
  Holding minimise_violation(const Part& part);
  void move_deadlock(const Part& part, PartialProblem& problem, const Result& result);

  UserProblem& whole_;
  const Options& options_;
  std::size_t own_variables_;
  Deadlock deadlock_;
  std::optional<RowNewton> newton_;
  int wasted_iterations_ = 0;
};

}  // namespace nadir
