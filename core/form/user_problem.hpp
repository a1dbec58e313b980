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

inline std::span<const double> as_span(const Vector& vector) {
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

/// Throws std::invalid_argument for an entry outside the matrix of this name.
void check_pattern(const std::optional<std::vector<Entry>>& entries, int rows, int columns,
                   const char* name);

class UserProblem {
 public:
  /// Throws std::invalid_argument for a shape that makes no sense.
  UserProblem(Problem& source, Shape its_shape, Counts& counts);
  UserProblem(const UserProblem&) = delete;
  UserProblem& operator=(const UserProblem&) = delete;

  /// Reads the bounds and the start, and forgets all values. The problem's own begin_solve() must
  /// have been called. Throws std::invalid_argument for crossed or NaN bounds, or a start that is
  /// not finite.
  void begin_solve();

  // Each evaluates at `x`, unless it did so last time.
  void find_values();
  /// By differences, if the problem has no derivatives.
  void find_derivatives();
  /// Fills in `constraints` and `jacobian` at another point, where the objective may be undefined.
  void find_rows_at(const Vector& point);
  void forget_derivatives() { has_derivatives_ = false; }
  /// For when a method has stalled at `x`: whether it would get better derivatives if it went on.
  bool improves_derivatives();
  /// Always evaluates.
  void find_hessian(double objective_weight, Vector& weights, bool gauss_newton, Vector& values);

  /// Fills in a dense pattern where the problem gave none.
  const std::vector<Entry>& jacobian_entries();
  const std::vector<Entry>& hessian_entries();

  [[nodiscard]] bool is_linear(int row) const {
    return shape.linear_constraints || (structure != nullptr && structure->is_linear(row));
  }

  Problem& problem;
  Structure* structure;  ///< Null unless the problem is a Model's or a fit.
  Shape shape;
  /// A row that has become a bound of its variable is free here.
  Bounds variable_bounds, constraint_bounds;
  Bounds stated_bounds;  ///< Of the rows, as the problem gave them.
  Vector x;
  Vector variable_units;
  double objective = 0;
  Vector constraints, gradient, jacobian;
  Differences differences;
  /// Set while the points are only probes. An EvaluationFailure then means "undefined".
  bool is_probed = false;

 private:
  void forget_if_moved();

  Counts& counts_;
  Vector known_at_;  // the point that the next two speak of
  bool has_values_ = false;
  bool has_derivatives_ = false;
  bool has_jacobian_ = false;  // a constant one
};

}  // namespace nadir
