// Why a problem is infeasible. See docs/repeated.md.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace nadir {

/// Constraints and bounds that cannot hold together near the point where a solve ended.
struct Conflict {
  /// The bound that takes part. Both do for an equality and for a fixed variable.
  enum class Side : std::uint8_t { lower, upper, both };

  std::vector<int> constraints{};  ///< Their indices, sorted.
  std::vector<int> variables{};    ///< Those whose bounds take part, likewise.
  std::string message{};           ///< The same with the model's names, and how sure it is.
  /// Whether, for each member, the search met all the others, at a point or in the limit.
  bool minimal = false;
  std::vector<Side> constraint_sides{};
  std::vector<Side> variable_sides{};
  int iterations = 0;  ///< Of all the solves of the search.
  double seconds = 0;
};

}  // namespace nadir
