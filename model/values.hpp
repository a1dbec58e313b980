// The values of expressions at a point.
#pragma once

#include <nadir/model.hpp>
#include <span>
#include <vector>

namespace nadir::expressions {

/// Formulas of one model, or numbers, at a point and with values for the parameters.
std::vector<double> evaluate(std::span<const Expression> expressions, std::span<const double> x,
                             std::span<const double> parameters);

}  // namespace nadir::expressions
