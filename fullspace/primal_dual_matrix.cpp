#include "fullspace/primal_dual_matrix.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

constexpr double kLeastShiftShare = 1e-12;

}  // namespace

PrimalDualMatrix::PrimalDualMatrix(const SymmetricMatrix& hessian, const Jacobian& jacobian)
    : curved_(hessian.cols()),
      upper_(curved_ + jacobian.rows(), curved_ + jacobian.rows()),
      constrained_(curved_),
      scales_(upper_.cols()),
      diagonal_(upper_.cols()),
      regularisation_(upper_.cols()) {
  std::vector<Place> places;
  places.reserve(hessian.nonZeros() + jacobian.nonZeros() + upper_.cols());
  for (int j = 0; j < curved_; ++j)
    for (SymmetricMatrix::InnerIterator entry(hessian, j); entry; ++entry)
      places.push_back({entry.index(), j});
  for (Index i = 0; i < jacobian.rows(); ++i) {
    for (Jacobian::InnerIterator entry(jacobian, i); entry; ++entry) {
      const bool slack = entry.col() >= curved_;
      places.push_back({slack ? kAbsent : static_cast<int>(curved_ + i), entry.index()});
      if (!slack) constrained_[entry.col()] = true;
    }
  }
  for (int k = 0; k < upper_.cols(); ++k) places.push_back({k, k});
  set_pattern(upper_, places);
  ordering_ = order_for_sparsity(upper_);

  for (Place& place : places) {
    if (place.outer == kAbsent) continue;
    const auto [row, column] =
        std::minmax(ordering_.position[place.outer], ordering_.position[place.inner]);
    place = {column, row};
  }
  const std::vector<int> slots = set_pattern(upper_, places);
  const auto hessian_end = slots.begin() + hessian.nonZeros();
  hessian_slots_.assign(slots.begin(), hessian_end);
  jacobian_slots_.assign(hessian_end, hessian_end + jacobian.nonZeros());
}

// Each variable gets the shift in proportion to the largest entry in its row of H, so that one with
// large units does not freeze the others. Near a stop all get the same, which bounds the curvature.
void PrimalDualMatrix::spread_shift(double shift) {
  auto shifts = diagonal_.head(curved_);
  if (shift == 0 || system_.hessian == nullptr || system_.nearly_stationary) {
    shifts.setConstant(shift);
    return;
  }
  shifts.setZero();
  for (Index j = 0; j < curved_; ++j)
    for (SymmetricMatrix::InnerIterator entry(system_.hessian->matrix, j); entry; ++entry)
      for (const Index k : {j, entry.row()})
        shifts[k] = std::max(shifts[k], std::abs(entry.value()));
  const double largest = max_norm(shifts);
  for (double& entry : shifts)
    entry = shift * (entry > 0 ? std::max(kLeastShiftShare, entry / largest) : 1);
}

void PrimalDualMatrix::find_diagonal_and_scales(double curvature_shift) {
  const Vector& diagonal = *system_.diagonal;
  spread_shift(curvature_shift);
  for (Index j = 0; j < curved_; ++j) {
    diagonal_[j] += diagonal[j];
    if (system_.hessian != nullptr)
      if (const SymmetricMatrix::InnerIterator top(system_.hessian->matrix, j);
          top && top.row() == j)
        diagonal_[j] += top.value();
  }
  scales_.head(curved_) = diagonal_.head(curved_).cwiseAbs().cwiseMax(1).cwiseSqrt().cwiseInverse();
  for (Index i = 0; i < system_.jacobian->rows(); ++i) {
    double largest = 0;
    double compliance = 0;
    for (Jacobian::InnerIterator entry(*system_.jacobian, i); entry; ++entry) {
      if (entry.col() < curved_)
        largest = std::max(largest, std::abs(entry.value()) * scales_[entry.col()]);
      else
        compliance += entry.value() * entry.value() / diagonal[entry.col()];
    }
    largest = std::max(largest, std::sqrt(compliance));
    diagonal_[curved_ + i] = -compliance;
    scales_[curved_ + i] = largest > 0 ? 1 / largest : 1;
  }
  diagonal_.array() *= scales_.array().square();
}

void PrimalDualMatrix::assemble(const NewtonSystem& system, double curvature_shift) {
  system_ = system;
  find_diagonal_and_scales(curvature_shift);
  double* target = upper_.valuePtr();
  if (system.hessian == nullptr) {
    for (const int slot : hessian_slots_) target[slot] = 0;
  } else {
    const int* slot = hessian_slots_.data();
    for (Index j = 0; j < curved_; ++j)
      for (SymmetricMatrix::InnerIterator entry(system.hessian->matrix, j); entry; ++entry)
        target[*slot++] = entry.value() * scales_[j] * scales_[entry.row()];
  }
  const int* slot = jacobian_slots_.data();
  for (Index i = 0; i < system.jacobian->rows(); ++i)
    for (Jacobian::InnerIterator entry(*system.jacobian, i); entry; ++entry, ++slot)
      if (*slot != kAbsent)
        target[*slot] = entry.value() * scales_[curved_ + i] * scales_[entry.col()];
}

void PrimalDualMatrix::regularise(double primal, double dual) {
  for (Index k = 0; k < diagonal_.size(); ++k) {
    // A diagonal entry that is large enough needs nothing, and would only need refinement.
    double added = 0;
    if (k >= curved_ && diagonal_[k] > -dual) added = -dual;
    if (k < curved_ && constrained_[k] && std::abs(diagonal_[k]) < primal) added = 2 * primal;
    regularisation_[ordering_.position[k]] = added;
    upper_.valuePtr()[diagonal_slot(k)] = diagonal_[k] + added;
  }
}

// A slack's equation is W_ss ds - J_is dy_i = a_s.
void PrimalDualMatrix::pack(const Vector& a, const Vector& b, Vector& right_side) const {
  const std::vector<int>& position = ordering_.position;
  for (Index j = 0; j < curved_; ++j) right_side[position[j]] = a[j] * scales_[j];
  for (Index i = 0; i < b.size(); ++i) {
    double sum = b[i];
    for (Jacobian::ReverseInnerIterator entry(*system_.jacobian, i);
         entry && entry.col() >= curved_; --entry)
      sum -= entry.value() * a[entry.col()] / (*system_.diagonal)[entry.col()];
    right_side[position[curved_ + i]] = sum * scales_[curved_ + i];
  }
}

void PrimalDualMatrix::unpack(const Vector& solution, const Vector& a, Vector& dx,
                              Vector& dy) const {
  const std::vector<int>& position = ordering_.position;
  for (Index j = 0; j < curved_; ++j) dx[j] = solution[position[j]] * scales_[j];
  for (Index i = 0; i < dy.size(); ++i) {
    dy[i] = -solution[position[curved_ + i]] * scales_[curved_ + i];
    for (Jacobian::ReverseInnerIterator entry(*system_.jacobian, i);
         entry && entry.col() >= curved_; --entry)
      dx[entry.col()] = (a[entry.col()] + entry.value() * dy[i]) / (*system_.diagonal)[entry.col()];
  }
}

void PrimalDualMatrix::residual(const Vector& right_side, const Vector& solution,
                                Vector& residual) const {
  multiply_symmetric(upper_, solution, residual);
  residual = right_side - residual + regularisation_.cwiseProduct(solution);
}

}  // namespace nadir
