// The text that a solve prints when asked to.
#pragma once

#include <nadir/options.hpp>

namespace nadir {

inline constexpr int kSummaryLevel = 1;
inline constexpr int kTableLevel = 2;

/// Where the log level asks for the table of iterations, makes the callback print its rows.
Options with_table(Options options);
void log_summary(const Options& options, const Result& result);

}  // namespace nadir
