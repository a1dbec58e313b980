// What a method hands to the checker.
#pragma once

#include <cstdint>
#include <string>

#include "core/form/user_problem.hpp"

namespace nadir {

/// What a method believes of its last point.
enum class Belief : std::uint8_t {
  nothing,          ///< It has given up, or was interrupted.
  minimum,          ///< Its tests hold with `tolerance`.
  loose_minimum,    ///< They hold with `loose_tolerance`.
  noisy_root,       ///< Only the noise of the equations keeps their residuals from 0.
  least_violation,  ///< The point is infeasible, and no small move lowers the violation.
  runaway,          ///< The objective falls without end.
  undefined,        ///< It found no point at which the problem is defined.
};

[[nodiscard]] constexpr bool is_minimum(Belief belief) {
  return belief >= Belief::minimum && belief <= Belief::noisy_root;
}

/// Everything is in the user's units, and the objective's changes have the sign of a minimisation.
/// A vector that the method does not have is empty.
struct Claim {
  Belief belief = Belief::nothing;
  Vector x;
  UserMultipliers multipliers;
  Vector units;               ///< A natural size for each variable, as far as the method can tell.
  double objective_size = 1;  ///< What the method's errors of the objective are relative to.
  double noise = 0;           ///< The error of an objective's value, where it exceeds rounding.
  double stationarity = kUnknown;  ///< For Result::stationarity.
  std::string remark;              ///< Added to the message of a minimum.

  // The evidence for a minimum.
  Vector step;  ///< The Newton step from x.
  /// The least d^T W d / d^T d along the active constraints, and its direction d.
  double curvature = kUnknown;
  Vector flattest;
  bool is_flat = false;       ///< That curvature is not clearly positive.
  bool bends_down = false;    ///< It is clearly negative, but was followed in vain.
  bool is_estimated = false;  ///< It comes from differences of gradients.
  /// That curvature in `units` and over `objective_size`. It is 0 unless the true Hessian was shown
  /// to be positive definite there, and the functions to be smooth.
  double firmness = 0;

  /// A feasible point from earlier in the solve: the lowest one or, before a runaway, the last one
  /// of moderate size.
  Vector earlier;
  /// For Belief::least_violation: the weight of each row in the sum that was minimised.
  Vector row_weights;

  /// Forgets the belief and the evidence, and keeps the memory.
  void clear() {
    belief = Belief::nothing;
    remark.clear();
    is_flat = bends_down = is_estimated = false;
    objective_size = 1;
    noise = firmness = 0;
    stationarity = curvature = kUnknown;
    for (Vector* evidence : {&step, &flattest, &earlier, &row_weights}) evidence->resize(0);
  }
};

}  // namespace nadir
