// Seeded random matrices, and the dense answers that the numerical parts are compared with.
#pragma once

#include <random>

#include "algebra/step_solver.hpp"

namespace nadir::testing {

using Matrix = Eigen::MatrixXd;

class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}
  double number(double low = -1, double high = 1);
  int whole(int low, int high);
  Vector vector(Index size, double low = -1, double high = 1);
  /// Each entry is nonzero with the chance `density`.
  Matrix matrix(Index rows, Index columns, double density = 1);
  Matrix symmetric(Index size, double density = 1);

 private:
  std::mt19937 engine_;
};

/// Ascending, by LAPACK's dsyev. `vectors` may be null.
Vector eigenvalues(Matrix symmetric, Matrix* vectors = nullptr);
/// By LAPACK's dgesv.
Vector solve_dense(Matrix matrix, Vector right_side);
/// An orthonormal basis of the null space.
Matrix kernel(const Matrix& matrix);

Jacobian to_jacobian(const Matrix& dense);
SymmetricMatrix lower_of(const Matrix& dense);
inline MatrixView view(Matrix& matrix) { return {matrix.data(), matrix.rows(), matrix.cols()}; }

/// A random Newton system in both forms. J has full rank, and its first `slacks` rows have a slack.
struct TestSystem {
  TestSystem(Random& random, Index curved_count, Index rows, Index slacks, double density);
  TestSystem(const TestSystem&) = delete;
  TestSystem& operator=(const TestSystem&) = delete;

  /// Shifts W on the model's variables until lowest_curvature() is this.
  void set_lowest_curvature(double curvature);
  /// The least d^T W d over J d = 0, where the model's part of d has length 1.
  [[nodiscard]] double lowest_curvature() const;
  /// Appends a multiple of one row of J that has no slack.
  void repeat_row(Index row);
  /// The largest residual of the two equations of NewtonSystem.
  [[nodiscard]] double residual(const Vector& a, const Vector& b, const Vector& dx,
                                const Vector& dy) const;

  Index curved;
  Matrix w, j;
  HessianOperator hessian;
  Jacobian jacobian;
  Vector diagonal, weights;
  NewtonSystem system;
};

}  // namespace nadir::testing
