#include "core/form/fit_problem.hpp"

#include <algorithm>
#include <utility>

namespace nadir {
namespace {

/// The step between two Jacobians, about the root of the error of a central difference.
constexpr double kCurvatureStep = 1e-5;

Vector copy_of(Problem::Input values) {
  return Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values));
}

/// Adds the places of the lower triangle of M^T M.
void add_product_places(const Eigen::SparseMatrix<double>& matrix, std::vector<Place>& places) {
  const SymmetricMatrix product = matrix.transpose() * matrix;
  for (int j = 0; j < product.cols(); ++j)
    for (SymmetricMatrix::InnerIterator entry(product, j); entry; ++entry)
      if (entry.row() >= j) places.push_back({j, static_cast<int>(entry.row())});
}

}  // namespace

FitProblem::FitProblem(least_squares::Problem& source)
    : residuals(source),
      row_differencer(
          [&source](const Vector& x, Vector& values) {
            source.constraints(as_span(x), as_span(values));
          },
          Differencer::Outputs::separate),
      source_(source) {
  const least_squares::Layout& layout = residuals.layout;
  row_entries_ = layout.constraint_jacobian.value_or(std::vector<Entry>());
  for (int i = 0; i < layout.constraints && !layout.constraint_jacobian; ++i)
    for (int j = 0; j < layout.variables; ++j) row_entries_.push_back({i, j});
}

Shape FitProblem::outline() const {
  const least_squares::Layout& layout = residuals.layout;
  return {.variables = layout.variables,
          .constraints = layout.constraints,
          .linear_constraints = layout.linear_constraints};
}

SymmetricMatrix FitProblem::hessian_pattern() const {
  const least_squares::Layout& layout = residuals.layout;
  std::vector<Place> places;
  if (residuals.is_dense()) {
    places = lower_triangle(layout.variables);
  } else {
    Eigen::SparseMatrix<double> rows(layout.constraints, layout.variables);
    for (const auto [row, column] : row_entries_) places.push_back({column, row});
    set_pattern(rows, places);
    places.clear();
    if (!layout.linear_constraints) add_product_places(rows, places);
    add_product_places(residuals.sparse, places);
  }
  SymmetricMatrix pattern(layout.variables, layout.variables);
  set_pattern(pattern, places);
  return pattern;
}

Shape FitProblem::shape() const {
  Shape shape = outline();
  shape.jacobian = row_entries_;
  std::vector<Entry>& entries = shape.hessian.emplace();
  const SymmetricMatrix pattern = hessian_pattern();
  for (int j = 0; j < pattern.cols(); ++j)
    for (SymmetricMatrix::InnerIterator entry(pattern, j); entry; ++entry)
      entries.push_back({static_cast<int>(entry.row()), j});
  return shape;
}

void FitProblem::begin_solve() {
  source_.begin_solve();
  residuals.begin_solve();
  row_differencer.begin_solve(residuals.bounds.lower, residuals.bounds.upper);
}

double FitProblem::objective(Input x) {
  residuals.move_to(x);
  return residuals.values().squaredNorm();
}

void FitProblem::gradient(Input x, Output values) {
  residuals.move_to(x);
  norm_ = residuals.values().norm();
  VectorView(values.data(), std::ssize(values)) =
      2 * residuals.transposed_product(residuals.values());
}

void FitProblem::jacobian(Input x, Output values) {
  if (residuals.layout.has_constraint_jacobian) return source_.jacobian(x, values);
  Vector rows(residuals.layout.constraints);
  source_.constraints(x, as_span(rows));
  Vector column;
  row_differencer.take(copy_of(x), rows, [&](Index j, const Vector& slopes) {
    column = slopes;
    for (std::size_t k = 0; k < values.size(); ++k)
      if (const Entry& entry = row_entries_[k]; entry.column == j)
        values[k] = std::exchange(column[entry.row], 0);  // repeated places add up
  });
}

// J^T u + A^T v, where J and A are the Jacobians of the residuals and of the constraints.
Vector FitProblem::weighted_gradient(const Vector& x, const Vector& of_residuals, Input of_rows) {
  Vector sum = Vector::Zero(x.size());
  if (of_residuals.size() > 0) {
    residuals.move_to(as_span(x));
    sum = residuals.transposed_product(of_residuals);
  }
  if (of_rows.empty()) return sum;
  Vector slopes(std::ssize(row_entries_));
  jacobian(as_span(x), as_span(slopes));
  for (Index k = 0; const auto [row, column] : row_entries_)
    sum[column] += of_rows[row] * slopes[k++];
  return sum;
}

void FitProblem::find_hessian(Input x, double objective_weight, Input weights, bool gauss_newton,
                              Output values) {
  if (!curvature_) {
    const auto call = [this](const Vector& u, Vector& slopes) { return weighted_(u, slopes); };
    curvature_ = std::make_unique<DifferenceHessian>(
        DifferenceHessian::Setting{scaled_lower_, scaled_upper_, call, kCurvatureStep},
        hessian_pattern());
  }
  const SymmetricMatrix& matrix = curvature_->matrix;
  const auto for_each_place = [&](const auto& action) {
    std::size_t k = 0;
    for (Index j = 0; j < matrix.cols(); ++j)
      for (SymmetricMatrix::InnerIterator entry(matrix, j); entry; ++entry)
        action(values[k++], entry.row(), j, entry.value());
  };

  residuals.move_to(x);
  residuals.find_jacobian();
  for_each_place([&](double& value, Index i, Index j, double /*curvature*/) {
    value = 2 * objective_weight *
            (residuals.is_dense() ? residuals.triangle().col(i).dot(residuals.triangle().col(j))
                                  : residuals.sparse.col(i).dot(residuals.sparse.col(j)));
  });

  // Differences of differences of a noisy function would show nothing but the noise.
  Vector of_residuals;
  if (!gauss_newton && !residuals.differencer.is_noisy())
    of_residuals = 2 * objective_weight * residuals.values();
  if (residuals.layout.linear_constraints || row_differencer.is_noisy()) weights = {};
  if (of_residuals.size() == 0 && weights.empty()) return;

  const Bounds& bounds = residuals.bounds;
  sizes_ = residuals.variable_sizes();
  scaled_lower_ = bounds.lower.cwiseQuotient(sizes_);
  scaled_upper_ = bounds.upper.cwiseQuotient(sizes_);
  weighted_ = [&](const Vector& u, Vector& slopes) {
    const Vector point = u.cwiseProduct(sizes_).cwiseMax(bounds.lower).cwiseMin(bounds.upper);
    slopes = weighted_gradient(point, of_residuals, weights);
    return all_finite(slopes);
  };
  const Vector centre = copy_of(x);
  const bool is_defined = curvature_->move_to(centre.cwiseQuotient(sizes_),
                                              weighted_gradient(centre, of_residuals, weights));
  for_each_place([&](double& value, Index /*i*/, Index j, double curvature) {
    value += is_defined ? curvature / sizes_[j] : kUnknown;
  });
}

void FitProblem::hessian(Input x, double objective_weight, Input weights, Output values) {
  find_hessian(x, objective_weight, weights, false, values);
}

void FitProblem::gauss_newton_hessian(Input x, double objective_weight, Input weights,
                                      Output values) {
  find_hessian(x, objective_weight, weights, true, values);
}

// An error e of the residuals changes the sum of their squares by up to 2 |r| |e| + |e|^2.
Noise FitProblem::noise() const {
  const double error = residuals.differencer.noise();
  Noise noise{.objective = (2 * norm_ + error) * error,
              .rows = Vector(residuals.layout.constraints),
              .steps = (error > 0 ? residuals.differencer : row_differencer).resolutions(),
              .matters = residuals.differencer.is_noisy() || row_differencer.is_noisy()};
  for (Index i = 0; i < noise.rows.size(); ++i) noise.rows[i] = row_differencer.noise(i);
  return noise;
}

bool FitProblem::reconsider() {
  const bool of_residuals = residuals.differencer.reconsider();
  if (of_residuals) residuals.forget_jacobian();
  return row_differencer.reconsider() || of_residuals;
}

int FitProblem::collect_evaluations() {
  return std::max(std::exchange(residuals.differencer.evaluations, 0),
                  std::exchange(row_differencer.evaluations, 0));
}

std::unique_ptr<Problem> as_fit(Problem& problem) {
  auto* fit = dynamic_cast<least_squares::Problem*>(&problem);
  return fit != nullptr ? std::make_unique<FitProblem>(*fit) : nullptr;
}

}  // namespace nadir
