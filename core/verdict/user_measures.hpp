// How good a point is in the user's own units. docs/statuses.md gives the formulas.
#pragma once

#include "core/form/standard_form.hpp"
#include "core/iteration/state.hpp"

namespace nadir {

struct ViolationMeasure {
  double absolute = 0;
  double relative = 0;  ///< Each constraint's, over its largest term or 1.
};

/// The largest term of row i, or 1. `jacobian` may have further columns, as the elastic form's has.
double row_size(const StandardForm& form, Index i, const Point& point, const Jacobian& jacobian);

ViolationMeasure user_violation(const StandardForm& form, const Point& point,
                                const Jacobian& jacobian);

/// The gradient of the Lagrangian and the multipliers, each weighed by the distance to the bound
/// that would excuse it, over the largest term of that gradient. With `hessian`, what the rounding
/// of x could cause is forgiven. `work` has an entry for each variable.
double user_stationarity(const StandardForm& form, const State& state,
                         const SymmetricMatrix* hessian, Vector& work);

}  // namespace nadir
