// How a solution moves with a parameter.
#pragma once

#include "core/form/bound_rows.hpp"
#include "core/form/tight_rows.hpp"
#include "core/path/phases.hpp"

namespace nadir {

/// The derivative of the solution in phases.main. `holding` are the rows that became bounds on
/// which a variable may rest. Throws std::logic_error where there is no derivative.
Sensitivity find_sensitivity(Phases& phases, std::span<const BoundRows::Row> holding,
                             const TightRows& tight, int parameter);

}  // namespace nadir
