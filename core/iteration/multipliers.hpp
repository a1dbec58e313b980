// The step of the multipliers, once x has moved.
#pragma once

#include "core/iteration/barrier_parameter.hpp"
#include "core/iteration/step.hpp"

namespace nadir {

/// Steps y and z along `direction`, mends what the new derivatives show to be wrong with them, and
/// measures the state. Sets step.dual_length. `work` has an entry for each variable.
void step_multipliers(State& state, const Direction& direction, Factors factors,
                      const BarrierParameter& mu, Step& step, Vector& work);

}  // namespace nadir
