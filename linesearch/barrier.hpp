// The finite bounds of a problem, and the logarithmic barrier that keeps x inside them.
#pragma once

#include "algebra/vector.hpp"

namespace nadir {

/// One finite bound. Its gap is t = sign * (x[variable] - limit), and its multiplier z is positive.
struct Side {
  int variable;
  /// A lone bound adds damping * t to the barrier, which would otherwise push x to infinity.
  float damping;
  double sign;
  double limit;

  [[nodiscard]] double gap(const Vector& x) const { return sign * (x[variable] - limit); }
  [[nodiscard]] double rate(const Vector& step) const { return sign * step[variable]; }
};

/// B(x) = sum(damping * t - ln t).
class Barrier {
 public:
  void set_bounds(const Vector& lower, const Vector& upper);

  [[nodiscard]] Index size() const { return std::ssize(sides_); }
  [[nodiscard]] const Side& operator[](Index k) const { return sides_[k]; }

  [[nodiscard]] double value(const Vector& x) const;
  /// The derivative of B(x + length * step) with respect to the length.
  [[nodiscard]] double slope(const Vector& x, const Vector& step, double length) const;
  /// sum += mu * grad B(x).
  void add_gradient(const Vector& x, double mu, Vector& sum) const;

  /// The length at which x + length * step meets a bound; infinity if it never does.
  [[nodiscard]] double boundary(const Vector& x, const Vector& step) const;
  /// The least a at which x + a^2 step + a bend has used `fraction` of some gap.
  [[nodiscard]] double arc_boundary(const Vector& x, const Vector& step, const Vector& bend,
                                    double fraction) const;
  /// Holds back each entry of `trial` that has used more than `fraction` of its gap at x, or that
  /// rounding has put on its bound.
  void hold_inside(const Vector& x, double fraction, Vector& trial) const;

 private:
  std::vector<Side> sides_;
};

/// The length at which values + length * step first reaches 0; infinity if it never does.
double distance_to_zero(const Vector& values, const Vector& step);

}  // namespace nadir
