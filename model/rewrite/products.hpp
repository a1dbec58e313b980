// Finds the rows that state complementarity, such as gap * force <= 0.
#pragma once

#include <span>
#include <vector>

#include "core/form/patterns.hpp"
#include "model/tape/interpreter.hpp"

namespace nadir::expressions {

/// The rows whose first and last terms are products. They are the same for any bounds and
/// parameters.
std::vector<int> list_product_candidates(const Formulas& formulas);

/// Those candidates that hold only where each of their products is 0, or nearly so. The sign of a
/// factor must follow from the bounds of its variables, or from a row that bounds the same sum.
std::vector<ProductRow> find_product_rows(const Formulas& formulas, std::span<const int> candidates,
                                          const Limits& limits, Interpreter& constants);

}  // namespace nadir::expressions
