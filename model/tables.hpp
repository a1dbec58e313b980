// The piecewise-linear term in the form that AMPL gives it.
#pragma once

#include <nadir/model.hpp>
#include <span>

namespace nadir::expressions {

/// The continuous function that is 0 at x = 0, and has `slopes[i]` to the left of `breakpoints[i]`.
/// The breakpoints are in order, and there is one more slope than breakpoints.
Expression broken_line(const Expression& x, std::span<const double> breakpoints,
                       std::span<const double> slopes);

}  // namespace nadir::expressions
