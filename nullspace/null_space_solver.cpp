#include "nullspace/null_space_solver.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/lanes.hpp"

namespace nadir {
namespace {

/// Each pass of Ruiz's scaling halves the logarithm of every row's size.
constexpr int kEquilibrationPasses = 3;
/// W is shifted by this many times its negative curvature, or by at least the second factor and
/// then as much as keeps the step along that curvature within reach.
constexpr double kShiftOverCurvature = 3;
constexpr double kLeastShiftOverCurvature = 1.1;
/// After this many shifts the modified factor takes care of what is left.
constexpr int kMostShifts = 4;

// target += factor * source, for columns that fill whole lanes.
template <class Source, class Target>
void add_column(double factor, const Source& source, Target&& target) {
  add_in_lanes(factor, source.data(), source.size(), target.data());
}

// reduced = Z^T v.
void restrict_to(const MatrixView& null_space, const Vector& vector, Vector& reduced) {
  reduced.resize(null_space.rows());
  for (Index s = 0; s < null_space.rows(); s += kLanes) {
    Lanes sum{};
    for (Index j = 0; j < null_space.cols(); ++j)
      sum += vector[j] * *lanes_at(&null_space.coeffRef(s, j));
    *lanes_at(&reduced[s]) = sum;
  }
}

// sum += Z p.
void add_extended(const MatrixView& null_space, const Vector& reduced, Vector& sum) {
  for (Index s = 0; s < null_space.rows(); s += kLanes) {
    const Lanes weights = *lanes_at(reduced.data() + s);
    for (Index j = 0; j < null_space.cols(); ++j) {
      const Lanes terms = weights * *lanes_at(&null_space.coeffRef(s, j));
      sum[j] += (terms[0] + terms[2]) + (terms[1] + terms[3]);
    }
  }
}

}  // namespace

NullSpaceSolver::NullSpaceSolver(const Jacobian& pattern, Index curved, std::unique_ptr<BasisLu> lu)
    : curved_(curved),
      basis_(pattern, std::move(lu)),
      work_(pattern.cols()),
      direction_(pattern.cols()),
      other_direction_(pattern.cols()) {}

void NullSpaceSolver::multiply(const Vector& v, Vector& product) {
  system_.multiply_factorised(v, product);
  if (shift_ > 0) product.head(curved_) += shift_ * v.head(curved_);
}

// reduced = product Z. The superbasic rows of Z are those of I, so the sums build up in those
// columns of the product.
void NullSpaceSolver::reduce(DenseMatrix& storage) {
  const MatrixView null_space = null_space_.view();
  MatrixView product = product_.view();
  MatrixView reduced = storage.resize(freedom(), freedom());
  for (int s = 0; s < freedom(); ++s) {
    const Index rest = product.rows() - floor_to_lanes(s);
    auto sum = product.col(basis_.superbasic()[s]);
    for (const int j : basis_.basic())
      if (null_space(s, j) != 0)
        add_column(null_space(s, j), product.col(j).tail(rest), sum.tail(rest));
    for (Index t = s; t < freedom(); ++t) reduced(s, t) = reduced(t, s) = sum[t];
  }
}

void NullSpaceSolver::form_reduced_hessian() {
  basis_.null_space(null_space_);
  const MatrixView null_space = null_space_.view();
  MatrixView product = product_.resize(null_space.rows(), null_space.cols());
  product.setZero();
  magnitudes_ = Vector::Zero(null_space.rows());
  for (Index j = 0; j < null_space.cols(); ++j) {
    double diagonal = (*system_.diagonal)[j] + (j < curved_ ? shift_ : 0);
    double magnitude = diagonal;
    if (system_.hessian != nullptr && j < curved_) {
      for (SymmetricMatrix::InnerIterator entry(system_.hessian->matrix, j); entry; ++entry) {
        if (entry.row() == j) {
          diagonal += entry.value();
          magnitude += std::abs(entry.value());
          continue;
        }
        add_column(entry.value(), null_space.col(entry.row()), product.col(j));
        add_column(entry.value(), null_space.col(j), product.col(entry.row()));
      }
    }
    for (Index s = 0; s < null_space.rows(); s += kLanes) {
      const Lanes entries = *lanes_at(&null_space.coeffRef(s, j));
      *lanes_at(&product(s, j)) += diagonal * entries;
      *lanes_at(&magnitudes_[s]) += magnitude * entries * entries;
    }
  }
  reduce(reduced_);
}

// Ruiz's scaling. Without it the barrier's huge diagonal entries would size the modification.
void NullSpaceSolver::equilibrate() {
  MatrixView reduced = reduced_.view();
  Vector& factors = spare_;
  factors.resize(freedom());
  scales_ = Vector::Ones(reduced.rows());
  for (int pass = 0; pass < kEquilibrationPasses; ++pass) {
    for (Index s = 0; s < scales_.size(); ++s) {
      const double largest =
          std::max(max_norm(reduced.col(s)), magnitudes_[s] * scales_[s] * scales_[s]);
      factors[s] = largest > 0 ? 1 / std::sqrt(largest) : 1;
    }
    reduced = factors.asDiagonal() * reduced * factors.asDiagonal();
    scales_.array() *= factors.array();
  }
}

void NullSpaceSolver::modify() {
  equilibrate();
  Vector& gradient = step_;
  gradient = Vector::Zero(freedom());
  if (system_.gradient != nullptr) {
    restrict_to(null_space_.view(), *system_.gradient, padded_);
    gradient = padded_.head(freedom()).cwiseProduct(scales_);
  }
  Vector& reach = spare_ = system_.reach * scales_.cwiseInverse();
  cholesky_.factorise(reduced_.view(), gradient, reach);
}

void NullSpaceSolver::factorise_reduced() {
  modified_ = !cholesky_.factorise_definite(reduced_.view(), magnitudes_);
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
  if (!all_finite(reduced_.view())) return Factors::failed;
  if (!system.may_modify) {
    modified_ = false;
    return cholesky_.factorise_definite(reduced_.view(), magnitudes_) ? Factors::definite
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
  const MatrixView null_space = null_space_.view();
  if (max_norm(b) > 0) {
    basis_.range_step(b, dx);
    multiply(dx, work_);
    work_ = a - work_;
    restrict_to(null_space, work_, padded_);
  } else {
    dx.setZero();
    restrict_to(null_space, a, padded_);
  }
  if (modified_) padded_.head(freedom()).array() *= scales_.array();
  cholesky_.solve(padded_);
  if (modified_) padded_.head(freedom()).array() *= scales_.array();
  add_extended(null_space, padded_, dx);

  if (dy.size() == 0) return;
  multiply(dx, work_);
  work_ -= a;
  basis_.multipliers(work_, dy);
}

// Z is not orthonormal, so the curvature is measured after the way back to all variables.
double NullSpaceSolver::extend(const Vector& scaled, Vector& direction) {
  padded_ = Vector::Zero(null_space_.view().rows());
  padded_.head(freedom()) = scaled.cwiseProduct(scales_);
  direction.setZero();
  add_extended(null_space_.view(), padded_, direction);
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
  Vector& scaled = step_;
  cholesky_.pivot_direction(scaled);
  refine_rayleigh(reduced_.view(), scaled, spare_);
  const double refined = extend(scaled, direction);
  if (refined < -system_.flat || !system_.nearly_stationary) return refined;

  // The factor can miss negative curvature, so before a stop LAPACK decides. Z^T (W + flat I) Z has
  // a negative eigenvalue just if some curvature is below -flat.
  MatrixView product = product_.view();
  product = system_.flat * null_space_.view();
  product.rightCols(product.cols() - curved_).setZero();
  reduce(shifted_);
  MatrixView shifted = shifted_.view();
  shifted = scales_.asDiagonal() * shifted * scales_.asDiagonal();
  shifted += reduced_.view();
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
