// A pass over an .nl file before the AMPL Solver Library sees it. That library trusts its input:
// it writes through indices unchecked, and takes a file that ends between segments for whole.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace nadir::cli {

/// The most variables, constraints or nonzeros: the library's products of sizes stay within an int.
inline constexpr int kLargestCount = 100'000'000;
/// The library recurses once for each level of an expression.
inline constexpr int kDeepestNesting = 50'000;

struct NlFacts {
  std::vector<int> ampl_options{};  ///< The .sol file repeats them, and the next.
  double bound_tolerance = 0;
  bool takes_suffixes = false;
  int variables = 0;
  int constraints = 0;
  int objectives = 0;
  int integers = 0;
  bool quadratic_objective = true;  ///< The first one; linear counts too.
  bool linear_constraints = true;
  bool plain = true;  ///< Whether the library can read the bytes as they stand.
};

/// Throws std::runtime_error, with the line or byte, for a damaged file or a model of a kind that
/// nadir does not solve. Text must have been decoded; `plain_copy` gets it in a spelling that the
/// library reads.
[[nodiscard]] NlFacts check_nl(std::string_view bytes, std::string* plain_copy = nullptr);

}  // namespace nadir::cli
