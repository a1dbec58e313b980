// The rewritten form of a model, as a Problem.
#pragma once

#include <memory>

#include "model/problem/formula_problem.hpp"
#include "model/rewrite/rewrite.hpp"

namespace nadir::expressions {

/// `original` gives the data of the user's variables and rows, and must outlive the result.
[[nodiscard]] std::unique_ptr<FormulaProblem> make_rewritten_problem(
    const std::shared_ptr<const ModelData>& model, FormulaProblem& original, Rewrite rewrite);

}  // namespace nadir::expressions
