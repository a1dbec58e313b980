// What spans the phases of a solve: its limits, its log and its best point.
#pragma once

#include <nadir/options.hpp>

#include "core/iteration/goal.hpp"
#include "core/path/measures.hpp"

namespace nadir {

class Monitor {
 public:
  Monitor(StandardForm& form, const Options& options, Counts& counts);

  void begin_solve(const Deadline& limit);

  /// Counts and shows an iterate. `point` is in the standard form, even if the sighting is elastic.
  /// Returns false if the solve is to stop here, and `status` then says why.
  bool record(const Sighting& sighting, const Point& point, const ViolationMeasure& measure);
  /// Counts a step that is not shown.
  void count(const Step& step, bool elastic);
  /// Follows a change of the form's units by `factors`.
  void convert(const State& state, const Units& factors);

  [[nodiscard]] bool is_feasible(const ViolationMeasure& measure) const;

  /// The lowest feasible point so far, or else the least infeasible.
  struct Best {
    Vector x, y, z;
    double objective = kInfinity;
    double violation = kInfinity;  ///< 0 if feasible.
  };

  Deadline deadline;
  int iterations = 0;
  int restarts = 0;
  ViolationMeasure violation;  ///< Of the last iterate.
  Best best;
  Status status = Status::stalled;

 private:
  void keep_if_best(const State& state, const Point& point, bool elastic);
  bool show(const Sighting& sighting, const Point& point, bool elastic);

  StandardForm& form_;
  const Options& options_;
  Counts& counts_;
  int last_shown_ = -1;
  UserMultipliers shown_;
};

}  // namespace nadir
