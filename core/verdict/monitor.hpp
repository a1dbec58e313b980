// What spans the phases of a solve: its limits, its log and its best point.
#pragma once

#include "core/iteration/iteration.hpp"
#include "core/verdict/user_measures.hpp"

namespace nadir {

/// The user's measures must meet this many times the tolerance.
inline constexpr double kUserToleranceFactor = 10;

class Monitor {
 public:
  Monitor(StandardForm& form, const Options& options, Counts& counts);

  void begin_solve(const Deadline& limit);

  /// Counts and shows an iterate. `point` is in the standard form, even if `iteration` is elastic.
  /// Returns false if the solve is to stop here, and `status` then says why.
  bool record(Iteration& iteration, const Step& step, const Point& point);

  [[nodiscard]] bool is_feasible(const ViolationMeasure& measure) const;

  /// The lowest feasible point so far, or else the least infeasible.
  struct Best {
    Vector x, y, z;
    double objective = kInfinity;
    double violation = kInfinity;  ///< 0 if feasible.
  };

  Deadline deadline;
  int iterations = 0;
  ViolationMeasure violation;  ///< Of the last iterate.
  Best best;
  Status status = Status::stalled;

 private:
  void count(const Step& step, bool elastic);
  void keep_if_best(const State& state, const Point& point, bool elastic);
  bool show(Iteration& iteration, const Step& step, const Point& point, bool elastic);

  StandardForm& form_;
  const Options& options_;
  Counts& counts_;
  int last_shown_ = -1;
};

}  // namespace nadir
