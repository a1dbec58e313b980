// The standard form with its constraints made soft (Doyle, section 6.1.1).
#pragma once

#include "core/form/standard_form.hpp"

namespace nadir {

/// Minimise weight * f + sum(v + w) + stiffness / 2 * |x - x0|^2 subject to c(x) + v - w = 0 and
/// v, w >= 0. The constraints can always be met, the Jacobian has full rank, and the multipliers
/// lie between -1 and 1. The last term holds x near its start x0, each entry relative to its size
/// there (Waechter and Biegler, 2006, section 3.3). With no weight and no stiffness, a minimum is a
/// minimum of the violation.
class ElasticForm final : public Form {
 public:
  ElasticForm(StandardForm& standard, const Jacobian& pattern);

  /// Takes over the standard form's bounds, and adds to `point` the v and w that are best for mu.
  void start_from(const Point& point, double mu, Vector& x);

  bool evaluate(Point& point) override;
  bool differentiate(const Vector& x, Vector& gradient, Jacobian& jacobian) override;
  bool find_hessian(const Vector& x, const Vector& y, SymmetricMatrix& hessian) override;
  void shape_jacobian(Jacobian& jacobian) override;
  void shape_hessian(SymmetricMatrix& hessian) override;
  [[nodiscard]] double least_objective() const override { return 1; }

  double weight = 0;
  double stiffness = 0;

 private:
  StandardForm& standard_;
  Point point_;
  Vector gradient_;
  Jacobian jacobian_;
  SymmetricMatrix hessian_;
  std::vector<int> slots_;  // of the entries of hessian_, then of the diagonal
  Vector start_, metric_;
};

}  // namespace nadir
