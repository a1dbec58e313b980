// Emits the code for the sparse Hessian of a weighted sum of the functions.
#pragma once

#include "model/code/coder.hpp"
#include "model/code/gradients.hpp"
#include "model/code/graph.hpp"

namespace nadir::expressions {

/// The lower triangle, row by row. The weights of the functions lie from `first_weight` on.
SparseSlots emit_hessian(const Graph& graph, Slot first_weight, Coder& coder);

}  // namespace nadir::expressions
