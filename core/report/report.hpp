// From the end of a solve to its Result.
#pragma once

#include "core/path/phases.hpp"
#include "core/verdict/checker.hpp"

namespace nadir {

/// Fills in the point, its multipliers and its measures, for `result.status`. `rows` must have
/// measured the claim's point. The multiplier of a row that became a bound is still with its
/// variable.
void report_point(UserProblem& user, const Claim& claim, const Rows& rows, const Options& options,
                  Result& result);

/// Fills in the message and the notes, in the model's names. Follows report_point().
void explain(UserProblem& user, const Claim& claim, const Verdict& verdict, const Options& options,
             Result& result);
/// Adds what only the barrier method knows, if that has made the claim.
void explain_path(const Phases& phases, Result& result);

}  // namespace nadir
