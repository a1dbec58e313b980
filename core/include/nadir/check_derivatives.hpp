// A comparison of a Problem's derivatives with finite differences.
#pragma once

#include <nadir/problem.hpp>
#include <nadir/solver.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace nadir {

struct DerivativeCheck {
  /// Left empty: a point near the start, since round numbers hide mistakes.
  std::span<const double> x{};
  /// An entry may be off by this times max(1, its size), beyond the error of the differences.
  double tolerance = 1e-5;
};

/// One entry that is wrong, or missing from its pattern.
struct DerivativeError {
  std::optional<int> constraint{};  ///< None for the objective.
  int variable = 0;
  std::optional<int> second_variable{};  ///< Set for an entry of the Hessian.
  bool missing = false;
  double given = 0;
  double estimate = 0;
  std::string message{};  ///< All of the above in one line, with the model's names.
};

/// Empty where all is well. Stays within the bounds, so derivatives by a fixed variable go
/// unchecked. A function's Hessian is checked once its gradient is right. Takes 3 evaluations per
/// variable of each order, and a Hessian per function. Throws std::invalid_argument for a point
/// outside the bounds, or one where a function is undefined.
[[nodiscard]] std::vector<DerivativeError> check_derivatives(Problem& problem,
                                                             const DerivativeCheck& check = {});

template <ProblemSource Source>
[[nodiscard]] std::vector<DerivativeError> check_derivatives(const Source& model,
                                                             const DerivativeCheck& check = {}) {
  return check_derivatives(*model.problem(), check);
}

}  // namespace nadir
