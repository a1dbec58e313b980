// Lin's line search for barrier functions (Doyle, section 5.2).
#pragma once

#include <functional>

namespace nadir {

/// The merit psi(a) along a line: a smooth part, plus a barrier that is cheap and known exactly.
struct Line {
  double value;  ///< psi(0).
  double slope;  ///< psi'(0), which is negative.
  double mu;
  double boundary;                              ///< Where the barrier is infinite; may be infinity.
  std::function<double(double)> barrier_slope;  ///< Of mu B.
};

struct LineTrial {
  bool accepted;
  double value;           ///< psi(a); not finite where the model is undefined.
  double barrier_change;  ///< mu B(a) - mu B(0).
};

/// 1 if that is safely inside. Otherwise the minimum of a line plus one logarithm, which is
/// boundary * psi'(0) / (psi'(0) - mu / boundary), but at most `fraction` of the boundary.
double lin_first_length(const Line& line, double fraction);

/// The minimum below `refused` of the exact barrier plus a parabola through the smooth part's
/// value at 0 and at `refused`, and its slope at 0.
double lin_interpolate(const Line& line, double refused, const LineTrial& trial);

/// Returns the first length that `try_length` accepts, or 0 once that would be below `shortest`.
double lin_search(const Line& line, double first, double shortest,
                  const std::function<LineTrial(double)>& try_length);

}  // namespace nadir
