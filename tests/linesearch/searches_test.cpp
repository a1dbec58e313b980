#include <doctest/doctest.h>

#include <cmath>

#include "linesearch/curvilinear_search.hpp"
#include "linesearch/dual_step.hpp"
#include "linesearch/lin_search.hpp"
#include "tests/algebra/reference.hpp"

namespace nadir::testing {
namespace {

/// The best of many evenly spaced points below `high`.
double brute_force(const std::function<double(double)>& function, double low, double high) {
  constexpr int kPoints = 20000;
  double best = low;
  for (int k = 1; k < kPoints; ++k)
    if (const double at = low + (high - low) * k / kPoints; function(at) < function(best))
      best = at;
  return best;
}

/// psi(a) = slope a + curvature a^2 / 2 - mu ln(1 - a / boundary).
struct BarrierLine {
  double slope, curvature, mu, boundary;

  [[nodiscard]] double barrier(double a) const { return -mu * std::log1p(-a / boundary); }
  double operator()(double a) const { return a * (slope + curvature * a / 2) + barrier(a); }
  [[nodiscard]] Line line() const {
    return {0, slope + mu / boundary, mu, boundary,
            [this](double a) { return mu / (boundary - a); }};
  }
};

}  // namespace

TEST_CASE("Lin's first length is 1 inside, and else the minimum of a line plus a logarithm") {
  const BarrierLine inside{-1, 0, 0.1, 3};
  CHECK(lin_first_length(inside.line(), 0.99) == 1);
  Random random(18);
  for (int round = 0; round < 10; ++round) {
    const BarrierLine psi{-1, 0, random.number(0.01, 0.2), random.number(0.5, 0.9)};
    CHECK(lin_first_length(psi.line(), 0.99) ==
          doctest::Approx(brute_force(psi, 0, psi.boundary)).epsilon(1e-4));
  }
}

TEST_CASE("Lin's interpolation finds the minimum that brute force finds") {
  Random random(19);
  for (int round = 0; round < 20; ++round) {
    const BarrierLine psi{-1, random.number(2, 20), random.number(1e-3, 0.3),
                          round % 4 == 0 ? kInfinity : random.number(1.001, 2)};
    const double found = lin_interpolate(psi.line(), 1, {false, psi(1), psi.barrier(1)});
    CHECK(found / brute_force(psi, 0, 1) == doctest::Approx(1).epsilon(0.01));
  }
}

TEST_CASE("Lin's search backs away from undefined points, and gives up below the shortest length") {
  const BarrierLine psi{-1, 30, 1e-3, 2};
  const auto try_length = [&](double a) {
    return a > 0.2 ? LineTrial{false, kUnknown, 0} : LineTrial{psi(a) < 0, psi(a), psi.barrier(a)};
  };
  CHECK(lin_search(psi.line(), 1, 1e-3, try_length) ==
        doctest::Approx(brute_force(psi, 0, 1)).epsilon(1e-3));
  CHECK(lin_search(psi.line(), 1, 0.1, try_length) == 0);
}

TEST_CASE("the curvilinear search ends within a factor of 2 of the minimum on a saddle") {
  for (const double width : {0.01, 0.3, 1.0, 7.0, 300.0}) {
    const auto psi = [&](double a) { return a * a * (a * a / (2 * width * width) - 1); };
    const Arc arc{.value = 0, .slope = 0, .curvature = -2, .longest = kInfinity};
    const double share = curvilinear_search(arc, psi) / brute_force(psi, 0, 3 * width);
    CHECK(share >= 0.5);
    CHECK(share <= 2);
  }
  const Arc bounded{.value = 0, .slope = 0, .curvature = -2, .longest = 2.5, .shortest = 1e-3};
  CHECK(curvilinear_search(bounded, [](double a) { return -a * a; }) == 2.5);
  CHECK(curvilinear_search(bounded, [](double a) { return a * a; }) == 0);
}

TEST_CASE("the length of the step in y leaves the least residual") {
  Random random(20);
  for (int round = 0; round < 6; ++round) {
    const Vector change = random.vector(3);
    const Vector residual = 0.25 * round * change + 0.1 * random.vector(3);
    const double expected =
        brute_force([&](double a) { return (residual - a * change).norm(); }, 0.2, 1);
    CHECK(least_residual_length(residual, change, 0.2) == doctest::Approx(expected).epsilon(1e-4));
  }
}

TEST_CASE("z goes most of the way to 0, and no further") {
  Vector z = Eigen::VectorXd{{1.0, 2.0}};
  CHECK(step_bound_multipliers(Vector::Ones(2), 1, 0.9, Eigen::VectorXd{{-3.0, 1.0}}, z) ==
        doctest::Approx(0.3));
  CHECK(z[0] == doctest::Approx(0.1));
  CHECK(z[1] > 2);
}

TEST_CASE("the barrier's slopes match differences, and its boundaries match a walk") {
  Random random(21);
  Barrier barrier;
  barrier.set_bounds(Eigen::VectorXd{{-1, -kInfinity, -2, -kInfinity}},
                     Eigen::VectorXd{{1, 2, kInfinity, kInfinity}});
  REQUIRE(barrier.size() == 4);
  for (int round = 0; round < 20; ++round) {
    const Vector x = random.vector(4, -0.9, 0.9);
    const Vector step = random.vector(4);
    const Vector bend = random.vector(4);
    const double slope = (barrier.value(x + 1e-6 * step) - barrier.value(x - 1e-6 * step)) / 2e-6;
    Vector gradient = Vector::Zero(4);
    barrier.add_gradient(x, 1, gradient);
    CHECK(barrier.slope(x, step, 0) == doctest::Approx(slope));
    CHECK(gradient.dot(step) == doctest::Approx(slope));

    const auto walk = [&](const auto& point_at) {
      double a = 1e-3;
      while (barrier.value(point_at(a)) < kInfinity) a *= 1.02;
      return a;
    };
    CHECK(walk([&](double a) { return Vector(x + a * step); }) / barrier.boundary(x, step) ==
          doctest::Approx(1.01).epsilon(0.006));
    CHECK(walk([&](double a) { return Vector(x + a * a * step + a * bend); }) /
              barrier.arc_boundary(x, step, bend, 1) ==
          doctest::Approx(1.01).epsilon(0.006));
  }
}

}  // namespace nadir::testing
