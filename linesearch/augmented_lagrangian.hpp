// The merit function of the default method (Doyle, sections 5.1 and 5.2.7).
#pragma once

#include <array>

#include "linesearch/acceptance.hpp"

namespace nadir {

/// M(x, y) = f + mu B - y^T c + sum(rho_i c_i^2) / 2, with a penalty for each constraint. A trial
/// point is compared with the worst of the last few points (Grippo, Lampariello and Lucidi, 1986).
class AugmentedLagrangian final : public Acceptance {
 public:
  explicit AugmentedLagrangian(Index constraints);

  double begin(const Point& here, const Promise& promise) override;
  [[nodiscard]] double merit(const Point& point, double length) const override;
  [[nodiscard]] bool accepts(const Point& trial, double length, double decrease) const override;
  [[nodiscard]] bool gains_by_reset(Index row, double residual, double length,
                                    double barrier_gain) const override;
  void forget() override;

  /// Whether the violation has grown so much that no merit may excuse it.
  [[nodiscard]] bool strays(const Point& trial) const;

 private:
  static constexpr int kMemory = 4;

  void adapt_penalties(const Point& here, const Promise& promise, double excess);

  Vector penalties_;
  double mu_ = 0;
  const Vector* multipliers_ = nullptr;
  const Vector* multiplier_step_ = nullptr;
  std::array<Point, kMemory> recent_;  // without their x
  int points_ = 0;
  double reference_ = 0, here_ = 0;
  double largest_violation_ = 0;
  double worst_violation_ = 0, worst_function_ = 0, funnel_ = 0;
};

}  // namespace nadir
