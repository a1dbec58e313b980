#include <doctest/doctest.h>

#include "curvature/modified_cholesky.hpp"
#include "curvature/rayleigh.hpp"
#include "tests/algebra/reference.hpp"

namespace nadir::testing {

TEST_CASE("the plain factor exists just where LAPACK finds no negative eigenvalue") {
  Random random(3);
  ModifiedCholesky cholesky;
  for (int size = 1; size <= 30; ++size) {
    Matrix matrix = random.symmetric(size);
    Vector magnitudes = Vector::Ones(size);
    matrix.diagonal().array() -= eigenvalues(matrix)[0] + 1e-6;
    CHECK_FALSE(cholesky.factorise_definite(view(matrix), magnitudes));
    matrix.diagonal().array() += 1e-3;
    REQUIRE(cholesky.factorise_definite(view(matrix), magnitudes));
    Vector vector = random.vector(size);
    const Vector expected = solve_dense(matrix, vector);
    cholesky.solve(vector);
    CHECK(vector.isApprox(expected, 1e-9));
  }
}

TEST_CASE("the modified factor is that of A + E, which LAPACK finds positive definite") {
  Random random(4);
  ModifiedCholesky cholesky;
  for (int size = 1; size <= 30; ++size) {
    Matrix matrix = random.symmetric(size);
    Vector gradient = random.vector(size);
    Vector reach = Vector::Constant(size, 10);
    cholesky.factorise(view(matrix), gradient, reach);
    CHECK(cholesky.modification().minCoeff() >= 0);
    matrix.diagonal() += cholesky.modification();
    CHECK(eigenvalues(matrix)[0] > 0);
    const Vector expected = solve_dense(matrix, gradient);
    cholesky.solve(gradient);
    CHECK(gradient.isApprox(expected, 1e-6));
  }
}

TEST_CASE("a flat direction gets a step as long as the reach if it descends, and else none") {
  Matrix matrix = Matrix::Zero(2, 2);
  Vector gradient = Eigen::VectorXd{{0.5, 0.0}};
  Vector reach = Eigen::VectorXd{{7.0, 7.0}};
  ModifiedCholesky cholesky;
  cholesky.factorise(view(matrix), gradient, reach);
  cholesky.solve(gradient);
  CHECK(gradient[0] == doctest::Approx(7));
  CHECK(gradient[1] == 0);
}

TEST_CASE("Rayleigh refinement takes the pivot's direction towards LAPACK's lowest eigenvalue") {
  Random random(5);
  ModifiedCholesky cholesky;
  LowestEigenpair eigenpair;
  double shares = 0;
  for (int size = 4; size < 24; ++size) {
    Matrix matrix = random.symmetric(size);
    const double lowest = eigenvalues(matrix)[0];
    REQUIRE(lowest < 0);
    Vector direction = Vector::Zero(size);
    Vector product = Vector::Ones(size);
    cholesky.factorise(view(matrix), direction, product);
    cholesky.pivot_direction(direction);
    const double before = direction.dot(matrix * direction) / direction.squaredNorm();
    const double after = refine_rayleigh(view(matrix), direction, product);
    CHECK(before < 0);
    CHECK(after <= before);
    CHECK(after >= lowest - 1e-12);
    CHECK(after == doctest::Approx(direction.dot(matrix * direction)));
    shares += after / lowest;

    Matrix destroyed = matrix;
    CHECK(eigenpair.compute(view(destroyed), direction) == doctest::Approx(lowest));
    CHECK((matrix * direction).isApprox(lowest * direction, 1e-9));
  }
  CHECK(shares / 20 > 0.9);
}

}  // namespace nadir::testing
