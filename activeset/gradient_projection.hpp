// The gradient projection of TRON and L-BFGS-B (Hei, Nocedal and Waltz, 2006, sections 2 and 4).
#pragma once

#include "activeset/planner.hpp"

namespace nadir::activeset {

/// Guesses the active bounds by a search of the model along the path P(x - t g), where P projects
/// on the box.
class GradientProjection final : public Planner {
 public:
  using Planner::Planner;
  void plan(double radius, Vector& target) override;

 private:
  Parabola try_length(double length, Vector& point);
  double find_cauchy_point(double radius, Vector& point);

  double length_ = 0;  // the t that the next search starts from
};

}  // namespace nadir::activeset
