// The first point: inside the bounds, where the model is defined, and in natural units.
#pragma once

#include "core/form/standard_form.hpp"
#include "core/newton/hessian_source.hpp"

namespace nadir {

/// Moves `count` entries from `first` on inside their bounds, by `push` times the smaller of the
/// range and the bound's size (Waechter and Biegler, 2006, section 3.6).
void push_inside(const Bounds& bounds, double push, Index first, Index count, Vector& x);

/// Gives each slack the value of its constraint, pushed inside its bounds.
void start_slacks(State& state, double push);

/// Works on state.point.x, and leaves the derivatives there in the state. A result of false says
/// that the model is undefined at every point tried.
class FirstPoint {
 public:
  FirstPoint(StandardForm& form, State& state) : form_(form), state_(state) {}

  /// Pushes only the variables that lie on or outside a bound, where derivatives may be singular.
  /// Those on a bound of 0 stay there if they can, since 0 is the same in every unit.
  bool move_off_bounds(double push);
  /// Pushes all variables inside their bounds. If the model is undefined there, it moves inside the
  /// linear rows, and then tries random points.
  bool move_inside(double push);
  /// The same, in units that it chooses for the form, whose units must all be 1.
  bool move_inside_in_own_units(double push, Bands bands, double least_size,
                                HessianSource& hessian);

  int steps = 0;  ///< The iterations that it took to move inside the linear rows.

 private:
  bool evaluate();
  bool search_at_random(double push);
  double objective_ceiling();
  const SymmetricMatrix* objective_hessian(HessianSource& hessian);
  void change_units(const Units& factors);

  StandardForm& form_;
  State& state_;
};

}  // namespace nadir
