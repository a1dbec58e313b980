// The search along x + a^2 dx + a dn, where dn has negative curvature (Doyle, section 5.3).
#pragma once

#include <functional>

namespace nadir {

/// The merit psi(a) along the arc.
struct Arc {
  double value;
  double slope;         ///< psi'(0), which is not positive.
  double curvature;     ///< psi''(0), which is negative.
  double longest;       ///< The largest a that stays safely inside the bounds.
  double shortest = 0;  ///< The search fails below this.
};

/// Halves a until psi(a) - psi(0) <= gamma (a psi'(0) + a^2 psi''(0) / 2). If a = 1 passes at once,
/// doubles it while psi falls. Returns 0 if no a passes.
double curvilinear_search(const Arc& arc, const std::function<double(double)>& merit);

}  // namespace nadir
