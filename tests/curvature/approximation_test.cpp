#include <doctest/doctest.h>

#include "curvature/difference_hessian.hpp"
#include "curvature/limited_memory.hpp"
#include "fullspace/full_space_solver.hpp"
#include "tests/algebra/reference.hpp"

namespace nadir::testing {
namespace {

Matrix to_dense(HessianOperator& hessian, Index size) {
  Matrix dense(size, size);
  Vector column(size);
  for (Index k = 0; k < size; ++k) {
    hessian.multiply(Vector::Unit(size, k), column);
    dense.col(k) = column;
  }
  return dense;
}

Matrix near_identity(Random& random, Index size) {
  return 0.1 * random.symmetric(size) + Matrix::Identity(size, size);
}

}  // namespace

TEST_CASE("SR1 knows a quadratic after as many steps as it has variables") {
  Random random(6);
  const Matrix truth = random.symmetric(6);
  DenseSecant secant(6, 6, DenseSecant::Formula::sr1);
  for (int k = 0; k <= 6; ++k) {
    const Vector step = random.vector(6);
    Vector change = truth * step;
    secant.update(step, change);
  }
  CHECK(to_dense(secant, 6).isApprox(truth, 1e-8));
}

TEST_CASE("BFGS meets the secant equation of its damped change, and stays positive definite") {
  Random random(7);
  const Matrix truth = random.symmetric(6);
  DenseSecant secant(6, 6, DenseSecant::Formula::bfgs);
  for (int k = 0; k < 10; ++k) {
    const Vector step = random.vector(6);
    Vector change = truth * step;
    secant.update(step, change);
    CHECK((to_dense(secant, 6) * step).isApprox(change, 1e-9));
    CHECK(eigenvalues(to_dense(secant, 6))[0] > 0);
  }
}

TEST_CASE("the compact form equals the BFGS recursion, and its solver solves with it") {
  Random random(8);
  const Matrix truth = near_identity(random, 8);
  const Matrix steps = random.matrix(8, 5);
  LimitedMemoryBfgs compact(8, 8);
  for (Index k = 0; k < steps.cols(); ++k) {
    Vector change = truth * steps.col(k);
    compact.update(steps.col(k), change);
  }
  Matrix expected = compact.matrix.coeff(0, 0) * Matrix::Identity(8, 8);
  for (Index k = 0; k < steps.cols(); ++k) {
    const Vector step = steps.col(k);
    const Vector change = truth * step;
    const Vector product = expected * step;
    expected += change * change.transpose() / step.dot(change) -
                product * product.transpose() / step.dot(product);
  }
  CHECK(to_dense(compact, 8).isApprox(expected, 1e-10));

  TestSystem test(random, 8, 3, 0, 1);
  test.system.hessian = &compact;
  test.w = expected + Matrix(test.diagonal.asDiagonal());
  const auto solver = make_low_rank_solver(
      compact, std::make_unique<FullSpaceSolver>(compact.matrix, test.jacobian));
  REQUIRE(solver->factorise(test.system) == Factors::definite);
  const Vector a = random.vector(8);
  const Vector b = random.vector(3);
  Vector dx(8);
  Vector dy(3);
  solver->solve(a, b, dx, dy, Accuracy::assured);
  CHECK(test.residual(a, b, dx, dy) < 1e-8);
}

TEST_CASE("differences find a tridiagonal Hessian with three gradients, all inside the bounds") {
  Random random(9);
  Matrix truth = Matrix::Zero(12, 12);
  truth.diagonal() = random.vector(12, 1, 2);
  truth.diagonal(1) = truth.diagonal(-1) = random.vector(11, 1, 2);
  const Vector x = random.vector(12);
  Vector lower = x.array() - 1;
  Vector upper = x.array() + 1;
  lower[3] = x[3];
  upper[4] = x[4];
  int gradients = 0;
  const auto gradient = [&](const Vector& at, Vector& result) {
    ++gradients;
    CHECK((at - lower).minCoeff() >= 0);
    CHECK((upper - at).minCoeff() >= 0);
    result = truth * at;
    return true;
  };
  DifferenceHessian coloured({lower, upper, gradient, 1e-7}, lower_of(truth));
  REQUIRE(coloured.move_to(x, truth * x));
  CHECK(gradients == 3);
  CHECK(to_dense(coloured, 12).isApprox(truth, 1e-6));

  DifferenceHessian products({lower, upper, gradient, 1e-7}, 12);
  REQUIRE(products.move_to(x, truth * x));
  const Vector direction = Vector::Unit(12, 4) - Vector::Unit(12, 3) + Vector::Unit(12, 8);
  Vector product(12);
  products.multiply(direction, product);
  CHECK(product.isApprox(truth * direction, 1e-6));
}

TEST_CASE("central differences give two more digits, and are one-sided at a bound") {
  Random random(10);
  const Vector x = random.vector(6);
  Vector lower = x.array() - 1;
  Vector upper = x.array() + 1;
  lower[0] = x[0];
  upper[1] = x[1];
  const auto gradient = [&](const Vector& at, Vector& result) {
    CHECK((at - lower).minCoeff() >= 0);
    CHECK((upper - at).minCoeff() >= 0);
    result = at.array().exp();
    return true;
  };
  const Vector truth = x.array().exp();
  DifferenceHessian hessian({lower, upper, gradient, 1.5e-8}, lower_of(Matrix::Identity(6, 6)));
  const auto errors = [&] {
    REQUIRE(hessian.move_to(x, truth));
    return Vector(to_dense(hessian, 6).diagonal().cwiseQuotient(truth).array() - 1);
  };
  CHECK(max_norm(errors().tail(4)) > 1e-9);
  hessian.is_central = true;
  CHECK(max_norm(errors().tail(4)) < 1e-10);
  CHECK(max_norm(errors().head(2)) < 1e-7);
}

TEST_CASE("central differences give way to forward ones at the edge of the domain") {
  const Vector x = Vector::Constant(1, 1e-6);
  const Vector lower = Vector::Constant(1, -kInfinity);
  const Vector upper = -lower;
  const auto gradient = [](const Vector& at, Vector& result) {
    result = at.array().log();
    return at[0] > 0;
  };
  DifferenceHessian hessian({lower, upper, gradient, 1.5e-8}, lower_of(Matrix::Identity(1, 1)));
  hessian.is_central = true;
  REQUIRE(hessian.move_to(x, x.array().log()));
  CHECK(std::abs(to_dense(hessian, 1)(0, 0) / 1e6 - 1) < 0.01);
}

}  // namespace nadir::testing
