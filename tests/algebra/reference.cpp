#include "tests/algebra/reference.hpp"

#include <doctest/doctest.h>

extern "C" void dsyev_(const char*, const char*, const int*, double*, const int*, double*, double*,
                       const int*, int*, std::size_t, std::size_t);
extern "C" void dgesv_(const int*, const int*, double*, const int*, int*, double*, const int*,
                       int*);

namespace nadir::testing {

double Random::number(double low, double high) {
  return low +
         (high - low) * static_cast<double>(engine_()) / static_cast<double>(std::mt19937::max());
}

int Random::whole(int low, int high) {
  return low + static_cast<int>(engine_() % (high - low + 1));
}

Vector Random::vector(Index size, double low, double high) {
  Vector result(size);
  for (double& entry : result) entry = number(low, high);
  return result;
}

Matrix Random::matrix(Index rows, Index columns, double density) {
  Matrix result(rows, columns);
  for (Index k = 0; k < result.size(); ++k) result(k) = number(0, 1) <= density ? number() : 0;
  return result;
}

Matrix Random::symmetric(Index size, double density) {
  const Matrix half = matrix(size, size, density);
  return (half + half.transpose()) / 2;
}

Vector eigenvalues(Matrix symmetric, Matrix* vectors) {
  const auto size = static_cast<int>(symmetric.rows());
  const int work_size = 8 * size;
  Vector found(size);
  Vector work(work_size);
  int failure = 0;
  dsyev_(vectors == nullptr ? "N" : "V", "L", &size, symmetric.data(), &size, found.data(),
         work.data(), &work_size, &failure, 1, 1);
  REQUIRE(failure == 0);
  if (vectors != nullptr) *vectors = symmetric;
  return found;
}

Vector solve_dense(Matrix matrix, Vector right_side) {
  const auto size = static_cast<int>(matrix.rows());
  const int one = 1;
  std::vector<int> pivots(size);
  int failure = 0;
  dgesv_(&size, &one, matrix.data(), &size, pivots.data(), right_side.data(), &size, &failure);
  REQUIRE(failure == 0);
  return right_side;
}

Matrix kernel(const Matrix& matrix) {
  Matrix vectors;
  const Vector squares = eigenvalues(matrix.transpose() * matrix, &vectors);
  return vectors.leftCols((squares.array() < 1e-11).count());
}

Jacobian to_jacobian(const Matrix& dense) { return dense.sparseView(); }

SymmetricMatrix lower_of(const Matrix& dense) {
  return Matrix(dense.triangularView<Eigen::Lower>()).sparseView();
}

TestSystem::TestSystem(Random& random, Index curved_count, Index rows, Index slacks, double density)
    : curved(curved_count),
      w(Matrix::Zero(curved + slacks, curved + slacks)),
      j(Matrix::Zero(rows, curved + slacks)),
      diagonal(random.vector(curved + slacks, 0.1, 1)),
      weights(random.vector(curved + slacks, 0.1, 1)),
      system{.hessian = &hessian,
             .diagonal = &diagonal,
             .jacobian = &jacobian,
             .weights = &weights,
             .flat = 1e-8} {
  w.topLeftCorner(curved, curved) = random.symmetric(curved, density);
  hessian.matrix = lower_of(w.topLeftCorner(curved, curved));
  w.diagonal() += diagonal;
  j.leftCols(curved) = random.matrix(rows, curved, density);
  j.diagonal().array() += 3;
  for (Index i = 0; i < slacks; ++i) j(i, curved + i) = -1;
  jacobian = to_jacobian(j);
}

double TestSystem::lowest_curvature() const {
  // With Z^T Z = V S V^T over the model's variables, Z V S^-1/2 is orthonormal in them.
  Matrix basis = kernel(j);
  Matrix vectors;
  const Vector squares =
      eigenvalues(basis.topRows(curved).transpose() * basis.topRows(curved), &vectors);
  basis = basis * vectors * squares.cwiseSqrt().cwiseInverse().asDiagonal();
  return eigenvalues(basis.transpose() * w * basis)[0];
}

void TestSystem::set_lowest_curvature(double curvature) {
  const double shift = curvature - lowest_curvature();
  diagonal.head(curved).array() += shift;
  w.diagonal().head(curved).array() += shift;
}

void TestSystem::repeat_row(Index row) {
  j.conservativeResize(j.rows() + 1, j.cols());
  j.row(j.rows() - 1) = 0.3 * j.row(row);
  jacobian = to_jacobian(j);
}

double TestSystem::residual(const Vector& a, const Vector& b, const Vector& dx,
                            const Vector& dy) const {
  return std::max(max_norm(Vector(w * dx - j.transpose() * dy - a)), max_norm(Vector(j * dx - b)));
}

}  // namespace nadir::testing
