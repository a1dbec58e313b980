// The lengths of the steps in the multipliers (Doyle, section 5.4).
#pragma once

#include "linesearch/barrier.hpp"

namespace nadir {

/// Moves z along dz as far as 1, or `fraction` of the way to 0, and then keeps each entry within a
/// wide band around mu / gap. Returns the length.
double step_bound_multipliers(const Vector& gaps, double mu, double fraction, const Vector& step,
                              Vector& multipliers);

/// The length in [shortest, 1] that minimises |residual - length * change|, where `change` is
/// J^T dy at the new point.
double least_residual_length(const Vector& residual, const Vector& change, double shortest);

}  // namespace nadir
