// The derivatives of a function that the user supplies, from its callbacks or else by differences.
#pragma once

#include <nadir/model.hpp>
#include <span>

namespace nadir::expressions {

/// Both move the entries of `x` while they work, and put them back.
void user_gradient(const FunctionDefinition& function, std::span<double> x,
                   std::span<double> gradient);
/// The lower triangle, row by row. `scratch` holds three numbers for each argument.
void user_hessian(const FunctionDefinition& function, std::span<double> x,
                  std::span<double> hessian, std::span<double> scratch);

}  // namespace nadir::expressions
