#include "activeset/newton_model.hpp"

#include <cmath>
#include <random>

#include "curvature/inverse_iteration.hpp"
#include "trustregion/preconditioners.hpp"
#include "trustregion/projected_cg.hpp"

namespace nadir::activeset {
namespace {

/// The conjugate gradients reduce their residual at least to this share.
constexpr double kCoarsestShare = 0.1;
/// Roughly the chance that a test by products calls an indefinite matrix definite.
constexpr double kChanceOfError = 0.01;
/// That test gives up after this many products.
constexpr Index kMostTestProducts = 300;

}  // namespace

NewtonModel::NewtonModel(Setting setting)
    : setting_(std::move(setting)),
      face_hessian_(setting_.hessian, setting_.make_solver != nullptr),
      system_{.hessian = &face_hessian_,
              .diagonal = &zeros_,
              .jacobian = &no_rows_,
              .weights = &ones_,
              .gradient = &face_gradient_,
              .deadline = setting_.deadline,
              .threads = setting_.threads} {}

void NewtonModel::move_to(const Vector& x, const Vector& gradient) {
  // Where B is undefined, the model is linear.
  is_defined_ = setting_.update(x, gradient);
  if (!is_defined_) values(setting_.hessian.matrix).setZero();
  gradient_ = &gradient;
  product_.resize(x.size());
  is_factorised_ = false;
}

double NewtonModel::curvature(const Vector& step) {
  setting_.hessian.multiply(step, product_);
  return step.dot(product_);
}

// Readies solver_ for a face, and says whether it can solve. product_ holds the gradient of q.
bool NewtonModel::prepare(const Face& face, double reach, bool stationary) {
  if (face_hessian_.choose(face)) solver_.reset();
  const Index size = face_hessian_.size();
  if (size == 0) return false;
  face_hessian_.gather(product_, face_gradient_);
  // A modification depends on the gradient and the reach.
  if (solver_ && is_factorised_ && factors_ == Factors::definite) return true;
  face_hessian_.copy_entries();
  if (!solver_) {
    no_rows_.resize(0, size);
    zeros_ = Vector::Zero(size);
    ones_ = Vector::Ones(size);
    solver_ = setting_.make_solver ? setting_.make_solver(face_hessian_.matrix, no_rows_)
                                   : make_jacobi_preconditioner();
  }
  system_.reach = reach;
  system_.flat = setting_.relative_noise * max_norm(values(face_hessian_.matrix));
  system_.nearly_stationary = stationary;
  factors_ = solver_->factorise(system_);
  factorisations += std::exchange(solver_->factorisations, 0);
  is_factorised_ = true;
  return factors_ != Factors::failed;
}

void NewtonModel::minimise_on(const Face& face, double radius, Vector& step) {
  setting_.hessian.multiply(step, product_);
  product_ += *gradient_;
  if (!prepare(face, radius, false)) return;
  // A precision that tends to 0 with the slope makes the convergence superlinear.
  const double slope = face_gradient_.norm();
  steepest_ = std::max(steepest_, slope);
  const double precision = std::min(kCoarsestShare, std::sqrt(slope / steepest_));
  const auto room = [radius](const Vector& d, const Vector& p) {
    return distance_to_sphere(d.squaredNorm(), d.dot(p), p.squaredNorm(), radius);
  };
  ProjectedCg conjugate_gradients(face_hessian_.size(), 0);
  face_step_ = zeros_;
  conjugate_gradients.minimise({system_, *solver_, face_gradient_, precision, room}, face_step_);
  cg_iterations += conjugate_gradients.iterations;
  face_hessian_.add_scattered(face_step_, step);
}

Curvature NewtonModel::lowest_curvature(const Face& face) {
  product_ = *gradient_;
  const bool can_solve = prepare(face, 1, true);
  if (face_hessian_.size() == 0) return {};
  if (!can_solve || !is_defined_) return {kUnknown, false};
  face_step_ = zeros_;
  Curvature found = setting_.factorises ? curvature_by_factors() : curvature_by_products();
  found.direction = Vector::Zero(face.size());
  face_hessian_.add_scattered(face_step_, found.direction);
  return found;
}

// This and the next leave their direction in face_step_.
Curvature NewtonModel::curvature_by_factors() {
  if (factors_ == Factors::modified)
    return {solver_->negative_curvature(face_step_), false, system_.flat};
  const Index size = face_hessian_.size();
  const double lowest = InverseIteration(size, 0, size)
                            .lowest(system_, *solver_, InverseIteration::kEstimate, face_step_);
  return {std::max(0.0, lowest), true, system_.flat};
}

// Solves B d = -b for a random b. While the conjugate gradients meet only positive curvature, the
// part of their residual along a negative eigenvector cannot shrink. It starts at about
// |b| / sqrt(n), so a residual far below that shows that there is no such eigenvector.
Curvature NewtonModel::curvature_by_products() {
  const Index size = face_hessian_.size();
  std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): every solve repeats exactly
  for (double& entry : face_gradient_)
    entry = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
  const auto quotient = [&](const Vector& along) {
    product_.resize(size);
    face_hessian_.multiply(along, product_);
    return along.dot(product_) / along.squaredNorm();
  };
  const double typical = quotient(face_gradient_);

  ProjectedCg conjugate_gradients(size, 0);
  const ProjectedCg::End end = conjugate_gradients.minimise(
      {system_, *solver_, face_gradient_, kChanceOfError / std::sqrt(size),
       [](const Vector&, const Vector&) { return kInfinity; }, kMostTestProducts},
      face_step_);
  cg_iterations += conjugate_gradients.iterations;
  if (end == ProjectedCg::End::negative_curvature) face_step_ = conjugate_gradients.direction();
  // At the solution, d^T B d = -b^T d.
  const double lowest = end == ProjectedCg::End::converged
                            ? -face_gradient_.dot(face_step_) / face_step_.squaredNorm()
                            : quotient(face_step_);
  face_step_.normalize();
  product_.resize(gradient_->size());
  return {lowest, end == ProjectedCg::End::converged, setting_.relative_noise * std::abs(typical)};
}

}  // namespace nadir::activeset
