// The search, by values alone, for a point that refutes a claim.
#pragma once

#include <nadir/options.hpp>

#include "core/verdict/ladder.hpp"

namespace nadir {

/// A witness lowers a height by this share of it, or else by what the claim's tolerance rules out.
inline constexpr double kClearShare = 1e-3;

/// Seeks a feasible point that is lower than the claim's or, `of_violation`, any point that is less
/// infeasible. `rows` must have measured the claim's x. The gain of the result is 0 if there is
/// none, and it is level if no probe has changed the height at all.
Descent seek_witness(UserProblem& user, const Claim& claim, const Rows& rows, bool of_violation,
                     const Options& options, const Deadline& deadline);

/// The claim's earlier point, if that is feasible and clearly lower.
Descent compare_earlier(UserProblem& user, const Claim& claim, const Rows& rows,
                        const Options& options, const Deadline& deadline);

}  // namespace nadir
