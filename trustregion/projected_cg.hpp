// Conjugate gradients in the null space of the constraints (Hei, Nocedal and Waltz, 2006, section
// 3).
#pragma once

#include <functional>

#include "algebra/step_solver.hpp"

namespace nadir {

/// The t >= 0 at which |d + t p| = radius, given d^T d, d^T p and p^T p.
double distance_to_sphere(double d_d, double d_p, double p_p, double radius);

/// Lowers q(d) = g^T d + d^T W d / 2 without changing J d. Like Steihaug's method, it stops at the
/// edge of a region, and goes there along any negative curvature.
class ProjectedCg {
 public:
  static constexpr Index kNoLimit = std::numeric_limits<Index>::max();

  ProjectedCg(Index variables, Index constraints);

  struct Task {
    const NewtonSystem& system;
    StepSolver& preconditioner;  ///< Holds a positive definite stand-in for W, and the same J.
    const Vector& gradient;
    double precision;  ///< The preconditioned residual is to shrink by this factor.
    /// How far d may go along p.
    std::function<double(const Vector& d, const Vector& p)> room;
    Index most_steps = kNoLimit;
  };

  enum class End : std::uint8_t { converged, edge, negative_curvature, unfinished };

  /// Improves `step`. With infinite room, negative curvature leaves it where it was.
  End minimise(const Task& task, Vector& step);

  /// y for which g + W d - J^T y is least, in the preconditioner's norm, at the last residual.
  [[nodiscard]] const Vector& multipliers() const { return multipliers_; }
  /// After End::negative_curvature, the direction that has it.
  [[nodiscard]] const Vector& direction() const { return direction_; }
  std::int64_t iterations = 0;

 private:
  double precondition(const Task& task);

  Vector residual_, preconditioned_, direction_, product_;
  Vector zero_, multipliers_, multiplier_step_;
};

}  // namespace nadir
