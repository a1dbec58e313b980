// How good a point is. docs/statuses.md gives the formulas and their reasons.
#pragma once

#include "core/form/standard_form.hpp"
#include "core/newton/newton_step.hpp"
#include "core/verdict/violation.hpp"

namespace nadir {

struct ViolationMeasure {
  double absolute = 0;  ///< In the user's units.
  double relative = 0;
};

/// The largest over all rows. `jacobian` may have the elastic form's further columns.
ViolationMeasure measure_violation(const StandardForm& form, const Point& point,
                                   const Jacobian& jacobian);

/// The same without the limit of 1 on the size. It proves nothing alone, since terms can be
/// offsets.
double violation_over_terms(const StandardForm& form, const Point& point, const Jacobian& jacobian);

/// The largest violation over its bound or 1, with no allowance for rounding.
double violation_over_bounds(const StandardForm& form, const Point& point);

/// The state's multipliers for the user. Those of fixed variables are left at 0.
void find_user_multipliers(const StandardForm& form, const State& state,
                           UserMultipliers& multipliers);

/// The largest entry of a gradient in the form's variables and slacks, per unit of the user's.
double largest_user_entry(const StandardForm& form, const Vector& gradient);

/// What errors of the objective are relative to: its value, but no more than a typical variable
/// changes it, so that a constant or one huge term excuses nothing.
double objective_size(const StandardForm& form, const State& state, const SymmetricMatrix* hessian);

/// The largest entry of g - J^T y beyond rounding, each over its own terms, unless a bound is so
/// near that it excuses the entry. `size` is objective_size().
double measure_stationarity(const StandardForm& form, const State& state,
                            const SymmetricMatrix* hessian, double size);

/// The length of `step`, each entry over 1 of the user's units or the variable's own, whichever is
/// less, or else over `share` of the variable's value.
double cautious_length(const StandardForm& form, const Vector& x, const Vector& step, double share);

/// How much the objective would change beyond rounding if `step` removed the residuals. Unlike the
/// residuals themselves, this does not depend on the units of the variables or the rows.
double promised_change(const StandardForm& form, const State& state, const Direction& step);

}  // namespace nadir
