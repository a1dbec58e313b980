#include "core/newton/state.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// Multipliers up to this size, on average, leave the residuals unscaled: s_max of Waechter and
/// Biegler (2006), equation (5).
constexpr double kModerateMultiplier = 100;

double multiplier_scale(double sum, Index count) {
  return std::max(1.0,
                  sum / (kModerateMultiplier * static_cast<double>(std::max<Index>(1, count))));
}

}  // namespace

State::State(Form& source)
    : form(source),
      point(make_point()),
      y(form.constraints()),
      gradient(form.variables()),
      lagrangian_gradient(form.variables()),
      dual_residual(form.variables()) {
  form.shape_jacobian(jacobian);
}

void State::load_bounds() {
  barrier.set_bounds(form.bounds.lower, form.bounds.upper);
  gaps.resize(barrier.size());
  z.resize(barrier.size());
}

Point State::make_point() const {
  return {Vector::Zero(form.variables()), 0, 0, Vector::Zero(form.constraints())};
}

bool State::evaluate(Point& trial, const Acceptance* judge, double length) const {
  if (!form.evaluate(trial)) return false;
  for (Index i = 0; i < form.constraints(); ++i) {
    const int slack = form.slacks[i];
    if (slack == kAbsent) continue;
    const double value = trial.x[slack] + trial.constraints[i];
    const auto room = [&](double at) {
      return std::min(at - form.bounds.lower[slack], form.bounds.upper[slack] - at);
    };
    const double gain = room(value) / room(trial.x[slack]);
    if (!(gain > 0) || trial.constraints[i] == 0) continue;
    if (judge == nullptr ? gain < 1
                         : !judge->gains_by_reset(i, trial.constraints[i], length, std::log(gain)))
      continue;
    trial.constraints[i] = 0;
    trial.x[slack] = value;
  }
  trial.barrier = barrier.value(trial.x);
  return std::isfinite(trial.barrier);
}

bool State::differentiate() {
  for (Index k = 0; k < gaps.size(); ++k) gaps[k] = barrier[k].gap(point.x);
  return form.differentiate(point.x, gradient, jacobian);
}

void State::clear_resting(Vector& entries) const {
  for (Index k = 0; k < z.size(); ++k)
    if (is_active(k) && barrier[k].variable < entries.size()) entries[barrier[k].variable] = 0;
}

double State::relative_length(const Vector& step) const {
  const auto sizes = point.x.head(form.curved).cwiseAbs().cwiseMax(1);
  return max_norm(step.head(form.curved).cwiseQuotient(sizes));
}

void State::convert(const Units& factors, Vector& x, Vector& row_multipliers,
                    Vector& bound_multipliers) const {
  Vector of_variables(form.variables());
  of_variables.head(form.curved) = factors.variables;
  for (Index i = 0; i < form.constraints(); ++i)
    if (form.slacks[i] != kAbsent) of_variables[form.slacks[i]] = factors.rows[i];
  x.array() /= of_variables.array();
  row_multipliers.array() *= factors.rows.array() / factors.objective;
  for (Index k = 0; k < barrier.size(); ++k)
    bound_multipliers[k] *= of_variables[barrier[k].variable] / factors.objective;
}

void State::add_bound_multipliers(double factor, Vector& sum) const {
  for (Index k = 0; k < z.size(); ++k) sum[barrier[k].variable] += factor * barrier[k].sign * z[k];
}

double State::complementarity(double mu) const { return max_norm(gaps.array() * z.array() - mu); }

void State::find_dual_residual() {
  lagrangian_gradient = gradient;
  add_transposed(jacobian, -1, y, lagrangian_gradient);
  dual_residual = lagrangian_gradient;
  add_bound_multipliers(-1, dual_residual);
}

void State::measure() {
  const double bound_sum = z.sum();
  residuals = {.dual = max_norm(dual_residual) /
                       multiplier_scale(bound_sum + y.lpNorm<1>(), z.size() + y.size()),
               .primal = max_norm(point.constraints),
               .complementarity = complementarity(0) / multiplier_scale(bound_sum, z.size()),
               .average_gap = z.size() == 0 ? 0 : gaps.dot(z) / static_cast<double>(z.size())};
}

}  // namespace nadir
