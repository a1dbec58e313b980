// The uncertainty of formulas in the variables of a fit. See docs/repeated.md.
#pragma once

#include <nadir/model.hpp>
#include <nadir/solver.hpp>
#include <span>

namespace nadir::estimates {

// Both need what Solver::covariance needs, and take formulas of that Solver's model. They throw
// std::invalid_argument beyond 5,000 formulas, or 5,000 variables in all their arguments.

/// The covariance of the formulas, to first order: the delta method.
[[nodiscard]] Covariance covariance(Solver& solver, std::span<const Expression> formulas,
                                    Estimator estimator = Estimator::automatic);

/// The same by the sandwich estimate, which holds even if the errors of the data differ in size or
/// the likelihood is wrong. `observations` are independent terms that add up to the objective. Left
/// out, they are the squares or the losses of a fit.
[[nodiscard]] Covariance sandwich(Solver& solver, std::span<const Expression> formulas,
                                  std::span<const Expression> observations = {});

}  // namespace nadir::estimates
