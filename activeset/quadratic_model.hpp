// What an active-set method asks of its Hessian.
#pragma once

#include "activeset/box.hpp"

namespace nadir::activeset {

/// q(s) = g^T s + s^T B s / 2, the change of the objective that a step s from x promises.
class QuadraticModel {
 public:
  virtual ~QuadraticModel() = default;

  /// Both vectors must stay as they are until the next call.
  virtual void move_to(const Vector& x, const Vector& gradient) = 0;
  /// Drops what earlier points have taught. A model that then knows no curvature steps this far.
  virtual void forget(double /*radius*/) {}

  /// s^T B s.
  virtual double curvature(const Vector& step) = 0;
  /// Lowers q(step) by a change of the free variables, with no regard to their bounds. Where q may
  /// have no minimum, that change is at most `radius` long.
  virtual void minimise_on(const Face& face, double radius, Vector& step) = 0;
};

}  // namespace nadir::activeset
