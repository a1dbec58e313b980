// What one attempt to move has come to.
#pragma once

#include <nadir/result.hpp>

namespace nadir {

/// A search gives up below this share of its step.
inline constexpr double kShortestStep = 1e-7;
/// The chord method keeps one factorisation while each step is below this share of the last.
inline constexpr double kContraction = 0.25;

struct Step {
  StepKind kind = StepKind::none;  ///< `none` if no point was accepted.
  double length = 0;               ///< The share of the multipliers' direction that belongs to it.
  double dual_length = 0;
  double norm = 0;
  int trials = 0;
  /// The share of the violation that the linearised constraints expect the step to remove.
  double promised_reduction = 0;

  [[nodiscard]] bool taken() const { return kind != StepKind::none; }
};

}  // namespace nadir
