// The composite trust-region step (Byrd, Hribar and Nocedal, 1999).
#pragma once

#include "trustregion/projected_cg.hpp"

namespace nadir {

/// A normal step lowers |c + J d|, and a tangential step then lowers the quadratic model.
class ByrdOmojokun {
 public:
  ByrdOmojokun(Index variables, Index constraints);

  struct Task {
    const NewtonSystem& system;
    const Vector& gradient;
    const Vector& constraints;
    const Vector& metric;        ///< The region is d^T diag(metric) d <= radius^2.
    StepSolver& projection;      ///< Holds factors with diag(metric) for W.
    StepSolver& preconditioner;  ///< May be `projection`.
    const Vector& lower;         ///< The step stays between these two.
    const Vector& upper;
    double precision;
    Index most_steps;  ///< Of the conjugate gradients.
  };

  /// A dogleg within 0.8 of the radius and half of the bounds.
  void normal_step(const Task& task, double radius, Vector& step);
  /// The normal step plus the tangential one. Returns d^T W d.
  double step(const Task& task, double radius, Vector& step);

  [[nodiscard]] ProjectedCg& conjugate_gradients() { return conjugate_gradients_; }

 private:
  double linear_violation(const Task& task, const Vector& step);
  double model(const Task& task, const Vector& step);
  double room(const Vector& step, const Vector& direction);

  ProjectedCg conjugate_gradients_;
  Vector newton_, cauchy_, normal_, first_contact_, product_, change_;
  const Task* task_ = nullptr;
  double radius_ = 0;
  bool touched_ = false;
};

}  // namespace nadir
