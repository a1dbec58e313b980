#include "core/verdict/face.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "fullspace/full_space_solver.hpp"

namespace nadir {

Face::Face(UserProblem& user, const Rows& rows, const Vector& sizes, bool holds_violated)
    : weights_(sizes) {
  const Vector& x = user.x;
  for (Index j = 0; j < x.size(); ++j)
    if (user.variable_bounds.distance(j, x[j]) <=
        kResting * std::min(sizes[j], user.variable_bounds.range(j)))
      weights_[j] = 0;
  if (user.shape.constraints == 0) return;

  user.find_derivatives();
  const std::vector<Entry>& entries = user.jacobian_entries();
  Vector largest = Vector::Zero(user.shape.constraints);
  for (Index k = 0; const auto [row, column] : entries)
    if (const double entry = std::abs(user.jacobian[k++]) * weights_[column]; std::isfinite(entry))
      largest[row] = std::max(largest[row], entry);
  std::vector<int> places_of_rows(user.shape.constraints, kAbsent);
  for (int i = 0; i < user.shape.constraints; ++i) {
    const bool is_near =
        user.constraint_bounds.distance(i, user.constraints[i]) <= kResting * rows.size(i).size();
    if (largest[i] == 0 || !(is_near || (holds_violated && rows.excess[i] != 0))) continue;
    places_of_rows[i] = static_cast<int>(rows_.size());
    rows_.push_back(i);
  }
  if (rows_.empty()) return;

  std::vector<Place> places;
  places.reserve(entries.size());
  for (Index k = 0; const auto [row, column] : entries)
    places.push_back({std::isnormal(user.jacobian[k++]) ? places_of_rows[row] : kAbsent, column});
  jacobian_.resize(std::ssize(rows_), x.size());
  for (Index k = 0; const int slot : set_pattern(jacobian_, places)) {
    if (slot != kAbsent) jacobian_.valuePtr()[slot] += user.jacobian[k];
    ++k;
  }
  row_scales_ = largest(rows_).cwiseInverse();
  factorise(x.size());
}

// With A the scaled Jacobian, the shortest p for which A p = b solves p - A^T y = 0 and A p = b.
void Face::factorise(Index variables) {
  weighted_ = jacobian_;
  for (Index i = 0; i < weighted_.rows(); ++i)
    for (Jacobian::InnerIterator entry(weighted_, i); entry; ++entry)
      entry.valueRef() *= weights_[entry.col()] * row_scales_[i];
  ones_ = Vector::Ones(variables);
  zeros_ = step_ = Vector::Zero(variables);
  system_ = {.diagonal = &ones_, .jacobian = &weighted_, .weights = &ones_};
  solver_ = std::make_unique<FullSpaceSolver>(SymmetricMatrix(variables, variables), weighted_);
  if (solver_->factorise(system_) == Factors::failed) solver_.reset();
}

void Face::clear_held(Vector& direction) const {
  for (const int j : std::span(jacobian_.innerIndexPtr(), jacobian_.nonZeros())) direction[j] = 0;
}

void Face::find_rates(const Vector& direction, Vector& rates) const {
  rates.resize(std::ssize(rows_));
  if (!rows_.empty()) multiply(jacobian_, direction, rates);
}

void Face::move(const Vector& changes, Vector& x, Accuracy accuracy) {
  if (!solver_) return;
  // Each ray is tried both ways, and the second way often needs no solve of its own.
  const bool is_opposite =
      right_side_.size() > 0 && right_side_ == -changes.cwiseProduct(row_scales_);
  right_side_ = changes.cwiseProduct(row_scales_);
  if (is_opposite)
    step_ = -step_;
  else
    solver_->solve_for_dx(zeros_, right_side_, step_, accuracy);
  if (all_finite(step_)) x += step_.cwiseProduct(weights_);
}

}  // namespace nadir
