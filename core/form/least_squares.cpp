#include <nadir/least_squares.hpp>
#include <stdexcept>

#include "core/form/fit_residuals.hpp"

namespace nadir::least_squares {

void Problem::residual_jacobian(Input /*x*/, Output /*values*/) {
  throw std::logic_error(
      "the Problem does not override residual_jacobian(); override it, or set "
      "Layout::has_residual_jacobian to false");
}

Shape Problem::shape() const {
  const Layout given = layout();
  const bool has_all =
      given.has_residual_jacobian && (given.has_constraint_jacobian || given.constraints == 0);
  return {.variables = given.variables,
          .constraints = given.constraints,
          .derivatives = has_all ? Derivatives::first : Derivatives::none,
          .jacobian = given.constraint_jacobian,
          .linear_constraints = given.linear_constraints};
}

double Problem::objective(Input x) {
  FitResiduals at(*this);
  at.move_to(x);
  return at.values().squaredNorm();
}

void Problem::gradient(Input x, Output values) {
  FitResiduals at(*this);
  at.begin_solve();
  at.move_to(x);
  VectorView(values.data(), std::ssize(values)) = 2 * at.transposed_product(at.values());
}

}  // namespace nadir::least_squares
