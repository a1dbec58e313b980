// The step of the multipliers, once x has moved.
#pragma once

#include "core/newton/barrier_parameter.hpp"
#include "core/steps/step.hpp"

namespace nadir {

/// Steps y and z along `direction`, mends what the new derivatives show to be wrong with them, and
/// measures the state. `indefinite` is of the Hessian that gave the step. Sets step.dual_length.
/// `work` has an entry for each variable.
void step_multipliers(State& state, const Direction& direction, bool indefinite,
                      const BarrierParameter& mu, Step& step, Vector& work);

/// At an answer: gives each near bound the multiplier that the rows leave of its variable's
/// gradient, which is the one that the stopping test has judged.
void refit_bound_multipliers(State& state);

}  // namespace nadir
