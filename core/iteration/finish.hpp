// The finish on the active set: the EQP phase of Hei, Nocedal and Waltz (2008).
#pragma once

#include "core/iteration/goal.hpp"

namespace nadir {

/// Holds the active bounds as equalities, drops the barrier, and solves what is left by Newton's
/// method. A held variable has the gap 0, and every other bound the multiplier 0.
class Finish {
 public:
  Finish(State& state, LocalModel& model);

  /// Notes z / t before a step. How it then changes tells which bounds are active.
  void observe();
  /// Returns true if the state is now a strict local minimum that satisfies `goal`, with its
  /// factors in the model. Otherwise the state is as it was, and the factors are lost.
  bool attempt(Goal& goal, const Deadline& deadline);

 private:
  enum class Outcome : std::uint8_t { solved, guess_again, failed };

  bool move();
  bool correct_guess();
  double find_step();
  Outcome solve(Goal& goal, const Deadline& deadline);

  State& state_;
  LocalModel& model_;
  Vector last_ratios_;
  std::vector<bool> held_;  // for each bound
  PrimalDual interior_;
  double interior_objective_ = 0;
  Vector interior_violation_;
  Direction step_;
  Vector residual_, violation_;
};

}  // namespace nadir
