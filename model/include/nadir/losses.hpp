// Robust losses, which take the place of squares in a fit. See docs/modelling.md.
#pragma once

#include <nadir/model.hpp>

namespace nadir::losses {

// Each is about r^2 while |r| is below the scale s, and grows more slowly beyond. The scale is a
// positive number, or a formula that stays positive.

/// r^2 up to |r| = s, and 2 s |r| - s^2 beyond.
Expression huber(const Expression& residual, const Expression& scale = 1);
/// 2 s^2 (sqrt(1 + (r / s)^2) - 1), a smooth form of the same.
Expression soft_l1(const Expression& residual, const Expression& scale = 1);
/// s^2 log(1 + (r / s)^2), which all but ignores a far outlier. It is not convex.
Expression cauchy(const Expression& residual, const Expression& scale = 1);

/// A container of formulas, or an Eigen vector of them.
template <class List>
concept Residuals = requires(const List& list) { Expression(*list.begin()); };

// These give the sum of the losses of the entries.

template <Residuals List>
Expression huber(const List& residuals, const Expression& scale = 1) {
  Expression total;
  for (const auto& residual : residuals) total += huber(residual, scale);
  return total;
}

template <Residuals List>
Expression soft_l1(const List& residuals, const Expression& scale = 1) {
  Expression total;
  for (const auto& residual : residuals) total += soft_l1(residual, scale);
  return total;
}

template <Residuals List>
Expression cauchy(const List& residuals, const Expression& scale = 1) {
  Expression total;
  for (const auto& residual : residuals) total += cauchy(residual, scale);
  return total;
}

}  // namespace nadir::losses
