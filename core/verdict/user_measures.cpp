#include "core/verdict/user_measures.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace nadir {
namespace {

/// A relative change of x by this much is within what rounding and conditioning leave open.
constexpr double kForgivenChange = 1e-10;
/// A larger x counts as this: else a variable could run away until anything is forgiven.
constexpr double kLargestForgivenSize = 1e6;

// To the bound that a multiplier of this sign claims, but at most 1.
double claimed_distance(const Bounds& bounds, Index k, double value, double multiplier) {
  if (bounds.pinned(k)) return 0;
  return std::clamp(multiplier > 0 ? value - bounds.lower[k] : bounds.upper[k] - value, 0.0, 1.0);
}

// work = |H| |x|.
void bound_rounding(const SymmetricMatrix& hessian, const Vector& x, Vector& work) {
  const auto size = [&](Index j) { return std::min(std::abs(x[j]), kLargestForgivenSize); };
  for (Index j = 0; j < hessian.cols(); ++j) {
    for (SymmetricMatrix::InnerIterator entry(hessian, j); entry; ++entry) {
      work[j] += std::abs(entry.value()) * size(entry.row());
      if (entry.row() != j) work[entry.row()] += std::abs(entry.value()) * size(j);
    }
  }
}

}  // namespace

double row_size(const StandardForm& form, Index i, const Point& point, const Jacobian& jacobian) {
  // A term that overflows would excuse any violation.
  const double term = std::min(largest_term(jacobian, i, point.x, form.curved) / form.row_scales[i],
                               std::numeric_limits<double>::max());
  return std::max({1.0, std::abs(form.user_constraint(i, point)), term});
}

ViolationMeasure user_violation(const StandardForm& form, const Point& point,
                                const Jacobian& jacobian) {
  ViolationMeasure worst;
  for (Index i = 0; i < form.constraints(); ++i) {
    const double excess = std::abs(
        form.user.constraint_bounds.excess(form.user_rows[i], form.user_constraint(i, point)));
    worst.absolute = std::max(worst.absolute, excess);
    if (excess > worst.relative)
      worst.relative = std::max(worst.relative, excess / row_size(form, i, point, jacobian));
  }
  return worst;
}

// Everything here carries the factor objective_unit(), which cancels at the end.
double user_stationarity(const StandardForm& form, const State& state,
                         const SymmetricMatrix* hessian, Vector& work) {
  const Vector& x = state.point.x;
  work.setZero();
  if (hessian != nullptr) bound_rounding(*hessian, x, work);
  double worst = 0;
  for (Index j = 0; j < form.curved; ++j) {
    const double scale = form.variable_scales[j];
    const double residual = state.lagrangian_gradient[j];
    const double distance =
        claimed_distance(form.user.variable_bounds, form.user_variables[j], x[j] / scale, residual);
    worst = std::max(worst, (std::abs(residual) - kForgivenChange * work[j]) * scale * distance);
  }

  work.setZero();
  for (Index i = 0; i < form.constraints(); ++i) {
    const double distance = claimed_distance(form.user.constraint_bounds, form.user_rows[i],
                                             form.user_constraint(i, state.point), state.y[i]);
    worst = std::max(worst, std::abs(state.y[i]) * form.row_scales[i] * distance);
    for (Jacobian::InnerIterator entry(state.jacobian, i); entry; ++entry)
      work[entry.col()] += std::abs(entry.value() * state.y[i]);
  }
  const auto terms = work.head(form.curved).cwiseMax(state.gradient.head(form.curved).cwiseAbs());
  return worst /
         std::max(form.objective_unit(), max_norm(terms.cwiseProduct(form.variable_scales)));
}

}  // namespace nadir
