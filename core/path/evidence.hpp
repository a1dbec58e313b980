// From the end of the barrier method to its claim.
#pragma once

#include "core/iteration/iteration.hpp"
#include "core/path/monitor.hpp"

namespace nadir {

/// Fills in all of the claim but its belief, from the point at which `main` stands.
void gather_evidence(StandardForm& form, const Iteration& main, const Monitor& monitor,
                     Claim& claim);

}  // namespace nadir
