// Newton's method for the rows, from any point.
#pragma once

#include <functional>

#include "algebra/deadline.hpp"
#include "core/verdict/violation.hpp"

namespace nadir {

/// Moves `point` by the shortest steps that meet the linearised rows, within the bounds, until
/// `is_met` holds of `rows`. Returns the number of steps, or kNever. `rows` measures each point.
inline constexpr int kNever = -1;
int return_to_rows(UserProblem& user, const Vector& units, const std::function<bool()>& is_met,
                   const Deadline& deadline, Rows& rows, Vector& point);

}  // namespace nadir
