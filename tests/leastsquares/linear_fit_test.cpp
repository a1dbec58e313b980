// The triangular factor and the damped step, against the normal equations in LAPACK.
#include "leastsquares/linear_fit.hpp"

#include <doctest/doctest.h>

#include "leastsquares/triangle.hpp"
#include "tests/algebra/reference.hpp"

namespace nadir::testing {
namespace {

LinearFit model_within(const Matrix& jacobian, const Vector& residuals, double limit) {
  const Vector most = Vector::Constant(jacobian.cols(), limit);
  return {reduce_to_triangle(jacobian, residuals), -most, most,
          Vector::Constant(jacobian.cols(), 1e-12)};
}

}  // namespace

TEST_CASE("a damped step solves its normal equations, and is as long as the radius") {
  Random random(1);
  for (const Index rows : {6, 40, 300}) {
    const Matrix jacobian = random.matrix(rows, random.whole(1, 5));
    const Vector residuals = random.vector(rows);
    const Vector scales = random.vector(jacobian.cols(), 0.1, 10);
    const Vector gradient = jacobian.transpose().lazyProduct(residuals);
    Matrix normal = jacobian.transpose().lazyProduct(jacobian);
    LinearFit fit = model_within(jacobian, residuals, kInfinity);
    CHECK(max_norm(fit.newton + solve_dense(normal, gradient)) < 1e-12);

    const double radius = fit.newton.cwiseProduct(scales).norm() / 7;
    const Vector step = fit.damped_step(scales, radius);
    normal.diagonal() += fit.damping * scales.cwiseAbs2();
    CHECK(max_norm(step + solve_dense(normal, gradient)) < 1e-12);
    CHECK(std::abs(step.cwiseProduct(scales).norm() / radius - 1) <= 0.1);
    const Vector after = residuals + jacobian.lazyProduct(step);
    CHECK(fit.gain_of(step) == doctest::Approx(residuals.squaredNorm() - after.squaredNorm()));
  }
}

TEST_CASE("a step of a fit stays within its limits, and gains more than one that is cut short") {
  Random random(2);
  for (int count = 0; count < 20; ++count) {
    const Matrix jacobian = random.matrix(8, 4);
    const Vector residuals = random.vector(8);
    const Vector newton = model_within(jacobian, residuals, kInfinity).newton;
    const double limit = max_norm(newton) / 3;
    LinearFit fit = model_within(jacobian, residuals, limit);
    const Vector step = fit.damped_step(Vector::Ones(4), 1e9);
    CHECK(max_norm(step) == limit);
    CHECK(fit.gain_of(step) >= fit.gain_of(newton / 3));
  }
}

TEST_CASE("a dependent column is found whatever its units, with the direction that it leaves") {
  Random random(3);
  Matrix jacobian = random.matrix(12, 4);
  jacobian.col(2) = 1e-9 * (jacobian.col(0) - 2 * jacobian.col(1));
  const LinearFit fit = model_within(jacobian, random.vector(12), kInfinity);
  CHECK(fit.dependents == 1);
  CHECK(fit.newton[2] == 0);
  const Vector flat = fit.flattest_direction(Vector::Ones(4));
  CHECK(flat[2] == 1);
  CHECK(max_norm(jacobian.lazyProduct(flat)) < 1e-22);
}

}  // namespace nadir::testing
