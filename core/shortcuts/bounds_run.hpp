// One run of an active-set method, from a start to a claim.
#pragma once

#include "core/path/shortcut.hpp"
#include "core/shortcuts/bounds_model.hpp"

namespace nadir {

class BoundsRun {
 public:
  /// Starts at the problem's x. `source` must not be automatic.
  BoundsRun(UserProblem& user, const Options& options, Hessian source, Origin origin,
            Progress& progress, Claim& claim);

  /// Fills in the claim. Gives up after `most_steps`.
  void run(int most_steps, Counts& counts);

 private:
  void descend(int most_steps);
  Belief iterate(int most_steps);
  bool start();
  void measure(const activeset::Move& move);
  double typical_change();
  [[nodiscard]] bool is_settled(const Vector& step, double tolerance) const;
  [[nodiscard]] bool runs_away() const;
  void watch_progress(const activeset::Move& move);
  activeset::Move leave_saddle(const Vector& step);
  void show(StepKind kind, const activeset::Move& move);
  void find_multipliers();
  bool move_onto_bounds();

  UserProblem& user_;
  const Options& options_;
  Progress& progress_;
  Claim& claim_;
  double sign_;
  double start_size_;  // the largest variable of the start, within (0, 1]
  activeset::Box box_;
  BoundsModel model_;
  activeset::Descent descent_;

  double least_size_ = 1;  // of the objective
  double slope_ = 0;       // the largest gain, to first order, of a move by one unit
  double residual_ = 0;    // the largest entry of the gradient that no bound holds
  activeset::Face face_;
  Vector work_;

  // The last progress, and the steps since.
  double value_mark_ = kInfinity;
  double slope_mark_ = kInfinity;
  int idle_steps_ = 0;
  int refinements_ = 0;  // steps that have ended at a stationary point
};

}  // namespace nadir
