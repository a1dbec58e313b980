// The known answers of a collection of models.
#pragma once

#include <filesystem>

#include "bench/measure.hpp"

namespace nadir::bench {

/// Holds a run to the model's row of `expected.csv` in the model's folder, where there is one. A
/// row begins with the name, the verdict ("solved", "infeasible" or "unbounded"), and the
/// objective: a number to match, "<" and a number to lie below, or nothing. A feasible point with
/// the right objective needs no other check.
[[nodiscard]] Run hold_to_expected(Run run, const std::filesystem::path& model);

}  // namespace nadir::bench
