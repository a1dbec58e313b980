#include "core/form/fit_residuals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "leastsquares/triangle.hpp"

namespace nadir {
namespace {

/// A dense factorisation of so few columns costs less than a sparse one.
constexpr int kFewColumns = 50;

}  // namespace

FitResiduals::FitResiduals(least_squares::Problem& source)
    : problem(source),
      layout(source.layout()),
      differencer([&source](const Vector& x,
                            Vector& values) { source.residuals(as_span(x), as_span(values)); },
                  Differencer::Outputs::pooled),
      is_dense_(!layout.residual_jacobian || layout.variables <= kFewColumns) {
  if (std::min({layout.variables, layout.residuals, layout.constraints}) < 0)
    throw std::invalid_argument(
        fmt::format("the Problem has {} variables, {} residuals and {} constraints",
                    layout.variables, layout.residuals, layout.constraints));
  check_pattern(layout.residual_jacobian, layout.residuals, layout.variables,
                "residuals' Jacobian");
  check_pattern(layout.constraint_jacobian, layout.constraints, layout.variables, "Jacobian");
  values_.resize(layout.residuals);
  if (is_dense_ || !layout.residual_jacobian) return;
  std::vector<Place> places;
  for (const auto [row, column] : *layout.residual_jacobian) places.push_back({column, row});
  sparse.resize(layout.residuals, layout.variables);
  slots_ = set_pattern(sparse, places);
}

void FitResiduals::begin_solve() {
  bounds.lower = Vector::Constant(layout.variables, -kInfinity);
  bounds.upper = Vector::Constant(layout.variables, kInfinity);
  problem.variable_bounds(as_span(bounds.lower), as_span(bounds.upper));
  differencer.begin_solve(bounds.lower, bounds.upper);
  has_values_ = has_jacobian_ = false;
}

void FitResiduals::move_to(Problem::Input x) {
  if (std::ranges::equal(x, x_)) return;
  x_.resize(std::ssize(x));
  std::ranges::copy(x, x_.begin());
  has_values_ = has_jacobian_ = false;
}

const Vector& FitResiduals::values() {
  if (has_values_) return values_;
  ++points;
  problem.residuals(as_span(x_), as_span(values_));
  has_values_ = true;
  return values_;
}

void FitResiduals::read_jacobian() {
  const auto& entries = layout.residual_jacobian;
  Vector given(entries ? std::ssize(*entries) : dense.size());
  problem.residual_jacobian(as_span(x_), as_span(given));
  if (!entries) {
    dense = MatrixView(given.data(), dense.cols(), dense.rows()).transpose();
    return;
  }
  dense.setZero();
  nadir::values(sparse).setZero();
  for (Index k = 0; const auto [row, column] : *entries) {
    (is_dense_ ? dense(row, column) : sparse.valuePtr()[slots_[k]]) += given[k];
    ++k;
  }
}

void FitResiduals::find_jacobian() {
  if (has_jacobian_) return;
  if (is_dense_) dense.resize(layout.residuals, layout.variables);
  if (layout.has_residual_jacobian) {
    read_jacobian();
  } else {
    differencer.take(x_, values(), [this](Index j, const Vector& slopes) {
      if (is_dense_) dense.col(j) = slopes;
      if (is_dense_) return;
      for (Eigen::SparseMatrix<double>::InnerIterator entry(sparse, j); entry; ++entry)
        entry.valueRef() = slopes[entry.row()];
    });
  }
  has_jacobian_ = true;
  has_triangle_ = false;
}

const Eigen::MatrixXd& FitResiduals::triangle() {
  find_jacobian();
  if (!has_triangle_) triangle_ = reduce_to_triangle(dense, values());
  has_triangle_ = true;
  return triangle_;
}

Vector FitResiduals::transposed_product(const Vector& vector) {
  find_jacobian();
  Vector product(layout.variables);
  for (Index j = 0; j < product.size(); ++j)
    product[j] = is_dense_ ? dense.col(j).dot(vector) : sparse.col(j).dot(vector);
  return product;
}

Vector FitResiduals::column_norms() {
  find_jacobian();
  Vector norms(layout.variables);
  for (Index j = 0; j < norms.size(); ++j)
    norms[j] = is_dense_ ? triangle().col(j).norm() : sparse.col(j).norm();
  return norms;
}

double FitResiduals::size() { return values().norm() + column_norms().dot(x_.cwiseAbs()); }

Vector FitResiduals::variable_sizes() {
  const Vector norms = column_norms();
  const double total = size();
  Vector sizes(norms.size());
  for (Index j = 0; j < sizes.size(); ++j)
    sizes[j] = std::max(std::abs(x_[j]), total > 0 && total < norms[j] ? total / norms[j] : 1);
  return sizes;
}

}  // namespace nadir
