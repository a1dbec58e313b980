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

  /// Returns true if the state is now a strict local minimum that satisfies `goal`, with its
  /// factors in the model. Otherwise the state is as it was, and the model must be updated.
  /// `resumes` says that the model still holds the factors of an earlier answer.
  bool attempt(Goal& goal, const Deadline& deadline, bool resumes = false);

 private:
  enum class Outcome : std::uint8_t { solved, try_again, failed };

  bool guess_active_set();
  bool move();
  void find_step();
  void take_step();
  bool correct_guess();
  Outcome take_steps(double shortest);
  Outcome converge(const Deadline& deadline, bool inherits_factors);
  bool find_answer(Goal& goal, const Deadline& deadline, bool inherits_factors);
  bool is_answer(Goal& goal);
  void find_curvature(const Deadline& deadline);
  [[nodiscard]] Index freedom() const;

  State& state_;
  LocalModel& model_;
  Point& interior_;
  Direction& step_;
  double length_ = 0;      // of `step_`, relative to x or its unit
  Index corrections_ = 0;  // of the guess, at the last look
  Vector& work_;
  Vector violation_, interior_y_, interior_z_;
  Eigen::ArrayX<bool> held_;  // for each bound
};

}  // namespace nadir
