// The one place that decides what counts as a natural size.
#pragma once

#include "core/form/user_problem.hpp"

#include "algebra/sparse.hpp"

namespace nadir {

/// A power of 2 for the objective, each variable and each row. The solver works on each quantity
/// over its unit, which adds no rounding, and may then take 1 for a natural size.
struct Units {
  double objective = 1;
  Vector variables, rows;

  [[nodiscard]] bool all_one() const {
    return objective == 1 && variables.isOnes(0) && rows.isOnes(0);
  }
  Units& operator*=(const Units& factors);
};

/// A problem at one point, in its present units. The vectors may go on with the slacks.
struct Evidence {
  Index variables;
  const Vector& x;
  const Bounds& bounds;
  const Vector& distances;  ///< Of each row's value from its nearer bound.
  const Vector& gradient;
  const Jacobian& jacobian;
  const SymmetricMatrix* hessian;  ///< Null where it is not known.
};

double power_of_two_below(double value);

/// The factors by which the units of the variables should change. A factor is 1 unless all the
/// evidence puts the variable's size beyond `band` times its unit, on the same side. No change of
/// the objective below `least_objective` is taken for a typical one.
Vector variable_factors(const Evidence& evidence, double least_objective, double band);

/// The same for the rows, once the variables' units have changed by `variables`.
Vector row_factors(const Evidence& evidence, const Vector& variables, double band);

/// How much the objective changes when one variable moves.
struct ObjectiveChanges {
  double steepest = 0;  ///< The most, to first order.
  double largest = 0;   ///< The most, to second order.
  double typical = 0;   ///< The median of those that are not 0, to second order.
};

/// Each variable moves by its entry in `lengths`, and is left out where that is 0.
ObjectiveChanges objective_changes(const Vector& gradient, const SymmetricMatrix* hessian,
                                   const Vector& lengths);

/// The factor by which the objective's unit should change.
double objective_factor(const ObjectiveChanges& changes, double band);

}  // namespace nadir
