// The finish on the active set: the EQP phase of Hei, Nocedal and Waltz (2006).
#pragma once

#include "core/iteration/goal.hpp"

namespace nadir {

/// Holds the active bounds as equalities, drops the barrier, and solves what is left by Newton's
/// method. A held variable has the gap 0, and every other bound the multiplier 0.
class Finish {
 public:
  /// An attempt overwrites `spare_point`, `step` and `work`.
  Finish(State& state, LocalModel& model, Point& spare_point, Direction& step, Vector& work);

  /// Notes z / t before a step. How it then changes tells which bounds are active.
  void observe();
  /// Returns true if the state is now a strict local minimum that satisfies `goal`, with its
  /// factors in the model. Otherwise the state is as it was, and the model must be updated.
  bool attempt(Goal& goal, const Deadline& deadline);

 private:
  enum class Outcome : std::uint8_t { solved, try_again, failed };

  bool move();
  double find_step();
  void take_step();
  bool correct_guess();
  Outcome converge(const Deadline& deadline);
  bool is_answer(Goal& goal);
  void find_curvature(const Deadline& deadline);
  [[nodiscard]] Index freedom() const;

  State& state_;
  LocalModel& model_;
  Point& interior_;
  Direction& step_;
  Vector& work_;
  Vector interior_y_, interior_z_, violation_, last_ratios_;
  std::vector<bool> held_;  // for each bound
};

}  // namespace nadir
