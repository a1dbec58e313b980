#include "core/path/snapshot.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

// A free row, or a derivative for a fixed variable, may be NaN.
bool is_same_number(double one, double other) {
  return one == other || (std::isnan(one) && std::isnan(other));
}

bool is_unchanged(const Vector& one, const Vector& other) {
  return std::equal(one.begin(), one.end(), other.begin(), other.end(), is_same_number);
}

bool is_unchanged(const Bounds& one, const Bounds& other) {
  return is_unchanged(one.lower, other.lower) && is_unchanged(one.upper, other.upper);
}

}  // namespace

void Snapshot::take(UserProblem& user) {
  user.find_values();
  user.find_derivatives();
  variable_bounds_ = user.variable_bounds;
  stated_bounds_ = user.stated_bounds;
  constraint_bounds_ = user.constraint_bounds;
  x_ = user.x;
  objective_ = user.objective;
  constraints_ = user.constraints;
  gradient_ = user.gradient;
  jacobian_ = user.jacobian;
}

bool Snapshot::restore(UserProblem& user) {
  if (!is_unchanged(variable_bounds_, user.variable_bounds) ||
      !is_unchanged(stated_bounds_, user.stated_bounds))
    return false;
  x_.swap(user.x);
  user.find_values();
  bool is_same =
      is_same_number(objective_, user.objective) && is_unchanged(constraints_, user.constraints);
  if (is_same) {
    user.find_derivatives();
    // Differences adapt their steps as they go, and so do not repeat.
    is_same = user.shape.derivatives == Derivatives::none ||
              (is_unchanged(gradient_, user.gradient) && is_unchanged(jacobian_, user.jacobian));
  }
  if (is_same)
    user.constraint_bounds = constraint_bounds_;
  else
    x_.swap(user.x);
  return is_same;
}

}  // namespace nadir
