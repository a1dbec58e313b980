// Ipopt behind nadir's own interface, so that both solve the same Problem.
#pragma once

#include <memory>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>

namespace nadir::bench {

/// Silent, at nadir's default tolerance. The problem must give both its patterns.
class IpoptSolver {
 public:
  explicit IpoptSolver(Problem& problem);
  ~IpoptSolver();

  /// Fills in the status, the point, the multipliers and the iterations. Every solve after the
  /// first starts from the last answer, and keeps Ipopt's analysis.
  Result solve();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace nadir::bench
