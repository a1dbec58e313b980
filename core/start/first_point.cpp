#include "core/start/first_point.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/start/linear_rows.hpp"

namespace nadir {
namespace {

/// An undefined start is moved at random, by a relative distance that doubles from try to try.
constexpr int kMostTries = 16;
constexpr double kFirstDistance = 1e-3;
/// The objective's least size is at least this share of its largest term g_j x_j, and at least the
/// square of this share times its largest change. The tolerance would otherwise ask for more than
/// rounding allows.
constexpr double kLeastObjectiveShare = 1e-6;

}  // namespace

void push_inside(const Bounds& bounds, double push, Index first, Index count, Vector& x) {
  for (Index j = first; j < first + count; ++j) {
    const double lower = bounds.lower[j];
    const double upper = bounds.upper[j];
    const auto margin = [&](double bound) {
      return push * std::min(upper - lower, std::max(1.0, std::abs(bound)));
    };
    if (lower > -kInfinity)
      x[j] = std::max({x[j], lower + margin(lower), std::nextafter(lower, upper)});
    if (upper < kInfinity)
      x[j] = std::min({x[j], upper - margin(upper), std::nextafter(upper, lower)});
  }
}

void start_slacks(State& state, double push) {
  Form& form = state.form;
  Point& point = state.point;
  point.x.tail(form.variables() - form.curved).setZero();
  form.evaluate(point);
  for (Index i = 0; i < form.constraints(); ++i)
    if (form.slacks[i] != kAbsent) point.x[form.slacks[i]] = point.constraints[i];
  push_inside(form.bounds, push, form.curved, form.variables() - form.curved, point.x);
}

bool FirstPoint::evaluate() {
  return form_.evaluate(state_.point) &&
         form_.differentiate(state_.point.x, state_.gradient, state_.jacobian);
}

bool FirstPoint::move_off_bounds(double push) {
  const Bounds& bounds = form_.bounds;
  Vector& x = state_.point.x;
  for (const bool zeros_too : {false, true}) {
    for (Index j = 0; j < form_.curved; ++j) {
      x[j] = std::clamp(x[j], bounds.lower[j], bounds.upper[j]);
      if ((x[j] == bounds.lower[j] || x[j] == bounds.upper[j]) && (x[j] != 0 || zeros_too))
        push_inside(bounds, push, j, 1, x);
    }
    if (evaluate()) return true;
  }
  return false;
}

bool FirstPoint::search_at_random(double push) {
  Vector& x = state_.point.x;
  const Vector centre = x;
  std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): a solve must repeat exactly
  for (int tries = 0; tries < kMostTries; ++tries) {
    // Most domains are the positive side of something, so every other try goes only upwards.
    const double lowest = tries % 2 == 0 ? 0 : -1;
    const double distance = std::ldexp(kFirstDistance, tries);
    for (Index j = 0; j < form_.curved; ++j) {
      const double share = static_cast<double>(random()) / std::minstd_rand::max();
      x[j] =
          centre[j] + distance * std::max(1.0, std::abs(centre[j])) * std::lerp(lowest, 1, share);
    }
    push_inside(form_.bounds, push, 0, form_.curved, x);
    if (evaluate()) return true;
  }
  x = centre;
  return evaluate();
}

bool FirstPoint::move_inside(double push) {
  push_inside(form_.bounds, push, 0, form_.curved, state_.point.x);
  if (evaluate()) return true;
  form_.differentiate(state_.point.x, state_.gradient, state_.jacobian);
  steps += move_inside_linear_rows(form_, state_);
  return evaluate() || search_at_random(push);
}

// A limit on the objective's least size: its value at the user's own start. A variable with an
// offset, such as a date, has a large unit, and the change over one such unit overstates that size.
double FirstPoint::objective_ceiling() {
  const Index count = form_.curved;
  auto x = state_.point.x.head(count);
  x = x.cwiseMax(form_.bounds.lower.head(count)).cwiseMin(form_.bounds.upper.head(count));
  if (!evaluate() || state_.point.objective == 0) return kInfinity;
  return std::max(std::abs(state_.point.objective),
                  kLeastObjectiveShare * max_norm(x.cwiseProduct(state_.gradient.head(count))));
}

const SymmetricMatrix* FirstPoint::objective_hessian(HessianSource& hessian) {
  if (!hessian.is_explicit()) return nullptr;
  state_.y.setZero();
  state_.lagrangian_gradient = state_.gradient;
  hessian.update();
  return hessian.matrix();
}

void FirstPoint::change_units(const Units& factors) {
  form_.change_units(factors);
  state_.load_bounds();
  state_.point.x.head(form_.curved).array() /= factors.variables.array();
}

// The push depends on the variables' units, so those come first, from a point that is hardly
// pushed.
bool FirstPoint::move_inside_in_own_units(double push, Bands bands, double least_size,
                                          HessianSource& hessian) {
  Vector& x = state_.point.x;
  const double ceiling = objective_ceiling();
  Vector given = x;
  if (!move_off_bounds(push)) {
    if (!move_inside(push)) return false;
    given = x;
  }
  Vector distances(form_.constraints());
  form_.find_row_distances(state_.point, distances);
  const Evidence evidence{
      x, form_.bounds, distances, state_.gradient, state_.jacobian, objective_hessian(hessian)};
  Units factors(form_.curved, form_.constraints());
  choose_variable_units(evidence, least_size, bands, factors);
  const bool changed = !factors.all_one();
  x = given;
  if (changed) change_units(factors);
  if (!move_inside(push)) return false;

  form_.find_row_distances(state_.point, distances);
  if (changed) objective_hessian(hessian);
  factors.variables.setOnes();
  choose_row_units(evidence, bands, factors);
  const ObjectiveChanges changes =
      objective_changes(state_.gradient, evidence.hessian, factors.variables, state_.scratch[1]);
  // An objective with a large value is not small, even if it starts on a plateau.
  choose_objective_unit(
      {.steepest = changes.steepest,
       .largest = std::max({changes.largest, std::abs(state_.point.objective), least_size})},
      bands, factors);
  if (changes.typical > 0) {
    const double floor = kLeastObjectiveShare * kLeastObjectiveShare * changes.largest;
    form_.least_user_objective = std::min({1.0, ceiling, std::max(changes.typical, floor)});
  }
  if (!factors.all_one()) change_units(factors);
  return true;
}

}  // namespace nadir
