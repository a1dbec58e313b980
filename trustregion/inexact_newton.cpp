#include "trustregion/inexact_newton.hpp"

#include <algorithm>
#include <utility>

#include "trustregion/preconditioners.hpp"

namespace nadir {
namespace {

/// An inequality is active while its slack is at most this many times its multiplier.
constexpr double kActive = 0.1;
/// The conjugate gradients reduce their residual at least to this share.
constexpr double kCoarsestPrecision = 0.9;
/// They count as slow after this many steps.
constexpr Index kSlowSteps = 20;

}  // namespace

void InexactNewton::CondensedHessian::multiply(const Vector& vector, Vector& product) {
  if (hessian == nullptr) product.setZero();
  if (hessian != nullptr) hessian->multiply(vector, product);
  nadir::multiply(inactive, vector, rows);
  rows.array() *= stiffness.array();
  add_transposed(inactive, 1, rows, product);
}

InexactNewton::InexactNewton(const Jacobian& pattern, Index curved,
                             std::unique_ptr<StepSolver> preconditioner, DirectMaker make_direct)
    : curved_(curved),
      preconditioner_(std::move(preconditioner)),
      make_direct_(std::move(make_direct)),
      conjugate_gradients_(pattern.cols(), pattern.rows()) {
  condensed_.stiffness.resize(pattern.rows());
  condensed_.rows.resize(pattern.rows());
}

void InexactNewton::split_rows() {
  active_ = condensed_.inactive = *system_.jacobian;
  for (Index i = 0; i < active_.rows(); ++i) {
    double compliance = 0;  // s / u
    for (Jacobian::InnerIterator entry(active_, i); entry; ++entry)
      if (entry.col() >= curved_)
        compliance += entry.value() * entry.value() / (*system_.diagonal)[entry.col()];
    const bool inactive = system_.hessian != nullptr && compliance > kActive;
    condensed_.stiffness[i] = inactive ? 1 / compliance : 0;
    Jacobian::InnerIterator kept(active_, i);
    for (Jacobian::InnerIterator moved(condensed_.inactive, i); moved; ++moved, ++kept) {
      (inactive && kept.col() < curved_ ? kept : moved).valueRef() = 0;
      diagonal_[moved.col()] += condensed_.stiffness[i] * moved.value() * moved.value();
    }
  }
}

Factors InexactNewton::factorise(const NewtonSystem& system) {
  is_direct_ = direct_ != nullptr;
  if (is_direct_) {
    const Factors factors = direct_->factorise(system);
    factorisations += std::exchange(direct_->factorisations, 0);
    return factors;
  }
  system_ = system;
  condensed_.hessian = system.hessian;
  if (system.hessian == nullptr) diagonal_ = *system.diagonal;
  if (system.hessian != nullptr) positive_diagonal(system, diagonal_);
  split_rows();
  ++systems_;
  ++factorisations;
  const Factors factors = preconditioner_->factorise(
      {.diagonal = &diagonal_, .jacobian = &active_, .weights = system.weights});
  return factors == Factors::failed ? Factors::failed : Factors::modified;
}

// Replaces the preconditioner's step by that of the conjugate gradients. By theorem 3 of Luksan,
// Matonoha and Vlcek (2004), every iterate meets the constraints if the first does.
void InexactNewton::improve(Vector& dx, Vector& dy) {
  const double precision = std::min(
      {std::hypot(gradient_.norm(), active_side_.norm()), 1.0 / systems_, kCoarsestPrecision});
  Vector step = Vector::Zero(dx.size());
  preconditioner_->solve_for_dx(Vector(step), active_side_, step, Accuracy::refined);
  gradient_ = -gradient_;
  NewtonSystem condensed = system_;
  condensed.hessian = &condensed_;
  condensed.jacobian = &active_;
  const ProjectedCg::End end =
      conjugate_gradients_.minimise({condensed, *preconditioner_, gradient_, precision,
                                     [](const Vector&, const Vector&) { return kInfinity; },
                                     make_direct_ ? kSlowSteps : ProjectedCg::kNoLimit},
                                    step);
  const std::int64_t steps = std::exchange(conjugate_gradients_.iterations, 0);
  cg_iterations += steps;
  if (end != ProjectedCg::End::converged && make_direct_)
    direct_ = std::exchange(make_direct_, nullptr)();
  if (end == ProjectedCg::End::negative_curvature && steps <= 1) return;
  dx = step;
  dy = conjugate_gradients_.multipliers();
}

void InexactNewton::solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy,
                          Accuracy accuracy) {
  if (is_direct_) return direct_->solve(a, b, dx, dy, accuracy);
  dy.resize(b.size());
  // An inactive row has dy = stiffness * (b - sum(J_is a_s / W_ss) - A dx).
  const Jacobian& jacobian = *system_.jacobian;
  const Vector& stiffness = condensed_.stiffness;
  const auto is_inactive = stiffness.array() > 0;
  gradient_ = a.cwiseQuotient(*system_.diagonal);
  gradient_.head(curved_).setZero();
  multiply(jacobian, gradient_, condensed_.rows);
  inactive_side_ = stiffness.cwiseProduct(b - condensed_.rows);
  active_side_ = is_inactive.select(0, b);
  gradient_ = a;
  add_transposed(condensed_.inactive, 1, inactive_side_, gradient_);

  preconditioner_->solve(gradient_, active_side_, dx, dy, Accuracy::assured);
  if (system_.hessian != nullptr && accuracy != Accuracy::rough) improve(dx, dy);

  multiply(condensed_.inactive, dx, condensed_.rows);
  dy = is_inactive.select(inactive_side_ - stiffness.cwiseProduct(condensed_.rows), dy);
  for (Index i = 0; i < dy.size(); ++i)
    for (Jacobian::ReverseInnerIterator entry(jacobian, i);
         stiffness[i] > 0 && entry && entry.col() >= curved_; --entry)
      dx[entry.col()] = (a[entry.col()] + entry.value() * dy[i]) / (*system_.diagonal)[entry.col()];
}

}  // namespace nadir
