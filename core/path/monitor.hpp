// What spans the phases of the barrier method: its best point, and what it believes.
#pragma once

#include <string>

#include "core/iteration/goal.hpp"
#include "core/path/measures.hpp"
#include "core/path/progress.hpp"
#include "core/verdict/claim.hpp"

namespace nadir {

class Monitor {
 public:
  Monitor(StandardForm& form, const Options& options, Progress& shared)
      : progress(shared), form_(form), options_(options) {}

  /// With `must_move`, the start is the best point only until the first step. Solves of one step
  /// each, which start from the last result, could otherwise return the same point for ever.
  void begin_solve(bool must_move);

  /// Counts and shows an iterate. `point` is in the standard form, even if the sighting is elastic.
  void record(const Sighting& sighting, const Point& point, const ViolationMeasure& measure);
  /// A run that has come to a belief ends even if the solve is interrupted.
  Pause pause() {
    return {progress.interruption && belief == Belief::nothing ? &progress.paused : nullptr};
  }
  /// Follows a change of the form's units by `factors`.
  void convert(const State& state, const Units& factors);

  [[nodiscard]] bool is_feasible(const ViolationMeasure& measure) const;

  /// The lowest feasible point so far, or else the least infeasible.
  struct Best {
    Vector x, y, z;
    double objective = kInfinity;
    double violation = kInfinity;  ///< 0 if feasible.
  };

  Progress& progress;
  ViolationMeasure violation;  ///< Of the last iterate.
  Best best;
  Vector first_feasible;  ///< In the user's variables. Empty while there is none.
  std::string kink;       ///< The first at which the line search gave way to the trust region.
  Belief belief = Belief::nothing;

 private:
  void keep_if_best(const State& state, const Point& point, bool elastic);
  void show(const Sighting& sighting, const Point& point, bool elastic);

  StandardForm& form_;
  const Options& options_;
  UserMultipliers shown_;
  bool must_move_ = false;
};

}  // namespace nadir
