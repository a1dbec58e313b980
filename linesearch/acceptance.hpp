// What decides whether a trial point is better than the present one.
#pragma once

#include <algorithm>
#include <cmath>

#include "algebra/vector.hpp"

namespace nadir {

/// A step is taken if it gains this share of what its model promises.
inline constexpr double kArmijo = 1e-4;
/// An interpolated step is at least this share of the one that was refused.
inline constexpr double kLeastCut = 0.1;
/// No search goes further than this many times its step, which is enough to take an unbounded
/// objective past its limit in a few iterations.
inline constexpr double kLongestStep = 4096;

/// A point, with the values that a search needs.
struct Point {
  Vector x;
  double objective = 0;
  double barrier = 0;  ///< B(x), without its factor mu.
  Vector constraints;

  [[nodiscard]] double barrier_function(double mu) const { return objective + mu * barrier; }
  void swap(Point& other) noexcept {
    x.swap(other.x);
    std::swap(objective, other.objective);
    std::swap(barrier, other.barrier);
    constraints.swap(other.constraints);
  }
};

/// What the local model says of a step (dx, dy).
struct Promise {
  double mu;
  double slope;          ///< Of the barrier function along dx.
  double curvature;      ///< dx^T W dx, with W as the step solver modified it.
  const Vector& change;  ///< J dx.
  const Vector& multipliers;
  const Vector& multiplier_step;
  double largest_term = 0;  ///< max |J_ij x_j|, which gives a violation its scale.
};

class Acceptance {
 public:
  virtual ~Acceptance() = default;

  /// Starts a search from `here`, and adapts any penalty so that the step descends. Returns the
  /// slope of the merit. The vectors of `promise` must last as long as the search.
  virtual double begin(const Point& here, const Promise& promise) = 0;
  /// At the end of a step of this length, where 1 is the whole step.
  [[nodiscard]] virtual double merit(const Point& point, double length) const = 0;
  /// `decrease` is the fall of the merit that would be enough.
  [[nodiscard]] virtual bool accepts(const Point& trial, double length, double decrease) const = 0;
  /// Whether the merit gains if constraint `row`, now at `residual`, is met by a move of its slack
  /// that lowers B by `barrier_gain`. That is negative for a move towards the bound.
  [[nodiscard]] virtual bool gains_by_reset(Index /*row*/, double /*residual*/, double /*length*/,
                                            double barrier_gain) const {
    return barrier_gain >= 0;
  }
  /// Drops what it remembers of earlier points.
  virtual void forget() = 0;
};

/// Whether `value`, the merit of `trial`, lies `decrease` below `reference`, as far as rounding
/// lets one tell. A merit is a sum of some n terms, whose errors add up like a random walk.
inline bool falls(const Point& trial, double value, double reference, double decrease) {
  constexpr double kNoise = 10 * kEpsilon;
  const double terms = std::max(1.0, static_cast<double>(trial.x.size()));
  return value <= reference - decrease + kNoise * std::sqrt(terms) * std::abs(reference);
}

}  // namespace nadir
