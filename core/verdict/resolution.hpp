// What moves of several lengths show of the objective's size and rounding.
//
// A method may ask for more digits than the objective has: if it starts beside a minimum, or has no
// Hessian to take a size from. These measures do without its units. Each variable moves by a share
// of its value, or of 1. The moves keep to the bounds, but not to the rows.
#pragma once

#include "core/form/user_problem.hpp"

namespace nadir {

/// Whether a positive gain of the objective beside x may be rounding. Terms that cancel, as in
/// exp(x) - 1 - x, round far more coarsely than their sum suggests.
bool is_rounding(UserProblem& user, const Vector& x, double gain);

/// A size for the objective, by its change over a whole move from x. A method has come from
/// `start`, and has stalled at x.
double size_at_stall(UserProblem& user, const Vector& start, const Vector& x);

}  // namespace nadir
