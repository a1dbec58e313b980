#include "trustregion/projected_cg.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// Rounding delays the end, which in theory comes after one step for each degree of freedom.
constexpr Index kStepsPerFreedom = 2;
constexpr Index kSpareSteps = 10;

}  // namespace

double distance_to_sphere(double d_d, double d_p, double p_p, double radius) {
  if (p_p == 0) return kInfinity;
  const double room = std::max(0.0, radius * radius - d_d);
  const double root = std::sqrt(d_p * d_p + p_p * room);
  return d_p > 0 ? room / (d_p + root) : (root - d_p) / p_p;
}

ProjectedCg::ProjectedCg(Index variables, Index constraints)
    : residual_(variables),
      preconditioned_(variables),
      direction_(variables),
      product_(variables),
      zero_(Vector::Zero(constraints)),
      multipliers_(constraints),
      multiplier_step_(constraints) {}

// Also takes the part in the range of J^T out of the residual, which would otherwise swamp the rest
// with its rounding errors (Gould, Hribar and Nocedal, 2001). Returns r^T z.
double ProjectedCg::precondition(const Task& task) {
  task.preconditioner.solve(residual_, zero_, preconditioned_, multiplier_step_, Accuracy::refined);
  add_transposed(*task.system.jacobian, 1, multiplier_step_, residual_);
  multipliers_ -= multiplier_step_;
  return residual_.dot(preconditioned_);
}

ProjectedCg::End ProjectedCg::minimise(const Task& task, Vector& step) {
  task.system.multiply(step, residual_);
  residual_ += task.gradient;
  multipliers_.setZero();
  double measure = precondition(task);
  const double goal = task.precision * task.precision * measure;
  direction_ = -preconditioned_;
  const Index freedom = std::max<Index>(0, step.size() - zero_.size());
  for (Index left = std::min(task.most_steps, kStepsPerFreedom * freedom + kSpareSteps);
       left > 0 && measure > goal; --left) {
    if (task.system.deadline.passed()) break;
    ++iterations;
    task.system.multiply(direction_, product_);
    const double curvature = direction_.dot(product_);
    const double room = task.room(step, direction_);
    const double length = curvature > 0 ? std::min(room, measure / curvature) : room;
    if (!(length < kInfinity)) return End::negative_curvature;
    step += length * direction_;
    residual_ += length * product_;
    const double next = precondition(task);
    if (length == room) return curvature > 0 ? End::edge : End::negative_curvature;
    direction_ = next / measure * direction_ - preconditioned_;
    measure = next;
  }
  return measure <= goal ? End::converged : End::unfinished;
}

}  // namespace nadir
