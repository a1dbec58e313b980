#include "activeset/limited_memory_model.hpp"

#include <cmath>

namespace nadir::activeset {
namespace {

constexpr Index kPairs = 10;

}  // namespace

LimitedMemoryModel::LimitedMemoryModel(Index variables)
    : form_(variables, kPairs),
      face_(Vector::Ones(variables)),
      free_gram_(2 * kPairs, 2 * kPairs) {}

void LimitedMemoryModel::forget(double radius) {
  const double scale = gradient_.stableNorm() / radius;
  form_.reset(std::isnormal(scale) ? scale : 1);
}

void LimitedMemoryModel::move_to(const Vector& x, const Vector& gradient) {
  if (x_.size() > 0) learn(x_ = x - x_, gradient_ = gradient - gradient_);
  x_ = x;
  gradient_ = gradient;
}

// theta = y^T y / s^T y, where y^T y leaves out the variables that did not move.
void LimitedMemoryModel::learn(const Vector& step, const Vector& change) {
  const double observed = step.dot(change);
  const double squares = ((step.array() != 0).cast<double>() * change.array().square()).sum();
  if (!(observed > kEpsilon * std::sqrt(squares) * step.norm())) return;
  const Index place = form_.remember(step, change, squares / observed);
  const Index rank = form_.rank();
  for (const Index fresh : {place, place + 1}) {
    const auto column = form_.columns().col(fresh);
    work_ = column.cwiseProduct(face_);
    const Eigen::VectorXd overlaps =
        work_ == column ? Eigen::VectorXd(form_.gram().col(fresh)) : form_.overlaps(work_);
    free_gram_.col(fresh).head(rank) = overlaps;
    free_gram_.row(fresh).head(rank) = overlaps;
  }
}

void LimitedMemoryModel::change_face(const Face& face) {
  const Index rank = form_.rank();
  Vector row;
  for (Index j = 0; j < face.size(); ++j) {
    if (face[j] == face_[j]) continue;
    row = form_.columns().row(j).transpose();
    for (Index k = 0; k < rank; ++k)
      free_gram_.col(k).head(rank) += (face[j] - face_[j]) * row[k] * row;
    face_[j] = face[j];
  }
}

// Let v be -g / theta on the free variables F, and the step on the others. The minimum has
// s_F = v_F - W_F c / theta, where (W_F^T W_F / theta - N) c = W^T v.
void LimitedMemoryModel::minimise_on(const Face& face, double /*radius*/, Vector& step) {
  change_face(face);
  const Index rank = form_.rank();
  const double compliance = 1 / form_.scale();
  step.array() = (1 - face.array()) * step.array() - compliance * face.array() * gradient_.array();
  capacitance_.factorise(form_, compliance * free_gram_.topLeftCorner(rank, rank));
  work_ = Vector::Zero(step.size());
  form_.add_columns(capacitance_.solve(form_.overlaps(step)), work_);
  step -= compliance * face.cwiseProduct(work_);
}

}  // namespace nadir::activeset
