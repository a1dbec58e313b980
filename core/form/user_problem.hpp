// The user's Problem, checked, with its latest values kept and its evaluations counted.
#pragma once

#include <cmath>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <string>

#include "algebra/vector.hpp"
#include "core/form/differences.hpp"
#include "core/form/structure.hpp"

namespace nadir {

inline std::span<double> as_span(Vector& vector) {
  return {vector.data(), static_cast<std::size_t>(vector.size())};
}

struct Bounds {
  Vector lower, upper;

  /// Whether the two differ by no more than rounding, so that a barrier has no room between them.
  [[nodiscard]] bool pinned(Index k) const {
    constexpr double kNarrowest = 8 * kEpsilon;
    return upper[k] - lower[k] <= kNarrowest * std::abs(lower[k]) && lower[k] > -kInfinity;
  }
  [[nodiscard]] bool is_free(Index k) const {
    return lower[k] == -kInfinity && upper[k] == kInfinity;
  }
  [[nodiscard]] double range(Index k) const { return upper[k] - lower[k]; }
  [[nodiscard]] double nearer(Index k, double value) const {
    return value - lower[k] < upper[k] - value ? lower[k] : upper[k];
  }
  /// To the nearer bound, from either side of it.
  [[nodiscard]] double distance(Index k, double value) const {
    return std::abs(value - nearer(k, value));
  }
  /// Negative below the bounds, positive above, and 0 between them.
  [[nodiscard]] double excess(Index k, double value) const {
    return std::min(0.0, value - lower[k]) + std::max(0.0, value - upper[k]);
  }
};

/// Multipliers in the user's units, with the signs of Result.
struct UserMultipliers {
  Vector constraints, bounds;
};

class UserProblem {
 public:
  /// Throws std::invalid_argument for a shape that makes no sense.
  UserProblem(Problem& source, Shape its_shape, Counts& counts);

  /// Reads the bounds and the start, and forgets all values. The problem's own begin_solve() must
  /// have been called. Throws std::invalid_argument for crossed or NaN bounds, or a start that is
  /// not finite.
  void begin_solve();

  // Each evaluates at `x`, unless it did so last time.
  void find_values();
  /// By central differences, if the problem has no derivatives.
  void find_derivatives();
  // These always evaluate.
  void call_functions(double& objective_value, Vector& constraint_values);
  void find_hessian(double objective_weight, Vector& weights, bool gauss_newton, Vector& values);

  /// Fills in a dense pattern where the problem gave none.
  const std::vector<Entry>& jacobian_entries();
  const std::vector<Entry>& hessian_entries();

  [[nodiscard]] bool is_linear(int row) const {
    return shape.linear_constraints || (structure != nullptr && structure->is_linear(row));
  }

  Problem& problem;
  Structure* structure;  ///< Null unless the problem comes from the expression engine.
  Shape shape;
  /// A row that has become a bound of its variable is free here.
  Bounds variable_bounds, constraint_bounds;
  Bounds stated_bounds;  ///< Of the rows, as the problem gave them.
  Vector x;
  Vector variable_units;  ///< They size the steps of differences.
  double objective = 0;
  Vector constraints, gradient, jacobian;
  Differences differences;

 private:
  void forget_if_moved();

  Counts& counts_;
  Vector known_at_;  // the point that the next two speak of
  bool has_values_ = false;
  bool has_derivatives_ = false;
  bool has_jacobian_ = false;  // a constant one
};

}  // namespace nadir
