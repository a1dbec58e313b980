// A first solve in logarithms, where the model is one of products of powers.
#pragma once

#include "core/form/patterns.hpp"
#include "core/form/user_problem.hpp"
#include "core/path/progress.hpp"

namespace nadir {

/// If the barrier method finds a minimum of `logarithms`, this moves user.x there, fills in
/// `multipliers` and returns true. The callback sees each iterate in the user's variables.
bool start_in_logarithms(UserProblem& user, Logarithms& logarithms, const Options& options,
                         Counts& counts, Progress& progress, UserMultipliers& multipliers);

}  // namespace nadir
