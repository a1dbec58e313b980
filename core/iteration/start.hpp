// The first point and its multipliers.
#pragma once

#include "core/form/standard_form.hpp"
#include "core/iteration/iteration.hpp"

namespace nadir {

/// Multipliers in the user's units, with the signs of Result.
struct UserMultipliers {
  Vector constraints, bounds;
};

/// Moves `count` entries from `first` on inside their bounds, by `push` times the smaller of the
/// range and the bound's size (Waechter and Biegler, 2006, section 3.6).
void push_inside(const Bounds& bounds, double push, Index first, Index count, Vector& x);

/// Scales the form, and starts the iteration from form.user.x or, if the model is undefined there,
/// from a point nearby. Returns false if there is none. `warm` may be null.
bool start_iteration(StandardForm& form, Iteration& iteration, const Options& options,
                     const UserMultipliers* warm);

}  // namespace nadir
