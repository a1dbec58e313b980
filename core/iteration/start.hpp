// The first point, its units and its multipliers.
#pragma once

#include "core/form/standard_form.hpp"
#include "core/iteration/iteration.hpp"

namespace nadir {

/// Moves `count` entries from `first` on inside their bounds, by `push` times the smaller of the
/// range and the bound's size (Waechter and Biegler, 2006, section 3.6).
void push_inside(const Bounds& bounds, double push, Index first, Index count, Vector& x);

/// Gives each slack the value of its constraint, pushed inside its bounds.
void start_slacks(State& state, double push);

enum class Opening : std::uint8_t {
  barrier,
  equations,  ///< The constraints leave no freedom, or there is no objective.
  finish,     ///< From a warm start.
  elastic,
};

struct Beginning {
  Opening opening = Opening::barrier;
  bool defined = true;  ///< False if no point was found at which the model is defined.
  int steps = 0;        ///< The iterations that it took to move inside the linear rows.
};

/// Starts the iteration from form.user.x or, if the model is undefined there, from a point nearby.
/// Gives the form its units, unless it is to keep those of the last solve. `warm` may be null.
/// With `pushed`, the start is one for the barrier even if the problem is a system of equations.
Beginning start_iteration(StandardForm& form, Iteration& iteration, const Options& options,
                          const UserMultipliers* warm, bool keep_units, bool pushed);

}  // namespace nadir
