// The tests by which the loop takes a point for a minimum. docs/statuses.md gives the formulas.
#pragma once

#include <nadir/options.hpp>

#include "core/path/measures.hpp"
#include "core/path/stagnation.hpp"
#include "core/verdict/claim.hpp"

namespace nadir {

/// Residuals below this are small: the end is near.
inline constexpr double kNearlyStationary = 1e-3;

class Convergence {
 public:
  Convergence(const StandardForm& form, const Options& options, const Stagnation& stagnation)
      : form_(form), options_(options), stagnation_(stagnation) {}

  /// Measures the point, and tests its feasibility and stationarity. `has_run_far` says that the
  /// rounding of its terms is too large to excuse a violation.
  bool is_stationary(const State& state, const SymmetricMatrix* hessian, bool has_run_far);
  /// At a stationary point: whether the Newton step promises nothing worth going on for.
  bool is_settled(const State& state, const Direction& step, Factors factors);
  /// Whether `step`, which meets the constraints to first order, is so short that x will do.
  bool is_near_root(const State& state, const Vector& step);

  /// For the point that has passed these tests.
  [[nodiscard]] Belief belief() const;

  // Of the point that is_stationary() saw last.
  ViolationMeasure violation;
  double error = kInfinity;   ///< The largest of the relative measures.
  double objective_size = 1;  ///< What errors of the objective are relative to.

 private:
  [[nodiscard]] double accepted_error(const State& state) const;

  const StandardForm& form_;
  const Options& options_;
  const Stagnation& stagnation_;
  bool is_noisy_root_ = false;
  int refinements_ = 0;  // the steps from stationary points whose Newton step was long
};

}  // namespace nadir
