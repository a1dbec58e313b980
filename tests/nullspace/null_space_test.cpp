#include <doctest/doctest.h>

#include <utility>

#include "nullspace/dense_lu.hpp"
#include "nullspace/null_space_solver.hpp"
#include "nullspace/sparse_lu.hpp"
#include "tests/algebra/reference.hpp"

namespace nadir::testing {
namespace {

/// Runs the calling test once with each LU.
bool choose_sparse_lu() {
  bool sparse = false;
  SUBCASE("dense LU") { sparse = false; }
  SUBCASE("UMFPACK") { sparse = true; }
  return sparse;
}

std::unique_ptr<BasisLu> make_lu(bool sparse, const Jacobian& jacobian) {
  if (sparse) return std::make_unique<SparseLu>(jacobian);
  return std::make_unique<DenseLu>(jacobian.cols());
}

}  // namespace

TEST_CASE("J Z = 0 and J Y b = b, with and without dependent rows") {
  const bool sparse = choose_sparse_lu();
  Random random(10);
  for (int round = 0; round < 20; ++round) {
    const int rank = random.whole(2, 8);
    TestSystem test(random, rank + random.whole(1, 6), rank, 1, 0.5);
    for (int repeats = round % 3; repeats > 0; --repeats) test.repeat_row(rank - 1);
    const Index size = test.j.cols();
    Basis basis(test.jacobian, make_lu(sparse, test.jacobian));
    REQUIRE(basis.update(test.jacobian, test.weights));
    REQUIRE(std::ssize(basis.basic()) == rank);

    DenseMatrix padded;
    basis.null_space(padded);
    const Matrix transposed = padded.view().topRows(size - rank);
    CHECK(padded.view().squaredNorm() == doctest::Approx(transposed.squaredNorm()));
    CHECK(max_norm(Matrix(test.j * transposed.transpose())) < 1e-12);
    CHECK(eigenvalues(transposed * transposed.transpose())[0] > 1 - 1e-9);

    const Vector b = test.j * random.vector(size);
    Vector step(size);
    basis.range_step(b, step);
    CHECK((test.j * step).isApprox(b, 1e-10));
    const Vector gradient = test.j.transpose() * random.vector(b.size());
    Vector destroyed = gradient;
    Vector y(b.size());
    basis.multipliers(destroyed, y);
    CHECK((test.j.transpose() * y).isApprox(gradient, 1e-10));
  }
}

TEST_CASE("the basis avoids variables at their bounds, even slacks and former members") {
  const bool sparse = choose_sparse_lu();
  Random random(11);
  for (int round = 0; round < 20; ++round) {
    TestSystem test(random, 14, 5, 5, 1);
    Basis basis(test.jacobian, make_lu(sparse, test.jacobian));
    test.weights.tail(5).setConstant(1e-8);
    for (int pass = 0; pass < 2; ++pass) {
      REQUIRE(basis.update(test.jacobian, test.weights));
      REQUIRE(basis.basic().size() == 5);
      for (const int j : basis.basic()) CHECK(std::exchange(test.weights[j], 1e-8) > 0.01);
    }
  }
}

TEST_CASE("the null-space step solves the Newton system, and names dependent rows") {
  const bool sparse = choose_sparse_lu();
  Random random(12);
  for (int round = 0; round < 20; ++round) {
    TestSystem test(random, 10, 5, 2, 0.6);
    if (round % 2 == 1) test.repeat_row(4);
    test.set_lowest_curvature(0.01);
    NullSpaceSolver solver(test.jacobian, test.curved, make_lu(sparse, test.jacobian));
    REQUIRE(solver.factorise(test.system) == Factors::definite);
    CHECK(std::ssize(solver.dependent_rows()) == round % 2);
    const Vector a = random.vector(12);
    const Vector b = test.j * random.vector(12);
    Vector dx(12);
    Vector dy(b.size());
    solver.solve(a, b, dx, dy, Accuracy::assured);
    CHECK(test.residual(a, b, dx, dy) < 1e-9);
  }
}

TEST_CASE("an indefinite reduced Hessian gives descent, and negative curvature however faint") {
  const bool sparse = choose_sparse_lu();
  Random random(13);
  for (int round = 0; round < 30; ++round) {
    TestSystem test(random, 12, 4, 2, 0.7);
    const double lowest = -std::pow(10.0, -(round % 6));
    test.set_lowest_curvature(lowest);
    test.system.nearly_stationary = true;
    NullSpaceSolver solver(test.jacobian, test.curved, make_lu(sparse, test.jacobian));
    REQUIRE(solver.factorise(test.system) == Factors::modified);

    Vector direction(14);
    const double curvature = solver.negative_curvature(direction);
    CHECK(curvature < 0);
    CHECK(curvature >= lowest - 1e-10);
    CHECK(curvature == doctest::Approx(direction.dot(test.w * direction)).epsilon(1e-10));
    CHECK(direction.head(12).norm() == doctest::Approx(1));
    CHECK(max_norm(Vector(test.j * direction)) < 1e-10);

    const Vector a = random.vector(14);
    Vector dy(4);
    solver.solve(a, Vector::Zero(4), direction, dy, Accuracy::assured);
    CHECK(a.dot(direction) > 0);
    CHECK(max_norm(Vector(test.j * direction)) < 1e-10 * max_norm(direction));
  }
}

}  // namespace nadir::testing
