// The choice of mu.
#pragma once

#include <array>

#include "core/newton/newton_step.hpp"

namespace nadir {

/// Chooses mu anew in each iteration while the residuals fall. When they do not, it holds mu until
/// its barrier problem is solved (Nocedal, Waechter and Waltz, 2009).
class BarrierParameter {
 public:
  void restart(double mu, MuFormula formula);
  /// No mu is below `least`. `newton` is null where there are no factors to probe with.
  void choose(const State& state, double least, NewtonStep* newton);
  /// Follows a change of the objective's unit by `factor`, and forgets the past residuals.
  void convert(double factor);

  [[nodiscard]] double value() const { return mu_; }
  /// The share of each gap that a step may use.
  [[nodiscard]] double fraction_to_boundary() const;

 private:
  /// The iterates whose residuals a new one is compared with.
  static constexpr int kMemory = 4;

  void watch_progress(const State& state);
  void lower_if_solved(const State& state, double least);

  MuFormula formula_ = MuFormula::probe;
  double mu_ = 0;
  bool monotone_ = false;
  int iterations_at_mu_ = 0;
  std::array<double, kMemory> recent_errors_{};
  int errors_ = 0;
};

}  // namespace nadir
