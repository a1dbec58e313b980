// Sequential linear-quadratic programming (Hei, Nocedal and Waltz, 2006, sections 2 and 4).
#pragma once

#include "activeset/planner.hpp"

namespace nadir::activeset {

/// Guesses the active bounds by a linear program: the least g^T d within the box and within a
/// second trust region, max |d_j| <= the linear radius. The quadratic phase then holds those bounds
/// as equations.
class Slqp final : public Planner {
 public:
  using Planner::Planner;
  void plan(double radius, Vector& target) override;
  void learn(double longest_move, bool reached) override;

 private:
  double linear_radius_ = 0;  // 0 before the first plan
  double cauchy_share_ = 1;   // of the linear program's step
  double cauchy_move_ = 0;    // the largest entry of the Cauchy step
  Vector corner_;
};

}  // namespace nadir::activeset
