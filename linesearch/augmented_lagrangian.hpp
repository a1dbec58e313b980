// The merit function of the default method (Doyle, sections 5.1 and 5.2.7).
#pragma once

#include "linesearch/acceptance.hpp"

namespace nadir {

/// M(x, y) = f + mu B - y^T c + sum(rho_i c_i^2) / 2, with a penalty for each constraint.
class AugmentedLagrangian final : public Acceptance {
 public:
  explicit AugmentedLagrangian(Index constraints) : penalties_(Vector::Zero(constraints)) {}

  double begin(const Point& here, const Promise& promise) override;
  [[nodiscard]] double merit(const Point& point, double length) const override;
  [[nodiscard]] bool accepts(const Point& trial, double length, double decrease) const override;
  [[nodiscard]] bool gains_by_reset(Index row, double residual, double length,
                                    double barrier_gain) const override;
  void forget() override { penalties_.setZero(); }

  /// Whether the violation has grown so much that no merit may excuse it.
  [[nodiscard]] bool strays(const Point& trial) const;

  /// Such an objective cannot run away from the constraints, so the penalties may fall to 0. A fit
  /// then follows its data first, which leads to the better minimum more often.
  bool is_bounded_below = false;

 private:
  void adapt_penalties(const Point& here, const Promise& promise, double excess);

  Vector penalties_;
  double mu_ = 0;
  const Vector* multipliers_ = nullptr;
  const Vector* multiplier_step_ = nullptr;
  double reference_ = 0, barrier_function_ = 0, violation_ = 0;  // where the search began
  double largest_violation_ = 0;
};

}  // namespace nadir
