// The one place that decides what counts as a natural size.
#pragma once

#include "algebra/sparse.hpp"
#include "core/form/user_problem.hpp"

namespace nadir {

/// A power of 2 for the objective, each variable and each row. The solver works on each quantity
/// over its unit, which adds no rounding, and may then take 1 for a natural size.
struct Units {
  Units(Index variable_count, Index row_count)
      : variables(Vector::Ones(variable_count)), rows(Vector::Ones(row_count)) {}

  [[nodiscard]] bool all_one() const {
    return objective == 1 && variables.isOnes(0) && rows.isOnes(0);
  }
  Units& operator*=(const Units& factors);
  Units& operator/=(const Units& factors);

  double objective = 1;
  Vector variables, rows;
};

/// A problem at one point, in its present units. The vectors may go on with the slacks.
struct Evidence {
  const Vector& x;
  const Bounds& bounds;
  const Vector& distances;  ///< Of each row's value from its nearer bound.
  const Vector& gradient;
  const Jacobian& jacobian;
  const SymmetricMatrix* hessian;  ///< Null where it is not known.
};

/// A unit changes only if it is wrong by more than these factors. Scaling a model that needs none
/// does harm, and a change on the way makes the searches forget what they have learnt.
struct Bands {
  double variables, functions;
};
inline constexpr Bands kFirstBands{.variables = 16, .functions = 100};
inline constexpr Bands kLaterBands{.variables = 1e3, .functions = 1e4};

/// How much the objective changes when one variable moves.
struct ObjectiveChanges {
  double steepest = 0;  ///< The most, to first order.
  double largest = 0;   ///< The most, to second order.
  double typical = 0;   ///< The median of those that are not 0, to second order.
};

/// Each variable moves by its entry in `lengths`, and is left out where that is 0.
/// `changes` is workspace.
ObjectiveChanges objective_changes(const Vector& gradient, const SymmetricMatrix* hessian,
                                   const Vector& lengths, Vector& changes);

double power_of_two_below(double value);

// Each of these sets its part of the factors by which the units should change.

/// No change of the objective below `least_objective` is taken for a typical one.
void choose_variable_units(const Evidence& evidence, double least_objective, Bands bands,
                           Units& factors);
/// For the variables' units after their change by `factors`.
void choose_row_units(const Evidence& evidence, Bands bands, Units& factors);
void choose_objective_unit(const ObjectiveChanges& changes, Bands bands, Units& factors);

}  // namespace nadir
