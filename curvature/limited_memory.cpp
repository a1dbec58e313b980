#include "curvature/limited_memory.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir {
namespace {

/// The steps that are remembered, each with its change of the gradient.
constexpr Index kStoredPairs = 20;

}  // namespace

LimitedMemoryBfgs::LimitedMemoryBfgs(Index curved, Index variables)
    : steps_(variables, kStoredPairs),
      changes_(variables, kStoredPairs),
      columns_(variables, 2 * kStoredPairs),
      step_(variables),
      product_(variables) {
  matrix.resize(curved, curved);
  matrix.setIdentity();
}

void LimitedMemoryBfgs::reset() {
  pairs_ = rank_ = 0;
  values(matrix).setOnes();
}

void LimitedMemoryBfgs::multiply(const Vector& vector, Vector& product) {
  multiply_symmetric(matrix, vector, product);
  for (Index k = 0; k < rank_; ++k)
    product += sign(k) * columns_.col(k).dot(vector) * columns_.col(k);
}

// Each pair adds y y^T / s^T y - (B s) (B s)^T / s^T B s to the B of the pairs before it.
void LimitedMemoryBfgs::rebuild(double scale) {
  values(matrix).setConstant(scale);
  rank_ = 0;
  for (Index pair = std::max<Index>(0, pairs_ - kStoredPairs); pair < pairs_; ++pair) {
    step_ = steps_.col(pair % kStoredPairs);
    const auto change = changes_.col(pair % kStoredPairs);
    multiply(step_, product_);
    const double modelled = step_.dot(product_);
    if (!(modelled > 0)) continue;
    columns_.col(rank_++) = change / std::sqrt(step_.dot(change));
    columns_.col(rank_++) = product_ / std::sqrt(modelled);
  }
}

void LimitedMemoryBfgs::update(const Vector& step, Vector& change) {
  multiply(step, product_);
  if (pairs_ > 0 || step.dot(change) <= 0) damp(step, product_, change);
  const double observed = step.dot(change);
  if (!(observed > 0)) return reset();
  steps_.col(pairs_ % kStoredPairs) = step;
  changes_.col(pairs_ % kStoredPairs) = change;
  ++pairs_;
  rebuild(observed / step.squaredNorm());
}

/// diag(signs) + V^T K^-1 V, and the vectors of the solves that build it.
struct LowRankSolver::Capacitance {
  Eigen::PartialPivLU<Eigen::MatrixXd> lu;
  Vector column, zero, dx, dy, weights;
};

LowRankSolver::LowRankSolver(const LimitedMemoryBfgs& hessian, std::unique_ptr<StepSolver> inner)
    : hessian_(hessian), inner_(std::move(inner)), capacitance_(std::make_unique<Capacitance>()) {}

LowRankSolver::~LowRankSolver() = default;

Factors LowRankSolver::factorise(const NewtonSystem& system) {
  const Factors factors = inner_->factorise(system);
  factorisations += std::exchange(inner_->factorisations, 0);
  const auto columns = hessian_.columns();
  const Index rank = system.hessian == nullptr || factors == Factors::failed ? 0 : columns.cols();
  auto& [lu, column, zero, dx, dy, weights] = *capacitance_;
  zero = Vector::Zero(system.jacobian->rows());
  dx.resize(columns.rows());
  dy.resize(zero.size());
  primal_.resize(dx.size(), rank);
  dual_.resize(dy.size(), rank);
  if (rank == 0) return factors;
  for (Index k = 0; k < rank; ++k) {
    column = columns.col(k);
    inner_->solve(column, zero, dx, dy, k == 0 ? Accuracy::assured : Accuracy::refined);
    primal_.col(k) = dx;
    dual_.col(k) = dy;
  }
  Eigen::MatrixXd matrix = columns.transpose() * primal_;
  for (Index k = 0; k < rank; ++k) matrix(k, k) += LimitedMemoryBfgs::sign(k);
  lu.compute(matrix);
  return factors;
}

void LowRankSolver::solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy,
                          Accuracy accuracy) {
  inner_->solve(a, b, dx, dy, primal_.cols() == 0 ? accuracy : Accuracy::refined);
  if (primal_.cols() == 0) return;
  Vector& weights = capacitance_->weights;
  weights = capacitance_->lu.solve(hessian_.columns().transpose() * dx);
  dx.noalias() -= primal_ * weights;
  if (dy.size() > 0) dy.noalias() -= dual_ * weights;
}

}  // namespace nadir
