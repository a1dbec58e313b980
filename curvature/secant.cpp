#include "curvature/secant.hpp"

#include <cmath>

namespace nadir {
namespace {

/// Powell's damping keeps s^T y at this share of s^T B s or more.
constexpr double kLeastCurvatureShare = 0.2;
/// SR1 skips an update whose denominator is this small beside its factors.
constexpr double kLeastCosine = 1e-8;

}  // namespace

void SecantHessian::damp(const Vector& step, const Vector& product, Vector& change) {
  const double modelled = step.dot(product);
  const double observed = step.dot(change);
  if (observed >= kLeastCurvatureShare * modelled) return;
  const double share = (1 - kLeastCurvatureShare) * modelled / (modelled - observed);
  change = share * change + (1 - share) * product;
}

DenseSecant::DenseSecant(Index curved, Index variables, Formula formula)
    : formula_(formula), product_(variables) {
  matrix.resize(curved, curved);
  set_pattern(matrix, lower_triangle(curved));
  reset();
}

void DenseSecant::reset() {
  values(matrix).setZero();
  matrix.diagonal().setOnes();
  fresh_ = true;
}

void DenseSecant::add_outer_product(double factor, const Vector& vector) {
  const Index size = matrix.cols();
  for (Index j = 0; j < size; ++j)
    VectorView(matrix.valuePtr() + matrix.outerIndexPtr()[j], size - j) +=
        factor * vector[j] * vector.segment(j, size - j);
}

void DenseSecant::update(const Vector& step, Vector& change) {
  // The first step gives I the size of the curvature along it.
  if (const double curvature = step.dot(change) / step.squaredNorm(); fresh_ && curvature > 0)
    values(matrix) *= curvature;
  fresh_ = false;
  multiply(step, product_);
  if (formula_ == Formula::sr1) {
    change -= product_;
    const double denominator = step.dot(change);
    if (std::abs(denominator) > kLeastCosine * step.norm() * change.norm())
      add_outer_product(1 / denominator, change);
    return;
  }
  const double modelled = step.dot(product_);
  if (!(modelled > 0)) return reset();
  damp(step, product_, change);
  add_outer_product(1 / step.dot(change), change);
  add_outer_product(-1 / modelled, product_);
}

}  // namespace nadir
