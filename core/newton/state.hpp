// One primal-dual point of a Form, and how far it is from the first-order conditions.
#pragma once

#include <array>

#include "core/form/form.hpp"
#include "core/form/units.hpp"
#include "linesearch/barrier.hpp"

namespace nadir {

/// The scaled measures of Waechter and Biegler (2006), equation (5).
struct Residuals {
  double dual = kInfinity;
  double primal = kInfinity;
  double complementarity = kInfinity;
  double average_gap = 0;  ///< t^T z over the number of bounds.

  [[nodiscard]] double error() const { return std::max({dual, primal, complementarity}); }
};

struct State {
  explicit State(Form& source);

  /// Takes over the form's bounds.
  void load_bounds();
  [[nodiscard]] Point make_point() const;

  /// Evaluates at trial.x. Then moves each slack to the value of its constraint, if that is inside
  /// its bounds and `judge` gains by it after a step of this length. With no judge, B must fall.
  bool evaluate(Point& trial, const Acceptance* judge = nullptr, double length = 1) const;
  /// The derivatives and the gaps, at `point`.
  bool differentiate();
  /// `dual_residual` and the Lagrangian's gradient, after any change of the point or the
  /// multipliers.
  void find_dual_residual();
  /// `residuals`, from the dual residual.
  void measure();

  /// Whether the variable of bound k rests on it, going by z > t.
  [[nodiscard]] bool is_active(Index k) const { return z[k] > gaps[k]; }
  /// Sets the entries of the resting variables to 0, among those that `entries` has.
  void clear_resting(Vector& entries) const;
  /// The largest entry of a step of the model's variables, each over its value or its unit.
  [[nodiscard]] double relative_length(const Vector& step) const;

  /// Converts a point of this form to units that are `factors` times as large.
  void convert(const Units& factors, Vector& x, Vector& row_multipliers,
               Vector& bound_multipliers) const;

  /// sum += factor * z, each entry with the sign of its side, in the place of its variable.
  void add_bound_multipliers(double factor, Vector& sum) const;
  /// max |t z - mu|.
  [[nodiscard]] double complementarity(double mu) const;

  Form& form;
  Barrier barrier;
  Point point;
  Vector gaps;  ///< t. It is 0 only where the finish holds a variable at its bound.
  Vector y, z;
  Vector gradient;
  Jacobian jacobian;
  Vector lagrangian_gradient;  ///< g - J^T y
  Vector dual_residual;        ///< g - J^T y - z
  Residuals residuals;
  mutable std::array<Vector, 2> scratch;  ///< For the measures of this point, within one call.
};

}  // namespace nadir
