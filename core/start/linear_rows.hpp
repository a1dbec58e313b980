// A start inside the linear constraints (Doyle, section 7.3).
#pragma once

#include "core/form/standard_form.hpp"
#include "core/newton/state.hpp"

namespace nadir {

/// Users often state the domain of a function as linear rows. This moves state.point.x to a point
/// nearby that is strictly inside them, and evaluates no function on the way. The point must be
/// inside its bounds, with its constraints and Jacobian evaluated, if only the linear ones are
/// finite. Returns the number of iterations.
int move_inside_linear_rows(const StandardForm& form, State& state);

}  // namespace nadir
