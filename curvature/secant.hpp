// Quasi-Newton Hessians (Waltz, Morales, Nocedal and Orban, 2006, sections 3.7 and 3.8).
#pragma once

#include "algebra/step_solver.hpp"

namespace nadir {

/// An approximation B that learns from steps s and the changes y of the Lagrangian's gradient.
class SecantHessian : public HessianOperator {
 public:
  /// Back to B = I.
  virtual void reset() = 0;
  /// Both vectors have room for the slacks, where they must be 0. `change` may be altered.
  virtual void update(const Vector& step, Vector& change) = 0;

 protected:
  /// Powell's damping: mixes B s into y until s^T y >= 0.2 s^T B s, so that B stays definite.
  static void damp(const Vector& step, const Vector& product, Vector& change);
};

/// BFGS or SR1, in a full lower triangle.
class DenseSecant final : public SecantHessian {
 public:
  enum class Formula : std::uint8_t { bfgs, sr1 };

  DenseSecant(Index curved, Index variables, Formula formula);
  void reset() override;
  void update(const Vector& step, Vector& change) override;

 private:
  void add_outer_product(double factor, const Vector& vector);

  Formula formula_;
  bool fresh_ = true;
  Vector product_;
};

}  // namespace nadir
