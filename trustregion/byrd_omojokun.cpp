#include "trustregion/byrd_omojokun.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// The normal step may use these shares of the radius and of the way to each bound, and leaves the
/// rest to the tangential step (Byrd, Hribar and Nocedal, 1999).
constexpr double kNormalRadius = 0.8;
constexpr double kNormalBounds = 0.5;

// The length at which from + length * along leaves the ball.
double distance_to_ball(const Vector& metric, double radius, const Vector& from,
                        const Vector& along) {
  return distance_to_sphere(from.cwiseAbs2().dot(metric), along.cwiseProduct(from).dot(metric),
                            along.cwiseAbs2().dot(metric), radius);
}

// The length at which it leaves `share` of the box.
double distance_to_box(const ByrdOmojokun::Task& task, double share, const Vector& from,
                       const Vector& along) {
  double length = kInfinity;
  for (Index j = 0; j < from.size(); ++j) {
    if (along[j] == 0) continue;
    const double wall = share * (along[j] < 0 ? task.lower[j] : task.upper[j]);
    length = std::min(length, (wall - from[j]) / along[j]);
  }
  return std::max(0.0, length);
}

}  // namespace

ByrdOmojokun::ByrdOmojokun(Index variables, Index constraints)
    : conjugate_gradients_(variables, constraints),
      newton_(variables),
      cauchy_(variables),
      normal_(variables),
      first_contact_(variables),
      product_(variables),
      change_(constraints) {}

double ByrdOmojokun::linear_violation(const Task& task, const Vector& step) {
  multiply(*task.system.jacobian, step, change_);
  return (task.constraints + change_).norm();
}

void ByrdOmojokun::normal_step(const Task& task, double radius, Vector& step) {
  step.setZero();
  cauchy_.setZero();
  add_transposed(*task.system.jacobian, -1, task.constraints, cauchy_);
  cauchy_.array() /= task.metric.array();
  multiply(*task.system.jacobian, cauchy_, change_);
  if (!(change_.squaredNorm() > 0)) return;
  cauchy_ *= -task.constraints.dot(change_) / change_.squaredNorm();
  change_ = -task.constraints;
  task.projection.solve_for_dx(step, change_, newton_, Accuracy::refined);

  // Walks along a leg, as far as its end and the region allow.
  const auto walk = [&](Vector& from, const Vector& along) {
    const double length =
        std::min({1.0, distance_to_ball(task.metric, kNormalRadius * radius, from, along),
                  distance_to_box(task, kNormalBounds, from, along)});
    from += length * along;
    return length == 1;
  };
  // The dogleg can end at a wall that the straight way misses, and with dependent rows its second
  // leg can climb. So the best of three points is taken.
  const bool reached = walk(step, cauchy_);
  double least = linear_violation(task, step);
  const auto consider = [&](const Vector& candidate) {
    const double violation = linear_violation(task, candidate);
    if (violation < least) step = candidate;
    least = std::min(least, violation);
  };
  if (reached) {
    product_ = newton_ - cauchy_;
    walk(cauchy_, product_);
    consider(cauchy_);
  }
  cauchy_.setZero();
  walk(cauchy_, newton_);
  consider(cauchy_);
}

double ByrdOmojokun::model(const Task& task, const Vector& step) {
  task.system.multiply(step, product_);
  return step.dot(task.gradient + product_ / 2);
}

// The conjugate gradients may cross the box, since they often come back. This notes where they
// first meet it.
double ByrdOmojokun::room(const Vector& step, const Vector& direction) {
  if (!touched_) {
    touched_ = (step.array() < task_->lower.array() || step.array() > task_->upper.array()).any();
    const double length = touched_ ? 0 : distance_to_box(*task_, 1, step, direction);
    if (!touched_ && length < kInfinity) first_contact_ = step + length * direction;
  }
  return distance_to_ball(task_->metric, radius_, step, direction);
}

double ByrdOmojokun::step(const Task& task, double radius, Vector& step) {
  normal_step(task, radius, normal_);
  step = first_contact_ = normal_;
  task_ = &task;
  radius_ = radius;
  touched_ = false;
  conjugate_gradients_.minimise(
      {task.system, task.preconditioner, task.gradient, task.precision,
       [this](const Vector& from, const Vector& along) { return room(from, along); },
       task.most_steps},
      step);

  cauchy_ = step - normal_;
  if (const double length = distance_to_box(task, 1, normal_, cauchy_); length < 1) {
    step = normal_ + length * cauchy_;
    if (model(task, first_contact_) < model(task, step)) step = first_contact_;
  }
  task.system.multiply(step, product_);
  return step.dot(product_);
}

}  // namespace nadir
