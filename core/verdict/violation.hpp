// The one measure of how far a row is from being met. docs/statuses.md gives its reasons.
#pragma once

#include "core/form/user_problem.hpp"

namespace nadir {

/// The relative error that rounding may leave in a sum of terms.
inline constexpr double kRounding = 50 * kEpsilon;
/// Sums that cancel, and the slope beside a pole, excuse rounding only up to this size.
inline constexpr double kLargestCancelling = 1e10;

/// What the violation of a row is compared with. All figures are in the same unit.
struct RowSize {
  double terms = 0;  ///< The sum of |J_ij x_j|.
  double slope = 0;  ///< The largest |J_ij| min(1, unit of x_j).
  double bound = 0;  ///< The magnitude of the nearer bound.
  double one = 1;    ///< 1 of the user's units.

  /// With a bound of 0 all the terms may vanish, and the row then keeps the size of its gradient.
  [[nodiscard]] double size() const { return terms + (bound > 0 ? bound : slope); }
  /// The violation that rounding may cause. A variable that should be 0 may be off by the rounding
  /// of its unit. Terms that overflow excuse nothing.
  [[nodiscard]] double rounding() const {
    if (!(terms < kInfinity)) return 0;
    return kRounding * (terms + bound) + kEpsilon * std::min(slope, kLargestCancelling);
  }
  /// The excess beyond rounding, over the row's size or 1, whichever is less. A row with no terms
  /// left, such as x^2 + 1 = 0 at 0, is wrong by all of its size.
  [[nodiscard]] double relative(double excess) const {
    if (excess == 0) return 0;
    return std::max(0.0, excess - rounding()) / std::min(std::max(size(), excess), one);
  }
};

/// The rows of the user's problem at one point, against the bounds that the user stated.
class Rows {
 public:
  /// Evaluates at `x`. Returns false if the objective or a row that has a bound is not finite.
  bool measure(UserProblem& user, const Vector& x, const Vector& units);

  [[nodiscard]] RowSize size(Index i) const { return {terms_[i], slopes_[i], bounds_[i]}; }
  [[nodiscard]] double relative(Index i) const { return size(i).relative(std::abs(excess[i])); }
  /// Whether each row is met to this share of its own terms, however small those are.
  [[nodiscard]] bool are_met_by_terms(double share) const {
    return (excess.array().abs() <= share * (terms_ + bounds_).array()).all();
  }

  Vector excess;  ///< Negative below a row's bounds, positive above, and 0 between them.
  double largest_relative = 0;

 private:
  Vector terms_, slopes_, bounds_;
};

}  // namespace nadir
