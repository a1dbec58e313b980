#include <doctest/doctest.h>

#include "fullspace/full_space_solver.hpp"
#include "fullspace/multifrontal_ldl.hpp"
#include "tests/algebra/reference.hpp"

namespace nadir::testing {
namespace {

// Reorders `matrix` for sparsity, and returns its upper triangle with every diagonal entry stored.
SymmetricMatrix ordered_upper(Matrix& matrix) {
  const auto upper_of = [](const Matrix& dense) {
    Matrix marked = dense;
    marked.diagonal().setOnes();
    SymmetricMatrix upper = lower_of(marked).transpose();
    upper.diagonal() = dense.diagonal();
    return upper;
  };
  const std::vector<int> position = order_for_sparsity(upper_of(matrix)).position;
  const Matrix original = matrix;
  for (Index j = 0; j < matrix.cols(); ++j)
    for (Index i = 0; i < matrix.rows(); ++i) matrix(position[i], position[j]) = original(i, j);
  return upper_of(matrix);
}

void check_factors(MultifrontalLdl& ldl, const SymmetricMatrix& upper, const Matrix& matrix,
                   Random& random) {
  const Inertia inertia = ldl.factorise(upper, matrix.rows());
  CHECK_FALSE(inertia.singular);
  CHECK(inertia.negative == (eigenvalues(matrix).array() < 0).count());
  Vector vector = random.vector(matrix.rows());
  const Vector expected = solve_dense(matrix, vector);
  ldl.solve(vector);
  CHECK(vector.isApprox(expected, 1e-8));
}

Matrix saddle_matrix(const TestSystem& test) {
  const Index rows = test.j.rows();
  Matrix matrix(test.curved + rows, test.curved + rows);
  matrix << test.w, test.j.transpose(), test.j, Matrix::Zero(rows, rows);
  return matrix;
}

}  // namespace

TEST_CASE("the pivoted factors have LAPACK's inertia and solution, despite a zero block") {
  Random random(14);
  for (const int size : {2, 5, 20, 60, 150}) {
    for (const double density : {0.03, 0.2, 1.0}) {
      Matrix matrix = saddle_matrix(TestSystem(random, size, size / 2, 0, density));
      const SymmetricMatrix upper = ordered_upper(matrix);
      MultifrontalLdl ldl(upper, 100);
      check_factors(ldl, upper, matrix, random);
    }
  }
}

TEST_CASE("the sparse step solves the Newton system, with slacks and with repeated rows") {
  Random random(16);
  for (int round = 0; round < 16; ++round) {
    const Index size = round < 12 ? 30 : 90;
    TestSystem test(random, size, 12, 4, round % 4 < 2 ? 0.1 : 1);
    if (round % 2 == 1) test.repeat_row(11);
    test.set_lowest_curvature(0.01);
    FullSpaceSolver solver(test.hessian.matrix, test.jacobian);
    REQUIRE(solver.factorise(test.system) == Factors::definite);
    const Vector a = random.vector(size + 4);
    const Vector b = test.j * random.vector(size + 4);
    Vector dx(a.size());
    Vector dy(b.size());
    solver.solve(a, b, dx, dy, Accuracy::assured);
    CHECK(test.residual(a, b, dx, dy) < 1e-6);
    CHECK(solver.dependent_rows() == (round % 2 == 1 ? std::vector{11, 12} : std::vector<int>{}));
  }
}

TEST_CASE("the sparse factors find LAPACK's lowest curvature along the constraints") {
  Random random(17);
  for (int round = 0; round < 20; ++round) {
    TestSystem test(random, 25, 8, 3, 0.2);
    const double lowest = -std::pow(10.0, -(round % 5));
    test.set_lowest_curvature(lowest);
    FullSpaceSolver refusing(test.hessian.matrix, test.jacobian,
                             FullSpaceSolver::WrongInertia::fail);
    CHECK(refusing.factorise(test.system) == Factors::failed);

    test.system.nearly_stationary = true;
    FullSpaceSolver solver(test.hessian.matrix, test.jacobian);
    REQUIRE(solver.factorise(test.system) == Factors::modified);
    Vector direction(28);
    const double curvature = solver.negative_curvature(direction);
    CHECK(curvature / lowest == doctest::Approx(1).epsilon(0.02));
    CHECK(curvature == doctest::Approx(direction.dot(test.w * direction)));
    CHECK(max_norm(Vector(test.j * direction)) < 1e-6);
  }
}

}  // namespace nadir::testing
