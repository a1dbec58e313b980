#include "nullspace/null_space_solver.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// Up to this many variables the buffers allow for a Jacobian of any rank, and so never grow.
constexpr Index kAnyRankVariables = 64;
constexpr int kEquilibrationPasses = 3;
/// Keeps 1 / weight^2 finite, and the metric that it defines factorisable.
constexpr double kLeastMetricWeight = 1e-20;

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
      metric_(capacity_ * capacity_),
      metric_cholesky_(capacity_),
      eigenpair_(capacity_),
      step_(capacity_),
      spare_(capacity_),
      work_(pattern.cols()),
      direction_(pattern.cols()) {}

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

template <class Diagonal>
void NullSpaceSolver::reduce_diagonal(const Diagonal& diagonal, MatrixView reduced) {
  MatrixView product = product_.matrix();
  product = null_space_.matrix() * diagonal.asDiagonal();
  reduce(product, reduced);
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

Factors NullSpaceSolver::factorise(const NewtonSystem& system) {
  system_ = system;
  ++factorisations;
  shift_ = 0;
  if (!basis_.update(*system.jacobian, *system.weights)) return Factors::failed;
  form_reduced_hessian();
  if (!all_finite(reduced_.matrix())) return Factors::failed;
  step_.resize(reduced_.matrix().rows());
  spare_.resize(reduced_.matrix().rows());
  metric_factorised_ = false;
  modified_ = !cholesky_.factorise_definite(reduced_.matrix(), magnitudes_.vector());
  if (!modified_) return Factors::definite;
  modify();
  curvature_ = find_curvature(direction_);
  double lowest = curvature_;
  for (int round = 0; round < 4.0 && modified_ && lowest < -0.0 * system_.flat; ++round) {
    double slope = 0;
    if (system_.gradient != nullptr && round == 0)
      slope = std::abs(system_.gradient->dot(direction_));
    shift_ += std::max(-2.0 * lowest, -1.1 * lowest + 1.0 * slope / system_.reach);
    form_reduced_hessian();
    metric_factorised_ = false;
    modified_ = !cholesky_.factorise_definite(reduced_.matrix(), magnitudes_.vector());
    if (!modified_) break;
    modify();
    Vector other(direction_.size());
    lowest = find_curvature(other);
  }
  return Factors::modified;
}

// E penalises the superbasic part p of the step, which would leave it to the basic variables alone
// to reach the constraints. Let it penalise p - v instead, where v belongs to the shortest step
// with J dx = b, in the norm of D = diag(1 / weights^2): Z^T D (range_step + Z v) = 0.
void NullSpaceSolver::add_shortest_range_step(const Vector& range_step, VectorView right_side) {
  const auto metric = system_.weights->cwiseMax(kLeastMetricWeight).cwiseAbs2().cwiseInverse();
  VectorView shortest = spare_.vector();
  if (!metric_factorised_) {
    reduce_diagonal(metric, metric_.resize(shortest.size(), shortest.size()));
    shortest.setZero();
    metric_factorised_ = metric_cholesky_.factorise_definite(metric_.matrix(), shortest);
    if (!metric_factorised_) return;
  }
  restrict_to(null_space_.matrix(), -metric.cwiseProduct(range_step), shortest);
  metric_cholesky_.solve(shortest);
  right_side += cholesky_.modification().cwiseProduct(shortest).cwiseQuotient(scales_.vector());
}

// Doyle's (4.8) to (4.10): B p_Y = b, Z^T W Z p_Z = Z^T (a - W Y p_Y), B^T dy = Y^T (W dx - a).
void NullSpaceSolver::solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy,
                            Accuracy /*accuracy*/) {
  const MatrixView null_space = null_space_.matrix();
  VectorView step = step_.vector();
  const bool moves = max_norm(b) > 0;
  if (moves) {
    basis_.range_step(b, dx);
    multiply(dx, work_);
  } else {
    dx.setZero();
    work_.setZero();
  }
  restrict_to(null_space, a - work_, step);
  if (modified_) step.array() *= scales_.vector().array();
  if (modified_ && moves && 1.0) add_shortest_range_step(dx, step);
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
  MatrixView shifted = metric_.resize(scaled.size(), scaled.size());
  metric_factorised_ = false;
  work_.setZero();
  work_.head(curved_).setConstant(system_.flat);
  reduce_diagonal(work_, shifted);
  const VectorView scales = scales_.vector();
  shifted = scales.asDiagonal() * shifted * scales.asDiagonal();
  shifted += reduced_.matrix();
  if (std::isnan(eigenpair_.compute(shifted, scaled))) return kUnknown;
  return extend(scaled, direction);
}

std::vector<int> NullSpaceSolver::dependent_rows() const {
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
