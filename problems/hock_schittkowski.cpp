#include "problems/hock_schittkowski.hpp"

#include <array>
#include <cstddef>

#include "problems/hs/parts.hpp"

namespace nadir::problems {

std::vector<TestProblem> hock_schittkowski() {
  std::vector<TestProblem> all;
  for (const auto& part : {hs001_to_035(), hs036_to_062(), hs063_to_084(), hs085_to_099(),
                           hs100_to_109(), hs110_to_119()}) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

Expression colville_cost(std::span<const Variable, 5> x, double cubic_weight) {
  constexpr std::array<std::array<int, 5>, 5> kQuadratic{{{30, -20, -10, 32, -10},
                                                          {-20, 39, -6, -31, 32},
                                                          {-10, -6, 10, -6, -10},
                                                          {32, -31, -6, 39, -20},
                                                          {-10, 32, -10, -20, 30}}};
  constexpr std::array kCubic{4, 8, 10, 6, 2};
  Expression cost;
  for (std::size_t i = 0; i < x.size(); ++i) {
    cost += cubic_weight * kCubic[i] * pow(x[i], 3);
    for (std::size_t j = 0; j < x.size(); ++j) cost += kQuadratic[i][j] * x[i] * x[j];
  }
  return cost;
}

}  // namespace nadir::problems
