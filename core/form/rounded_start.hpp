// A start that is 0 but for rounding.
#pragma once

#include "core/form/user_problem.hpp"

namespace nadir {

/// Sets the tiny entries of user.x to 0, if no function can tell the difference. Such an entry
/// would pass for the size of its variable, and its products for the sizes of others.
void round_start_to_zero(UserProblem& user);

}  // namespace nadir
