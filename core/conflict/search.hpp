// The search for rows and bounds that cannot hold together.
#pragma once

#include <nadir/conflict.hpp>
#include <nadir/options.hpp>
#include <nadir/problem.hpp>
#include <span>

namespace nadir {

/// `x` is where a solve ended as infeasible, and `units` are its sizes of the variables.
Conflict find_conflict(Problem& problem, const Options& options, std::span<const double> x,
                       std::span<const double> units);

}  // namespace nadir
