#include "core/form/elastic_form.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {

// The variables are those of the standard form, then v, then w.
ElasticForm::ElasticForm(StandardForm& standard, const Jacobian& pattern)
    : standard_(standard), gradient_(standard.variables()), jacobian_(pattern) {
  curved = standard.curved;
  slacks = standard.slacks;
  bounds.lower = Vector::Zero(standard.variables() + 2 * constraints());
  bounds.upper = Vector::Constant(variables(), kInfinity);
  point_.x.resize(standard.variables());
  point_.constraints.resize(constraints());
}

void ElasticForm::start_from(const Point& point, double mu, Vector& x) {
  const Index size = standard_.variables();
  bounds.lower.head(size) = standard_.bounds.lower;
  bounds.upper.head(size) = standard_.bounds.upper;
  x.head(size) = point.x;
  start_ = point.x.head(curved);
  metric_ = start_.cwiseAbs2().cwiseMax(1).cwiseInverse();
  // v + w - mu ln(v w) is least, for w - v = c, where v + w = mu + sqrt(mu^2 + c^2).
  for (Index i = 0; i < constraints(); ++i) {
    const double c = point.constraints[i];
    const double smaller = (mu + mu * mu / (std::hypot(mu, c) + std::abs(c))) / 2;
    x[size + i] = smaller + std::max(0.0, -c);
    x[size + constraints() + i] = smaller + std::max(0.0, c);
  }
}

bool ElasticForm::evaluate(Point& point) {
  const Index size = standard_.variables();
  point_.x = point.x.head(size);
  if (!standard_.evaluate(point_)) return false;
  point.objective = weight * point_.objective + point.x.tail(2 * constraints()).sum() +
                    stiffness / 2 * metric_.dot((point.x.head(curved) - start_).cwiseAbs2());
  point.constraints =
      point_.constraints + point.x.segment(size, constraints()) - point.x.tail(constraints());
  return std::isfinite(point.objective);
}

bool ElasticForm::differentiate(const Vector& x, Vector& gradient, Jacobian& jacobian) {
  if (!standard_.differentiate(x, gradient_, jacobian_)) return false;
  gradient.head(gradient_.size()) = weight * gradient_;
  gradient.head(curved) += stiffness * metric_.cwiseProduct(x.head(curved) - start_);
  gradient.tail(2 * constraints()).setOnes();
  double* target = jacobian.valuePtr();
  for (Index i = 0; i < constraints(); ++i) {
    for (Jacobian::InnerIterator entry(jacobian_, i); entry; ++entry) *target++ = entry.value();
    *target++ = 1;
    *target++ = -1;
  }
  return true;
}

bool ElasticForm::find_hessian(const Vector& x, const Vector& y, SymmetricMatrix& hessian) {
  if (!standard_.find_weighted_hessian(x, weight, y, hessian_)) return false;
  values(hessian).setZero();
  auto slot = slots_.begin();
  for (const double entry : values(hessian_)) hessian.valuePtr()[*slot++] = entry;
  for (const double entry : metric_) hessian.valuePtr()[*slot++] += stiffness * entry;
  return true;
}

void ElasticForm::shape_hessian(SymmetricMatrix& hessian) {
  standard_.shape_hessian(hessian_);
  std::vector<Place> places;
  for (int j = 0; j < curved; ++j)
    for (SymmetricMatrix::InnerIterator entry(hessian_, j); entry; ++entry)
      places.push_back({j, entry.index()});
  for (int j = 0; j < curved; ++j) places.push_back({j, j});
  hessian.resize(curved, curved);
  slots_ = set_pattern(hessian, places);
}

void ElasticForm::shape_jacobian(Jacobian& jacobian) {
  const auto size = static_cast<int>(standard_.variables());
  const auto rows = static_cast<int>(constraints());
  std::vector<Place> places;
  for (int i = 0; i < rows; ++i) {
    for (Jacobian::InnerIterator entry(jacobian_, i); entry; ++entry)
      places.push_back({i, entry.index()});
    places.push_back({i, size + i});
    places.push_back({i, size + rows + i});
  }
  jacobian.resize(rows, variables());
  set_pattern(jacobian, places);
}

}  // namespace nadir
