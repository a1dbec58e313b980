// The problems of Hock and Schittkowski, Test Examples for Nonlinear Programming Codes (1981), in
// the variants of R. Vanderbei's AMPL collection. That leaves out numbers 58, 82, 94 and 115, and
// orders the variables of a few differently from the book.
#pragma once

#include <nadir/model.hpp>
#include <string_view>
#include <vector>

namespace nadir::problems {

/// The objective at the known local minima of a problem, to seven digits.
struct Minima {
  double optimum = 0;
  std::vector<double> others{};
  /// Relative to max(1, |minimum|).
  double tolerance = 1e-6;
  /// Without multipliers the minimum can only be approached, and a loose stop is enough.
  bool has_multipliers = true;
};

struct TestProblem {
  std::string_view name;
  /// Writes the problem into an empty model.
  Minima (*write)(Model& model);
};

/// All 118, in order.
[[nodiscard]] std::vector<TestProblem> hock_schittkowski();

}  // namespace nadir::problems
