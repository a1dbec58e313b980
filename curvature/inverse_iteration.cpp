#include "curvature/inverse_iteration.hpp"

#include <cmath>
#include <random>

#include "curvature/rayleigh.hpp"

namespace nadir {
namespace {

/// A vector that is mostly rounding error leaves the null space by more than this, relatively.
constexpr double kLargestLeak = 1e-6;

bool in_null_space(const Jacobian& jacobian, const Vector& vector) {
  const double length = max_norm(vector);
  for (Index i = 0; i < jacobian.rows(); ++i) {
    double sum = 0;
    double size = 0;
    for (Jacobian::InnerIterator entry(jacobian, i); entry; ++entry) {
      sum += entry.value() * vector[entry.col()];
      size += std::abs(entry.value());
    }
    if (!(std::abs(sum) <= kLargestLeak * size * length)) return false;
  }
  return true;
}

}  // namespace

InverseIteration::InverseIteration(Index variables, Index constraints, Index curved)
    : curved_(curved),
      product_(variables),
      residual_(variables),
      preconditioned_(variables),
      search_(variables),
      zero_(Vector::Zero(constraints)) {}

double InverseIteration::lowest(const NewtonSystem& system, StepSolver& solver, Effort effort,
                                Vector& direction) {
  // A fixed seed: every solve repeats exactly, yet no symmetry of the model hides a direction.
  std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  residual_.setZero();
  for (Index j = 0; j < curved_; ++j)
    residual_[j] = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
  solver.solve_for_dx(residual_, zero_, direction, effort.accuracy);
  const double length = std::sqrt(dot(direction, direction));
  if (!(length > 0) || !in_null_space(*system.jacobian, direction)) return kInfinity;
  direction /= length;
  system.multiply(direction, product_);
  double quotient = direction.dot(product_);

  search_.setZero();
  preconditioned_.setZero();
  double last_measure = kInfinity;
  for (int step = 0; step < effort.most_steps && !system.deadline.passed(); ++step) {
    residual_ = product_;
    residual_.head(curved_) -= quotient * direction.head(curved_);
    const double overlap = residual_.dot(preconditioned_);
    solver.solve_for_dx(residual_, zero_, preconditioned_, effort.accuracy);
    const double measure = residual_.dot(preconditioned_);
    if (!(measure > 0)) break;
    // Polak and Ribiere's rule: beta = r^T (z - z_last) / (r_last^T z_last), and at least 0.
    search_ = std::max(0.0, (measure - overlap) / last_measure) * search_ - preconditioned_;
    last_measure = measure;

    const double full_length = std::sqrt(dot(search_, search_));
    search_ -= dot(search_, direction) * direction;
    const double norm = std::sqrt(dot(search_, search_));
    if (!(norm > kLargestLeak * full_length) || !in_null_space(*system.jacobian, search_)) break;
    Vector& search_product = residual_;
    system.multiply(search_, search_product);
    const PlaneMinimum plane = lowest_in_plane(quotient, search_.dot(product_) / norm,
                                               search_.dot(search_product) / (norm * norm));
    if (!(plane.value < quotient)) break;
    direction = plane.along_first * direction + plane.along_second / norm * search_;
    product_ = plane.along_first * product_ + plane.along_second / norm * search_product;
    const double gain = quotient - plane.value;
    quotient = plane.value;
    if (gain <= effort.least_gain * std::abs(quotient)) break;
  }
  return quotient;
}

}  // namespace nadir
