// The code for some functions and their derivatives, with the places of its inputs and outputs.
#pragma once

#include <nadir/problem.hpp>
#include <string>
#include <vector>

#include "model/code/code.hpp"
#include "model/code/gradients.hpp"
#include "model/code/graph.hpp"
#include "model/tape/tape.hpp"

namespace nadir::expressions {

struct Program {
  Code code;
  ValueSlots values;
  SparseSlots jacobian;
  /// The weights of the functions in the Hessian lie from here on.
  Slot first_weight = 0;
  SparseSlots hessian;
};

/// The roots from `differentiated` on have values and weights, but no gradients. Throws TooLarge.
Program compile(const Formulas& formulas, int differentiated, Derivatives order);

}  // namespace nadir::expressions
