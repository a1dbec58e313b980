// Whether a solve found what it should have.
#pragma once

#include <cstdint>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <optional>
#include <string_view>

#include "problems/hock_schittkowski.hpp"

namespace nadir::problems {

enum class Verdict : std::uint8_t {
  optimum,
  other_minimum,  ///< One of the other minima that the problem lists.
  minimum,        ///< Of a problem that lists none.
  not_converged,
  not_verified,  ///< The solver's answer does not meet the conditions for a minimum.
  wrong_value,
};

constexpr bool is_solved(Verdict verdict) { return verdict <= Verdict::minimum; }
[[nodiscard]] std::string_view to_string(Verdict verdict);

/// The listed minimum that has this objective, or `wrong_value`.
[[nodiscard]] Verdict match(double objective, const Minima& minima);

/// The first-order conditions for a minimum.
struct Conditions {
  bool feasible = false;
  bool complementary = false;
  bool stationary = false;

  [[nodiscard]] bool all() const { return feasible && complementary && stationary; }
};

/// Evaluates `problem` anew at the result's x and multipliers, and checks each condition relative
/// to the size of its terms. A slope of the Lagrangian also passes if it changes sign once its
/// variable has moved downhill by the share `reach`, as at a kink or in a very steep valley.
[[nodiscard]] Conditions check_conditions(Problem& problem, const Result& result, double tolerance,
                                          double reach = 0);

[[nodiscard]] inline bool meets_first_order_conditions(Problem& problem, const Result& result,
                                                       double tolerance) {
  return check_conditions(problem, result, tolerance).all();
}

/// Checks those conditions and the objective. The curvature is the solver's own figure.
[[nodiscard]] Verdict judge(Problem& problem, const Result& result,
                            const std::optional<Minima>& minima);

}  // namespace nadir::problems
