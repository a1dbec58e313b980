// The collection in parts, a file each, and what they share.
#pragma once

#include <span>
#include <vector>

#include "problems/hock_schittkowski.hpp"

namespace nadir::problems {

std::vector<TestProblem> hs001_to_035();
std::vector<TestProblem> hs036_to_062();
std::vector<TestProblem> hs063_to_084();
std::vector<TestProblem> hs085_to_099();
std::vector<TestProblem> hs100_to_109();
std::vector<TestProblem> hs110_to_119();

/// The nonlinear cost of hs086 and of its dual, hs117: x^T C x + cubic_weight * sum(d[i] x[i]^3).
Expression colville_cost(std::span<const Variable, 5> x, double cubic_weight);

}  // namespace nadir::problems
