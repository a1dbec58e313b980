// Ipopt behind nadir's own interface, so that both solve the same Problem.
#pragma once

#include <cstdint>
#include <memory>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <string_view>

namespace nadir::bench {

/// The memory that MUMPS reserves beyond its estimate, in per cent. Ipopt's default is `ample`,
/// with which it spends much of its time on memory.
enum class MumpsReserve : std::uint16_t { lean = 20, ample = 1000 };

/// Such as "3.14.19".
[[nodiscard]] std::string_view ipopt_version();

/// Ipopt, silent and at nadir's default tolerance. The problem must give both its patterns.
class IpoptSolver {
 public:
  IpoptSolver(Problem& problem, MumpsReserve reserve);
  ~IpoptSolver();

  /// Fills in the status, the point, the multipliers and the iterations. Every solve after the
  /// first starts from the last answer, and keeps Ipopt's analysis.
  Result solve();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace nadir::bench
