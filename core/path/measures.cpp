#include "core/path/measures.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

RowSize row_size(const StandardForm& form, Index i, const Point& point, const Jacobian& jacobian) {
  RowSize size{.one = 1 / form.units.rows[i]};
  size.terms = size.one * form.fixed_terms[form.user_rows[i]];
  for (Jacobian::InnerIterator entry(jacobian, i); entry && entry.col() < form.curved; ++entry) {
    size.terms += std::abs(entry.value() * point.x[entry.col()]);
    size.slope = std::max(
        size.slope, std::abs(entry.value()) / std::max(1.0, form.units.variables[entry.col()]));
  }
  const auto [above, below] = form.row_gaps(i, point);
  const Bounds& bounds = form.user.constraint_bounds;
  size.bound =
      size.one * std::abs((above < below ? bounds.lower : bounds.upper)[form.user_rows[i]]);
  return size;
}

// Of the Lagrangian's values, in the form's units.
double lagrangian_noise(const StandardForm& form, const State& state) {
  const Differences& differences = form.user.differences;
  if (!differences.is_noisy) return 0;
  const Vector of_rows = differences.row_noise(form.user_rows).cwiseQuotient(form.units.rows);
  return kNoiseMargin *
         (differences.noise / form.units.objective + state.y.cwiseAbs().dot(of_rows));
}

double excess_of(const StandardForm& form, Index i, const Point& point) {
  const auto [above, below] = form.row_gaps(i, point);
  return std::max({0.0, -above, -below});
}

}  // namespace

ViolationMeasure measure_violation(const StandardForm& form, const Point& point,
                                   const Jacobian& jacobian) {
  ViolationMeasure worst;
  for (Index i = 0; i < form.constraints(); ++i) {
    const double excess = excess_of(form, i, point);
    if (excess == 0) continue;
    worst.absolute = std::max(worst.absolute, excess * form.units.rows[i]);
    worst.relative = std::max(worst.relative, row_size(form, i, point, jacobian).relative(excess));
  }
  return worst;
}

double violation_over_terms(const StandardForm& form, const Point& point,
                            const Jacobian& jacobian) {
  double worst = 0;
  for (Index i = 0; i < form.constraints(); ++i) {
    const double floor = std::min(1.0, 1 / form.units.rows[i]);
    worst = std::max(worst, excess_of(form, i, point) /
                                std::max(floor, row_size(form, i, point, jacobian).size()));
  }
  return worst;
}

double violation_over_bounds(const StandardForm& form, const Point& point) {
  const Bounds& bounds = form.user.constraint_bounds;
  double worst = 0;
  for (Index i = 0; i < form.constraints(); ++i) {
    const auto [above, below] = form.row_gaps(i, point);
    const double bound = (above < below ? bounds.lower : bounds.upper)[form.user_rows[i]];
    worst = std::max(
        worst, excess_of(form, i, point) * form.units.rows[i] / std::max(1.0, std::abs(bound)));
  }
  return worst;
}

void find_user_multipliers(const StandardForm& form, const State& state,
                           UserMultipliers& multipliers) {
  form.find_user_multipliers(state.y, multipliers.constraints);
  multipliers.bounds = Vector::Zero(form.user.shape.variables);
  for (Index k = 0; k < state.z.size(); ++k)
    if (const int j = state.barrier[k].variable; j < form.curved)
      multipliers.bounds[form.user_variables[j]] +=
          state.barrier[k].sign * state.z[k] * form.signed_unit() / form.units.variables[j];
}

double largest_user_entry(const StandardForm& form, const Vector& gradient) {
  double largest = max_norm(gradient.head(form.curved).cwiseQuotient(form.units.variables));
  for (Index i = 0; i < form.constraints(); ++i)
    if (form.slacks[i] != kAbsent)
      largest = std::max(largest, std::abs(gradient[form.slacks[i]]) / form.units.rows[i]);
  return largest;
}

double objective_size(const StandardForm& form, const State& state,
                      const SymmetricMatrix* hessian) {
  const double value = std::abs(state.point.objective);
  if (value <= form.least_objective()) return form.least_objective();
  Vector& lengths = state.scratch[0] = state.point.x.head(form.curved).cwiseAbs().cwiseMax(1);
  state.clear_resting(lengths);
  const double typical =
      objective_changes(state.gradient, hessian, lengths, state.scratch[1]).typical;
  return std::max(form.least_objective(), std::min(value, typical));
}

// The test of Oettli and Prager (1964), entry by entry.
double measure_stationarity(const StandardForm& form, const State& state,
                            const SymmetricMatrix* hessian, double size) {
  const Vector& x = state.point.x;
  if (!all_finite(state.lagrangian_gradient)) return kInfinity;
  Vector& terms = state.scratch[0] = state.gradient.cwiseAbs();
  for (Index i = 0; i < form.constraints(); ++i)
    for (Jacobian::InnerIterator entry(state.jacobian, i); entry; ++entry)
      terms[entry.col()] += std::abs(entry.value() * state.y[i]);
  // Multipliers so large that their rounding would hide the objective prove nothing.
  Vector& noise = state.scratch[1] =
      terms.cwiseMin(kLargestCancelling * size) + state.gradient.cwiseAbs();
  if (hessian != nullptr) add_absolute_product(*hessian, x, noise);

  const double of_values = lagrangian_noise(form, state);
  double worst = 0;
  // A residual counts relative to its own terms or, if that is less, as the gain from a move to the
  // bound at `distance`, relative to the objective's size.
  const auto count = [&](double residual, double own_size, double distance) {
    worst = std::max(worst, residual * std::min(1 / own_size, std::max(0.0, distance) / size));
  };
  for (Index j = 0; j < form.curved; ++j) {
    const double residual = state.lagrangian_gradient[j];
    const double distance =
        residual > 0 ? x[j] - form.bounds.lower[j] : form.bounds.upper[j] - x[j];
    const double own_size = terms[j] + size * std::min(1.0, form.units.variables[j]);
    const double unseen = of_values > 0 ? of_values * form.units.variables[j] /
                                              form.user.differences.steps[form.user_variables[j]]
                                        : 0;
    count(std::abs(residual) - kRounding * noise[j] - unseen, own_size,
          distance - kRounding * std::abs(x[j]));
  }
  for (Index i = 0; i < form.constraints(); ++i) {
    if (form.slacks[i] == kAbsent || state.y[i] == 0) continue;
    const double distance = form.row_gaps(i, state.point)[state.y[i] > 0 ? 0 : 1];
    count(std::abs(state.y[i]), size,
          distance - row_size(form, i, state.point, state.jacobian).rounding());
  }
  return worst;
}

double cautious_length(const StandardForm& form, const Vector& x, const Vector& step,
                       double share) {
  const auto sizes = (share * x.head(form.curved).cwiseAbs())
                         .cwiseMax(form.units.variables.cwiseInverse().cwiseMin(1));
  return max_norm(step.head(form.curved).cwiseQuotient(sizes));
}

double promised_change(const StandardForm& form, const State& state, const Direction& step) {
  const Vector& x = state.point.x;
  double change = 0;
  for (Index j = 0; j < x.size(); ++j)
    if (std::abs(step.x[j]) > kRounding * std::abs(x[j]))
      change += state.dual_residual[j] * step.x[j];
  change = std::max(0.0, std::abs(change) - kNoiseMargin * lagrangian_noise(form, state));
  for (Index i = 0; i < form.constraints(); ++i) {
    const double excess = excess_of(form, i, state.point);
    if (excess == 0) continue;
    const double rounding = row_size(form, i, state.point, state.jacobian).rounding();
    change += std::abs(state.y[i]) * std::max(0.0, excess - rounding);
  }
  // Where the multipliers have no bound, their product with a residual overstates the change.
  return step.x.isZero(0) ? change : std::min(change, std::abs(state.gradient.dot(step.x)));
}

}  // namespace nadir
