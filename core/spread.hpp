// Where the starts after the user's own are placed.
#pragma once

#include <nadir/problem.hpp>
#include <span>
#include <vector>

namespace nadir {

class Spread {
 public:
  /// Reads the problem's bounds, and its start if `centre` is empty. `units` has the natural size
  /// of each variable.
  Spread(const Problem& problem, std::span<const double> centre, std::span<const double> units);

  /// The point of start `index`, from 1 up. It depends on neither the number of starts nor the
  /// order in which they run.
  [[nodiscard]] std::vector<double> point(int index) const;

 private:
  std::vector<double> lower_, upper_, centre_, sizes_;
};

}  // namespace nadir
