// Finds the sums that would fill the Hessian or the Jacobian.
#pragma once

#include <span>
#include <vector>

#include "model/tape/tape.hpp"

namespace nadir::expressions {

/// A curved function of a sum in k variables has k^2 / 2 second derivatives. With a variable in the
/// sum's place, and a row that defines it, there is one. These are the places, in order, of the
/// sums for which that pays. `kinks` are the nodes that are replaced already.
std::vector<int> find_long_sums(const Formulas& formulas, std::span<const int> kinks);

}  // namespace nadir::expressions
