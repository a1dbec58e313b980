#include "curvature/compact_form.hpp"

namespace nadir {

// The row of an s is about theta times smaller than that of its y, which would mislead the
// pivoting.
void CompactForm::Capacitance::factorise(const CompactForm& form, const Eigen::MatrixXd& gram) {
  row_scales_.setOnes(form.rank());
  for (Index k = 0; k < form.rank(); k += 2) row_scales_[k] = form.scale_;
  if (form.rank() > 0) lu_.compute(row_scales_.asDiagonal() * (gram - form.middle_));
}

Eigen::VectorXd CompactForm::Capacitance::solve(const Eigen::VectorXd& right_side) const {
  if (right_side.size() == 0) return {};
  return lu_.solve(row_scales_.cwiseProduct(right_side));
}

CompactForm::CompactForm(Index variables, Index most_pairs)
    : columns_(variables, 2 * most_pairs), gram_(2 * most_pairs, 2 * most_pairs) {}

void CompactForm::reset(double scale) {
  pairs_ = 0;
  scale_ = scale;
}

Index CompactForm::remember(const Vector& step, const Vector& change, double scale) {
  const Index place = 2 * pairs_++ % columns_.cols();
  // BFGS is blind to the length of a pair. Steps of length 1 keep the entries of N alike in size.
  const double factor = 1 / step.norm();
  columns_.col(place) = factor * step;
  columns_.col(place + 1) = factor * change;
  gram_.col(place).head(rank()) = factor * overlaps(step);
  gram_.col(place + 1).head(rank()) = factor * overlaps(change);
  for (Index k = 0; k < rank(); ++k)
    for (const Index fresh : {place, place + 1}) gram_(fresh, k) = gram_(k, fresh);
  scale_ = scale;
  find_middle();
  return place;
}

void CompactForm::find_middle() {
  const Index size = rank();
  const auto age = [&](Index place) { return (2 * (pairs_ - 1) - place) % size; };
  middle_.setZero(size, size);
  for (Index i = 0; i < size; i += 2) {
    middle_(i + 1, i + 1) = -gram_(i, i + 1);
    for (Index k = 0; k < size; k += 2) {
      middle_(i, k) = gram_(i, k) / scale_;
      if (age(i) < age(k)) middle_(i, k + 1) = middle_(k + 1, i) = gram_(i, k + 1) / scale_;
    }
  }
  inverse_.factorise(*this, Eigen::MatrixXd::Zero(size, size));
}

Eigen::VectorXd CompactForm::overlaps(const Vector& vector) const {
  return columns().transpose() * vector;
}

void CompactForm::add_columns(const Eigen::VectorXd& weights, Vector& sum) const {
  sum.noalias() += columns() * weights;
}

double CompactForm::curvature(const Vector& vector) const {
  const Eigen::VectorXd along = overlaps(vector);
  return scale_ * vector.squaredNorm() + along.dot(inverse_.solve(along));
}

void CompactForm::add_correction(const Vector& vector, Vector& sum) const {
  add_columns(inverse_.solve(overlaps(vector)), sum);
}

}  // namespace nadir
