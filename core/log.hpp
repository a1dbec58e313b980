// The text that a solve prints when asked to.
#pragma once

#include <nadir/options.hpp>

namespace nadir {

inline constexpr int kSummaryLevel = 1;
inline constexpr int kTableLevel = 2;

/// One row of the iteration table, under a heading now and then.
void log_iterate(const Options& options, const Iterate& iterate);
void log_summary(const Options& options, const Result& result);

}  // namespace nadir
