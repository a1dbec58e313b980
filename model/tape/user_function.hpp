// The derivatives of a function that the user supplies, from its callbacks or else by differences.
#pragma once

#include <nadir/model.hpp>
#include <span>

namespace nadir::expressions {

/// NaN if an argument is NaN, as it can be in a branch that is not taken. The function is not
/// called then, here or below.
double user_value(const FunctionDefinition& function, std::span<const double> x);

/// Both move the entries of `x` while they work, and put them back.
void user_gradient(const FunctionDefinition& function, std::span<double> x,
                   std::span<double> gradient);
/// The lower triangle, row by row. `scratch` holds three numbers for each argument.
void user_hessian(const FunctionDefinition& function, std::span<double> x,
                  std::span<double> hessian, std::span<double> scratch);

}  // namespace nadir::expressions
