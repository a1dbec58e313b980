#include "nullspace/null_space_solver.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// Up to this many variables the buffers allow for a Jacobian of any rank, and so never grow.
constexpr Index kAnyRankVariables = 64;
constexpr int kEquilibrationPasses = 3;
/// W is shifted by this many times its negative curvature, or by at least the second factor and
/// then as much as keeps the step along that curvature within reach.
constexpr double kShiftOverCurvature = 3;
constexpr double kLeastShiftOverCurvature = 1.1;
/// After this many shifts the modified factor takes care of what is left.
constexpr int kMostShifts = 4;

// result = Z^T v.
template <class Expression>
void restrict_to(const MatrixView& null_space, const Expression& vector, VectorView result) {
  result.setZero();
  for (Index j = 0; j < null_space.cols(); ++j) {
    const double entry = vector[j];
    for (Index s = 0; s < result.size(); ++s) result[s] += null_space(s, j) * entry;
  }
}

// sum += Z p.
void add_extended(const MatrixView& null_space, const VectorView& reduced, Vector& sum) {
  for (Index j = 0; j < null_space.cols(); ++j) {
    double entry = 0;
    for (Index s = 0; s < reduced.size(); ++s) entry += null_space(s, j) * reduced[s];
    sum[j] += entry;
  }
}

}  // namespace

NullSpaceSolver::NullSpaceSolver(const Jacobian& pattern, Index curved, std::unique_ptr<BasisLu> lu)
    : curved_(curved),
      capacity_(pattern.cols() <= kAnyRankVariables ? pattern.cols() : 0),
      basis_(pattern, std::move(lu)),
      null_space_(capacity_ * capacity_),
      product_(capacity_ * capacity_),
      reduced_(capacity_ * capacity_),
      magnitudes_(capacity_),
      scales_(capacity_),
      cholesky_(capacity_),
      shifted_(capacity_ * capacity_),
      eigenpair_(capacity_),
      step_(capacity_),
      spare_(capacity_),
      work_(pattern.cols()),
      direction_(pattern.cols()),
      other_direction_(pattern.cols()) {}

void NullSpaceSolver::multiply(const Vector& v, Vector& product) {
  system_.multiply_factorised(v, product);
  if (shift_ > 0) product.head(curved_) += shift_ * v.head(curved_);
}

// reduced = product Z. The superbasic rows of Z are those of I.
void NullSpaceSolver::reduce(const MatrixView& product, MatrixView reduced) {
  const MatrixView null_space = null_space_.matrix();
  const Index freedom = reduced.rows();
  for (Index s = 0; s < freedom; ++s) reduced.col(s) = product.col(basis_.superbasic()[s]);
  for (const int j : basis_.basic())
    for (Index s = 0; s < freedom; ++s)
      if (const double entry = null_space(s, j); entry != 0)
        for (Index t = s; t < freedom; ++t) reduced(t, s) += product(t, j) * entry;
  for (Index s = 0; s < freedom; ++s)
    for (Index t = s + 1; t < freedom; ++t) reduced(s, t) = reduced(t, s);
}

void NullSpaceSolver::form_reduced_hessian() {
  const Index freedom = std::ssize(basis_.superbasic());
  const Index variables = work_.size();
  MatrixView null_space = null_space_.resize(freedom, variables);
  MatrixView product = product_.resize(freedom, variables);
  basis_.null_space(null_space);

  work_ = *system_.diagonal;
  work_.head(curved_).array() += shift_;
  product = null_space * work_.asDiagonal();
  for (Index j = 0; system_.hessian != nullptr && j < curved_; ++j) {
    for (SymmetricMatrix::InnerIterator entry(system_.hessian->matrix, j); entry; ++entry) {
      const Index i = entry.row();
      const double value = entry.value();
      for (Index s = 0; s < freedom; ++s) product(s, j) += value * null_space(s, i);
      if (i == j) work_[j] += std::abs(value);
      if (i != j)
        for (Index s = 0; s < freedom; ++s) product(s, i) += value * null_space(s, j);
    }
  }
  reduce(product, reduced_.resize(freedom, freedom));

  VectorView magnitudes = magnitudes_.resize(freedom);
  magnitudes.setZero();
  for (Index j = 0; j < variables; ++j)
    for (Index s = 0; s < freedom; ++s)
      magnitudes[s] += work_[j] * null_space(s, j) * null_space(s, j);
}

// Ruiz's scaling. Without it the barrier's huge diagonal entries would size the modification.
void NullSpaceSolver::equilibrate() {
  MatrixView reduced = reduced_.matrix();
  VectorView scales = scales_.resize(reduced.rows());
  VectorView factors = spare_.vector();
  scales.setOnes();
  for (int pass = 0; pass < kEquilibrationPasses; ++pass) {
    for (Index s = 0; s < scales.size(); ++s) {
      const double largest =
          std::max(max_norm(reduced.col(s)), magnitudes_.vector()[s] * scales[s] * scales[s]);
      factors[s] = largest > 0 ? 1 / std::sqrt(largest) : 1;
    }
    reduced = factors.asDiagonal() * reduced * factors.asDiagonal();
    scales.array() *= factors.array();
  }
}

void NullSpaceSolver::modify() {
  equilibrate();
  const VectorView scales = scales_.vector();
  VectorView gradient = step_.vector();
  VectorView reach = spare_.vector();
  gradient.setZero();
  if (system_.gradient != nullptr) restrict_to(null_space_.matrix(), *system_.gradient, gradient);
  gradient.array() *= scales.array();
  reach = system_.reach * scales.cwiseInverse();
  cholesky_.factorise(reduced_.matrix(), gradient, reach);
}

void NullSpaceSolver::factorise_reduced() {
  modified_ = !cholesky_.factorise_definite(reduced_.matrix(), magnitudes_.vector());
  if (modified_) modify();
}

// E acts on the superbasic variables alone, so its step depends on the choice of the basis. A
// multiple of I does not, and the refined curvature tells which multiple is enough.
void NullSpaceSolver::shift_past_curvature() {
  double lowest = curvature_;
  double slope = system_.gradient == nullptr ? 0 : std::abs(system_.gradient->dot(direction_));
  for (int round = 0; round < kMostShifts && lowest < 0; ++round, slope = 0) {
    shift_ += std::max(-kShiftOverCurvature * lowest,
                       slope / system_.reach - kLeastShiftOverCurvature * lowest);
    form_reduced_hessian();
    factorise_reduced();
    if (!modified_) return;
    lowest = find_curvature(other_direction_);
    // What is still negative after a shift is the better direction to follow.
    if (lowest < 0 && lowest - shift_ < curvature_) {
      curvature_ = lowest - shift_;
      direction_.swap(other_direction_);
    }
  }
}

Factors NullSpaceSolver::factorise(const NewtonSystem& system) {
  system_ = system;
  ++factorisations;
  shift_ = 0;
  if (!basis_.update(*system.jacobian, *system.weights)) return Factors::failed;
  form_reduced_hessian();
  if (!all_finite(reduced_.matrix())) return Factors::failed;
  step_.resize(reduced_.matrix().rows());
  spare_.resize(reduced_.matrix().rows());
  if (!system.may_modify) {
    modified_ = false;
    return cholesky_.factorise_definite(reduced_.matrix(), magnitudes_.vector()) ? Factors::definite
                                                                                 : Factors::failed;
  }
  factorise_reduced();
  if (!modified_) return Factors::definite;
  curvature_ = find_curvature(direction_);
  shift_past_curvature();
  return Factors::modified;
}

// Doyle's (4.8) to (4.10): B p_Y = b, Z^T W Z p_Z = Z^T (a - W Y p_Y), B^T dy = Y^T (W dx - a).
void NullSpaceSolver::solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy,
                            Accuracy /*accuracy*/) {
  const MatrixView null_space = null_space_.matrix();
  VectorView step = step_.vector();
  if (max_norm(b) > 0) {
    basis_.range_step(b, dx);
    multiply(dx, work_);
  } else {
    dx.setZero();
    work_.setZero();
  }
  restrict_to(null_space, a - work_, step);
  if (modified_) step.array() *= scales_.vector().array();
  cholesky_.solve(step);
  if (modified_) step.array() *= scales_.vector().array();
  add_extended(null_space, step, dx);

  if (dy.size() == 0) return;
  multiply(dx, work_);
  work_ -= a;
  basis_.multipliers(work_, dy);
}

// Z is not orthonormal, so the curvature is measured after the way back to all variables.
double NullSpaceSolver::extend(const VectorView& scaled, Vector& direction) {
  spare_.vector() = scaled.cwiseProduct(scales_.vector());
  direction.setZero();
  add_extended(null_space_.matrix(), spare_.vector(), direction);
  const double length = direction.head(curved_).norm();
  if (!(length > 0)) return kInfinity;
  direction /= length;
  multiply(direction, work_);
  return direction.dot(work_);
}

double NullSpaceSolver::negative_curvature(Vector& direction) {
  direction = direction_;
  return curvature_;
}

double NullSpaceSolver::find_curvature(Vector& direction) {
  VectorView scaled = step_.vector();
  cholesky_.pivot_direction(scaled);
  refine_rayleigh(reduced_.matrix(), scaled, spare_.vector());
  const double refined = extend(scaled, direction);
  if (refined < -system_.flat || !system_.nearly_stationary) return refined;

  // The last word: Z^T (W + flat I) Z has a negative eigenvalue just if some curvature is below
  // -flat.
  MatrixView shifted = shifted_.resize(scaled.size(), scaled.size());
  MatrixView product = product_.matrix();
  product = system_.flat * null_space_.matrix();
  product.rightCols(product.cols() - curved_).setZero();
  reduce(product, shifted);
  const VectorView scales = scales_.vector();
  shifted = scales.asDiagonal() * shifted * scales.asDiagonal();
  shifted += reduced_.matrix();
  if (std::isnan(eigenpair_.compute(shifted, scaled))) return kUnknown;
  return extend(scaled, direction);
}

std::vector<int> NullSpaceSolver::dependent_rows() {
  std::vector<int> dependent;
  const std::vector<int>& independent = basis_.independent_rows();
  if (system_.jacobian == nullptr || std::ssize(independent) == system_.jacobian->rows()) return {};
  std::vector<bool> used(system_.jacobian->rows());
  for (const int i : independent) used[i] = true;
  for (int i = 0; i < std::ssize(used); ++i)
    if (!used[i]) dependent.push_back(i);
  return dependent;
}

}  // namespace nadir
