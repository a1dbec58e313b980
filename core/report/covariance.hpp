// The uncertainty of fitted variables, from the curvature at the solution.
#pragma once

#include "core/path/phases.hpp"

namespace nadir {

/// Of the user's `variables`, at the solution in phases.main.
Covariance find_covariance(Phases& phases, std::span<const int> variables, Estimator estimator);

}  // namespace nadir
