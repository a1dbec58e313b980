// Whether the objective falls without end.
#pragma once

#include <nadir/options.hpp>

#include "core/verdict/ladder.hpp"

namespace nadir {

/// No model means an objective below this, so that a runaway need not be followed further.
inline constexpr double kBottomless = -1e100;

/// Follows the move from the feasible point `near` to the lower point `far`, through feasible
/// points that are up to 1e70 times as far out. The result is endless if the objective falls all
/// the way without levelling off. Otherwise it has the lowest point that was found below `far`.
Descent follow_runaway(UserProblem& user, const Vector& near, const Vector& far,
                       const Vector& units, const Options& options, const Deadline& deadline);

}  // namespace nadir
