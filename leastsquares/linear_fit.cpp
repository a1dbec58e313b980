#include "leastsquares/linear_fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "leastsquares/triangle.hpp"

namespace nadir {
namespace {

/// A damped step may miss the radius by this share, and so many dampings are tried.
constexpr double kRadiusSlack = 0.1;
constexpr int kMostDampings = 20;
constexpr int kInverseIterations = 4;

}  // namespace

LinearFit::LinearFit(Eigen::MatrixXd triangle, Vector least, Vector most, const Vector& errors)
    : triangle_(std::move(triangle)), least_(std::move(least)), most_(std::move(most)) {
  const Index count = triangle_.rows();
  column_norms.resize(count);
  gradient.resize(count);
  held.resize(count);
  for (Index j = 0; j < count; ++j) {
    column_norms[j] = triangle_.col(j).norm();
    gradient[j] = triangle_.col(j).dot(triangle_.col(count));
    held[j] = (least_[j] == 0 && gradient[j] > 0) || (most_[j] == 0 && gradient[j] < 0) ||
              least_[j] == most_[j];
  }
  floors_ = errors.cwiseProduct(column_norms);
  Eigen::MatrixXd rows = reduce(held, Vector::Zero(count));
  free_.setZero(count, count + 1);
  absorb_rows(free_, rows, floors_);
  newton = -free_.col(count);
  newton_gain = newton.squaredNorm();
  solve_upper(free_, newton);
  for (Index j = count - 1; j >= 0; --j) {
    if (held[j] || free_(j, j) != 0) continue;
    dependent = j;
    ++dependents;
  }
}

// The triangle for the rest of a step, of which the fixed entries are settled.
Eigen::MatrixXd LinearFit::reduce(const std::vector<bool>& fixed, const Vector& step) const {
  if (std::ranges::find(fixed, true) == fixed.end()) return triangle_;
  const Index count = triangle_.rows();
  Eigen::MatrixXd rows = triangle_;
  for (Index j = 0; j < count; ++j) {
    if (!fixed[j]) continue;
    rows.col(count) += step[j] * rows.col(j);
    rows.col(j).setZero();
  }
  Eigen::MatrixXd reduced = Eigen::MatrixXd::Zero(count, count + 1);
  absorb_rows(reduced, rows);
  return reduced;
}

// Damping adds the rows sqrt(damping) D p = 0. Without any, dependent columns are left out.
void LinearFit::solve_damped(Eigen::MatrixXd& reduced, const Vector& scales, Vector& step) const {
  const Index count = reduced.rows();
  Eigen::MatrixXd rows = Eigen::MatrixXd::Zero(count, count + 1);
  if (damping > 0) rows.diagonal() = std::sqrt(damping) * scales;
  if (damping == 0) rows.swap(reduced);
  absorb_rows(reduced, rows, damping > 0 ? Vector() : floors_);
  step = -reduced.col(count);
  solve_upper(reduced, step);
}

// Newton's method on 1 / |D p| = 1 / radius, which is nearly linear in the damping.
Vector LinearFit::find_damping(const Vector& scales, double radius) {
  damping = 0;
  Vector step = newton;
  double length = step.cwiseProduct(scales).norm();
  if (length <= (1 + kRadiusSlack) * radius) return step;
  const Eigen::MatrixXd reduced = reduce(held, Vector::Zero(step.size()));
  Eigen::MatrixXd damped = free_;
  double lower = 0;
  double upper = gradient.cwiseQuotient(scales).norm() / radius;
  for (int count = 0; count < kMostDampings; ++count) {
    Vector rate = step.cwiseProduct(scales).cwiseProduct(scales) / length;
    solve_upper_transposed(damped, rate);
    damping += (length - radius) / radius / rate.squaredNorm();
    if (!(damping > lower && damping < upper))
      damping = std::max(upper / 1000, std::sqrt(lower * upper));
    damped = reduced;
    solve_damped(damped, scales, step);
    length = step.cwiseProduct(scales).norm();
    if (std::abs(length - radius) <= kRadiusSlack * radius) break;
    (length > radius ? lower : upper) = damping;
  }
  return step;
}

// The step goes towards the minimum of the damped model until a variable meets its limit. That one
// stays there, and the others go on towards the minimum that is left. So the model keeps falling.
Vector LinearFit::damped_step(const Vector& scales, double radius) {
  Vector target = find_damping(scales, radius);
  Vector step = Vector::Zero(target.size());
  for (std::vector<bool> fixed = held;;) {
    double share = 1;
    Index first = -1;
    for (Index j = 0; j < step.size(); ++j) {
      if (fixed[j]) target[j] = step[j];
      const double limit = std::clamp(target[j], least_[j], most_[j]);
      if (const double to_limit = (limit - step[j]) / (target[j] - step[j]);
          limit != target[j] && to_limit <= share) {
        share = to_limit;
        first = j;
      }
    }
    if (first < 0) return target;
    step = (step + share * (target - step)).cwiseMax(least_).cwiseMin(most_);
    step[first] = std::clamp(target[first], least_[first], most_[first]);
    fixed[first] = true;
    Eigen::MatrixXd reduced = reduce(fixed, step);
    solve_damped(reduced, scales, target);
  }
}

double LinearFit::change_along(const Vector& direction) const {
  return triangle_.leftCols(direction.size()).lazyProduct(direction).norm();
}

Vector LinearFit::gradient_after(const Vector& step) const {
  const auto slopes = triangle_.leftCols(step.size());
  return gradient + slopes.transpose().lazyProduct(Vector(slopes.lazyProduct(step)));
}

double LinearFit::gain_of(const Vector& step) const {
  return -2 * gradient.dot(step) - std::pow(change_along(step), 2);
}

Vector LinearFit::conjugate_direction(Index k) const {
  Vector direction = Vector::Unit(free_.rows(), k);
  solve_upper(free_, direction);
  return direction;
}

Vector LinearFit::flattest_direction(const Vector& units) const {
  Vector direction;
  if (dependent >= 0) {
    direction = -free_.col(dependent);
    solve_upper(free_, direction);
    direction[dependent] = 1;
    return direction;
  }
  direction = units.cwiseProduct(Vector::LinSpaced(units.size(), 1, 2));
  for (int count = 0; count < kInverseIterations; ++count) {
    direction = direction.cwiseQuotient(units).normalized().cwiseQuotient(units).eval();
    solve_upper_transposed(free_, direction);
    solve_upper(free_, direction);
  }
  return direction;
}

}  // namespace nadir
