// From the end of a solve to its Result.
#pragma once

#include "core/path/phases.hpp"

namespace nadir {

/// Fills in the point, its multipliers and its measures, for `result.status`. The multiplier of a
/// row that became a bound is still with its variable.
void report_point(Phases& phases, const Options& options, Result& result);

/// Fills in the message and the notes, in the model's names. Follows report_point().
void explain(const Phases& phases, const Options& options, Result& result);

}  // namespace nadir
