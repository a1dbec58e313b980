// A line on the terminal that shows how far a search from several starts has come.
#pragma once

#include <chrono>
#include <nadir/options.hpp>

namespace nadir::cli {

/// Writes to standard error, and only if that is a terminal and the options ask for a log.
class Progress {
 public:
  explicit Progress(const Options& options);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { erase(); }

  void show(const Iterate& iterate);
  /// Call this before any other output.
  void erase();

 private:
  using Clock = std::chrono::steady_clock;

  bool enabled_;
  int starts_;
  int latest_start_ = 0;
  bool visible_ = false;
  Clock::time_point began_ = Clock::now();
  Clock::time_point shown_{};
};

}  // namespace nadir::cli
