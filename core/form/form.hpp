// The problem as the barrier iteration sees it.
#pragma once

#include "algebra/sparse.hpp"
#include "core/form/user_problem.hpp"
#include "linesearch/acceptance.hpp"

namespace nadir {

/// Minimise f(x) subject to c(x) = 0 and bounds, none of them pinned.
///
/// The first `curved` variables are the model's. Each of the others has a bound, and enters one
/// constraint, linearly. The evaluations return false where a value is not finite.
class Form {
 public:
  virtual ~Form() = default;

  [[nodiscard]] Index variables() const { return bounds.lower.size(); }
  [[nodiscard]] Index constraints() const { return std::ssize(slacks); }

  /// The objective and the constraints, at point.x.
  virtual bool evaluate(Point& point) = 0;
  virtual bool differentiate(const Vector& x, Vector& gradient, Jacobian& jacobian) = 0;
  /// The Hessian of f - y^T c.
  virtual bool find_hessian(const Vector& x, const Vector& y, SymmetricMatrix& hessian) = 0;
  /// Whether f is a sum of squares.
  [[nodiscard]] virtual bool has_squares() const { return false; }
  /// If it is: the same without the second derivatives of the terms that are squared.
  virtual bool find_gauss_newton_hessian(const Vector& x, const Vector& y,
                                         SymmetricMatrix& hessian) {
    return find_hessian(x, y, hessian);
  }

  // Each gives its argument the pattern that the evaluations fill in.
  virtual void shape_jacobian(Jacobian& jacobian) = 0;
  virtual void shape_hessian(SymmetricMatrix& hessian) = 0;

  /// A change of f that matters for certain. Tolerances on f are never relative to less.
  [[nodiscard]] virtual double least_objective() const = 0;

  Index curved = 0;
  Bounds bounds;
  /// For each constraint the variable s in c(x) - s = 0, or kAbsent.
  std::vector<int> slacks;
};

}  // namespace nadir
