// A Problem whose objective is a sum of squares, given by its residuals.
#pragma once

#include <nadir/problem.hpp>
#include <optional>
#include <vector>

namespace nadir::least_squares {

/// What stays the same in every solve of a fit.
struct Layout {
  int variables = 0;
  int residuals = 0;
  int constraints = 0;
  /// Whether residual_jacobian() is overridden, and whether jacobian() is. Differences stand in for
  /// one that is not.
  bool has_residual_jacobian = false;
  bool has_constraint_jacobian = false;
  /// The places of their entries. Left out: dense, row by row.
  std::optional<std::vector<Entry>> residual_jacobian{};
  std::optional<std::vector<Entry>> constraint_jacobian{};
  /// Promises a Jacobian of the constraints that does not depend on x.
  bool linear_constraints = false;
};

/// Minimise the sum of the squared residuals r(x). The start, the bounds and the constraints are
/// those of any nadir::Problem, and it is solved like one.
class Problem : public nadir::Problem {
 public:
  [[nodiscard]] virtual Layout layout() const = 0;
  virtual void residuals(Input x, Output values) = 0;
  /// The default throws.
  virtual void residual_jacobian(Input x, Output values);

  // These follow from the three above. The solver itself uses the residuals.
  [[nodiscard]] Shape shape() const final;
  double objective(Input x) final;
  void gradient(Input x, Output values) final;
};

}  // namespace nadir::least_squares
