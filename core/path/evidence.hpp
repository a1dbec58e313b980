// From the end of the barrier method to its claim.
#pragma once

#include "core/iteration/iteration.hpp"
#include "core/path/monitor.hpp"

namespace nadir {

/// Fills in all of the claim but its belief, from `state`. At a minimum that is the state of
/// `main`.
void gather_evidence(StandardForm& form, const State& state, const Iteration& main,
                     const Monitor& monitor, Claim& claim);

}  // namespace nadir
