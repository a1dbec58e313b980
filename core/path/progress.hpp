// What every method of a solve shares: the count of iterations, the callback and the limits.
#pragma once

#include <coroutine>
#include <nadir/options.hpp>
#include <optional>

#include "algebra/deadline.hpp"

namespace nadir {

/// A solve on the side, whose failure costs only time, is given up after this many iterations.
inline constexpr int kSideIterations = 100;

class Progress {
 public:
  Progress(const Options& options, Counts& counts) : options_(options), counts_(counts) {}

  enum class Audience : std::uint8_t { callback, none };
  void begin_solve(const Deadline& limit, Audience audience = Audience::callback);
  /// Lets the paused solve go on, with its limits afresh, until it ends or pauses again.
  void resume(const Deadline& limit);

  /// Counts a step as an iteration, unless its kind is `none`.
  void count(StepKind kind, bool elastic = false);
  /// Whether there is a callback, and it has not seen this iteration.
  [[nodiscard]] bool has_audience() const { return is_watched_ && shown_ != iterations; }
  /// Call only if has_audience(). Fills in `iteration` and `restarts`.
  void show(Iterate iterate);
  /// Call once for each iterate. If the answer is no, `interruption` says why.
  bool may_go_on();

  /// With those before the pauses.
  [[nodiscard]] int all_iterations() const { return earlier_iterations_ + iterations; }

  Deadline deadline;
  int iterations = 0;
  int restarts = 0;
  std::optional<Status> interruption;
  std::coroutine_handle<> paused;  ///< The run that the interruption has paused.

 private:
  const Options& options_;
  Counts& counts_;
  bool is_watched_ = false;
  int earlier_iterations_ = 0;
  int shown_ = -1;
};

}  // namespace nadir
