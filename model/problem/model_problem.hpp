// A model as a Problem.
#pragma once

#include <memory>
#include <nadir/problem.hpp>

#include "model/tape/model_data.hpp"

namespace nadir::expressions {

[[nodiscard]] std::unique_ptr<Problem> make_problem(const std::shared_ptr<const ModelData>& model);

}  // namespace nadir::expressions
