#include "nullspace/basis.hpp"

#include <cmath>

#include "algebra/lanes.hpp"

namespace nadir {
namespace {

/// A basis is kept while no weighted multiplier of L exceeds this.
constexpr double kLargestMultiplier = 10;
/// A basic variable is replaced only by one that is this many times better.
constexpr double kIncumbentFavour = 2;

}  // namespace

void Columns::reserve(Index columns, Index entries) {
  start.reserve(columns + 1);
  index.reserve(entries);
  value.reserve(entries);
}

void Columns::clear() {
  start.resize(1);
  index.clear();
  value.clear();
}

void BasisFactors::clear() {
  rows.clear();
  basic.clear();
  pivots.clear();
  lower.clear();
  upper.clear();
}

Basis::Basis(const Jacobian& pattern, std::unique_ptr<BasisLu> lu)
    : lu_(std::move(lu)),
      factorised_values_(pattern.nonZeros()),
      favoured_weights_(pattern.cols()),
      work_(pattern.rows()) {
  const Index rows = pattern.rows();
  factors_.rows.reserve(rows);
  factors_.basic.reserve(rows);
  factors_.pivots.reserve(rows);
  factors_.lower.reserve(rows, pattern.nonZeros());
  factors_.upper.reserve(rows, pattern.nonZeros());
  superbasic_.reserve(pattern.cols());
}

bool Basis::suits(const Vector& weights) const {
  const Columns& lower = factors_.lower;
  for (std::size_t k = 0; k < basic().size(); ++k) {
    const double limit = kLargestMultiplier * weights[basic()[k]];
    for (int p = lower.start[k]; p < lower.start[k + 1]; ++p)
      if (std::abs(lower.value[p]) * weights[lower.index[p]] > limit) return false;
  }
  return true;
}

bool Basis::update(const Jacobian& jacobian, const Vector& weights) {
  if (factorised_ && factorised_values_ == values(jacobian) && suits(weights)) return true;
  favoured_weights_ = weights;
  for (const int j : basic()) favoured_weights_[j] *= kIncumbentFavour;
  factors_.clear();
  factorised_ = lu_->factorise(jacobian, favoured_weights_, factors_);
  factorised_values_ = values(jacobian);

  for (const int j : basic()) favoured_weights_[j] = -1;  // a mark: weights are positive
  superbasic_.clear();
  for (int j = 0; j < weights.size(); ++j)
    if (favoured_weights_[j] >= 0) superbasic_.push_back(j);
  return factorised_;
}

// J step = U^T (L^T step) = b.
void Basis::range_step(const Vector& b, Vector& step) {
  const auto& [rows, basic, pivots, lower, upper] = factors_;
  const auto rank = static_cast<int>(rows.size());
  for (int k = 0; k < rank; ++k) {
    double sum = b[rows[k]];
    for (int p = upper.start[k]; p < upper.start[k + 1]; ++p)
      sum -= upper.value[p] * work_[upper.index[p]];
    work_[k] = sum / pivots[k];
  }
  step.setZero();
  for (int k = rank - 1; k >= 0; --k) {
    double sum = work_[k];
    for (int p = lower.start[k]; p < lower.start[k + 1]; ++p)
      sum -= lower.value[p] * step[lower.index[p]];
    step[basic[k]] = sum;
  }
}

// L (U y) = gradient, in the basic rows.
void Basis::multipliers(Vector& gradient, Vector& multipliers) {
  const auto& [rows, basic, pivots, lower, upper] = factors_;
  const auto rank = static_cast<int>(rows.size());
  for (int k = 0; k < rank; ++k) {
    const double known = work_[k] = gradient[basic[k]];
    for (int p = lower.start[k]; p < lower.start[k + 1]; ++p)
      gradient[lower.index[p]] -= lower.value[p] * known;
  }
  multipliers.setZero();
  for (int k = rank - 1; k >= 0; --k) {
    const double known = multipliers[rows[k]] = work_[k] / pivots[k];
    for (int p = upper.start[k]; p < upper.start[k + 1]; ++p)
      work_[upper.index[p]] -= upper.value[p] * known;
  }
}

// L^T Z = 0 suffices, so Z does not suffer from small pivots in U.
void Basis::null_space(DenseMatrix& storage) const {
  const Columns& lower = factors_.lower;
  const auto freedom = static_cast<int>(superbasic_.size());
  MatrixView transposed = storage.resize(ceil_to_lanes(freedom), favoured_weights_.size());
  transposed.setZero();
  for (int s = 0; s < freedom; ++s) transposed(s, superbasic_[s]) = 1;
  for (auto k = static_cast<int>(basic().size()) - 1; k >= 0; --k)
    for (int p = lower.start[k]; p < lower.start[k + 1]; ++p)
      add_in_lanes(-lower.value[p], transposed.col(lower.index[p]).data(), transposed.rows(),
                   transposed.col(basic()[k]).data());
}

}  // namespace nadir
