// A conflict in the model's names.
#pragma once

#include <nadir/conflict.hpp>
#include <nadir/problem.hpp>
#include <string>

#include "core/form/user_problem.hpp"

namespace nadir {

/// `bounds` are those of the variables.
std::string describe_conflict(const Conflict& conflict, const Problem& problem,
                              const Bounds& bounds);

}  // namespace nadir
