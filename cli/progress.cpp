#include "cli/progress.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace nadir::cli {
namespace {

constexpr std::chrono::milliseconds kPauseBetweenLines(100);
/// Returns to the start of the terminal's line, and clears it.
constexpr const char* kClearLine = "\r\033[K";

}  // namespace

Progress::Progress(const Options& options)
    : enabled_(options.log_level > 0 && isatty(STDERR_FILENO) != 0), starts_(options.starts) {}

// The first start has the log's table to show its progress.
void Progress::show(const Iterate& iterate) {
  if (!enabled_ || iterate.start == 0) return;
  latest_start_ = std::max(latest_start_, iterate.start);
  const Clock::time_point now = Clock::now();
  if (visible_ && now - shown_ < kPauseBetweenLines) return;
  std::fprintf(stderr, "%sstart %d of %d, %.0f s so far", kClearLine, latest_start_ + 1, starts_,
               std::chrono::duration<double>(now - began_).count());
  visible_ = true;
  shown_ = now;
}

void Progress::erase() {
  if (visible_) std::fputs(kClearLine, stderr);
  visible_ = false;
}

}  // namespace nadir::cli
