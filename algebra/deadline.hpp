// A time limit that long computations can look at.
#pragma once

#include <chrono>

#include "algebra/vector.hpp"

namespace nadir {

class Deadline {
 public:
  Deadline() = default;
  /// Starts the clock.
  explicit Deadline(double seconds) : start_(Clock::now()), limit_(seconds) {}

  [[nodiscard]] double elapsed() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }
  [[nodiscard]] bool passed() const { return limit_ < kInfinity && elapsed() >= limit_; }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_;
  double limit_ = kInfinity;
};

}  // namespace nadir
