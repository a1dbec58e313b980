#include <doctest/doctest.h>

#include "fullspace/full_space_solver.hpp"
#include "tests/algebra/reference.hpp"
#include "trustregion/byrd_omojokun.hpp"
#include "trustregion/inexact_newton.hpp"
#include "trustregion/preconditioners.hpp"

namespace nadir::testing {
namespace {

SolverMaker sparse_maker(const TestSystem& test) {
  return [&test](const SymmetricMatrix& pattern) {
    return std::make_unique<FullSpaceSolver>(pattern, test.jacobian);
  };
}

struct Subproblem {
  Subproblem(Random& random, double lowest_curvature, double wall)
      : test(random, 10, 4, 2, 0.7),
        gradient(random.vector(12)),
        constraints(random.vector(4)),
        metric(random.vector(12, 0.5, 2)),
        lower(Vector::Constant(12, -wall)),
        upper(-lower),
        projection(SymmetricMatrix(10, 10), test.jacobian) {
    test.set_lowest_curvature(lowest_curvature);
    REQUIRE(projection.factorise({.diagonal = &metric, .jacobian = &test.jacobian}) ==
            Factors::definite);
  }
  ByrdOmojokun::Task task() {
    return {test.system, gradient, constraints, metric, projection,
            projection,  lower,    upper,       1e-9,   100};
  }
  [[nodiscard]] double length(const Vector& d) const {
    return std::sqrt(d.cwiseAbs2().dot(metric));
  }
  [[nodiscard]] double model(const Vector& d) const { return d.dot(gradient + test.w * d / 2); }

  TestSystem test;
  Vector gradient, constraints, metric, lower, upper;
  FullSpaceSolver projection;
};

}  // namespace

TEST_CASE("in a wide region the composite step is the Newton step") {
  Random random(23);
  for (int round = 0; round < 10; ++round) {
    Subproblem problem(random, 0.5, kInfinity);
    ByrdOmojokun composite(12, 4);
    Vector step(12);
    composite.step(problem.task(), 1e3, step);
    CHECK(problem.test.residual(-problem.gradient, -problem.constraints, step,
                                composite.conjugate_gradients().multipliers()) < 1e-6);
  }
}

TEST_CASE("in a narrow region the normal step lowers the violation, and the rest the model") {
  Random random(24);
  for (int round = 0; round < 30; ++round) {
    const double radius = random.number(0.05, 2);
    const double wall = round % 2 == 0 ? kInfinity : 0.2;
    Subproblem problem(random, -1, wall);
    ByrdOmojokun composite(12, 4);
    Vector normal(12);
    Vector step(12);
    composite.normal_step(problem.task(), radius, normal);
    const double curvature = composite.step(problem.task(), radius, step);
    CHECK(problem.length(normal) <= 0.8 * radius + 1e-12);
    CHECK(max_norm(normal) <= wall / 2 + 1e-12);
    CHECK((problem.constraints + problem.test.j * normal).norm() < problem.constraints.norm());
    CHECK(problem.length(step) <= radius + 1e-12);
    CHECK(max_norm(step) <= wall + 1e-12);
    CHECK(max_norm(Vector(problem.test.j * (step - normal))) < 1e-7);
    CHECK(problem.model(step) < problem.model(normal));
    CHECK(curvature == doctest::Approx(step.dot(problem.test.w * step)));
  }
}

TEST_CASE("where the incomplete factor is complete, conjugate gradients end in one step") {
  Random random(25);
  for (const int slacks : {4, 2}) {  // their matrix (12), and their system (9)
    TestSystem test(random, 10, 4, slacks, 1);
    test.hessian.matrix.diagonal().array() = 6;
    const auto preconditioner = make_cholesky_preconditioner(test.jacobian, 10, sparse_maker(test));
    REQUIRE(preconditioner->factorise(test.system) == Factors::definite);
    ProjectedCg conjugate_gradients(10 + slacks, 4);
    const Vector gradient = random.vector(10 + slacks);
    Vector step = Vector::Zero(10 + slacks);
    conjugate_gradients.minimise({test.system, *preconditioner, gradient, 1e-6,
                                  [](const Vector&, const Vector&) { return kInfinity; }},
                                 step);
    CHECK(conjugate_gradients.iterations == 1);
  }
}

TEST_CASE("the inexact Newton step becomes exact as its right side shrinks") {
  Random random(26);
  for (int round = 0; round < 10; ++round) {
    TestSystem test(random, 10, 5, 3, 0.7);
    test.w(10, 10) = test.diagonal[10] = 100;  // one active inequality, and two that are not
    test.set_lowest_curvature(1);
    InexactNewton solver(test.jacobian, 10, sparse_maker(test)(SymmetricMatrix(10, 10)));
    REQUIRE(solver.factorise(test.system) != Factors::failed);
    const Vector a = 1e-7 * random.vector(13);
    const Vector b = 1e-7 * random.vector(5);
    Vector dx(13);
    Vector dy(5);
    solver.solve(a, b, dx, dy, Accuracy::assured);
    CHECK(solver.cg_iterations > 1);
    CHECK(test.residual(a, b, dx, dy) < 1e-11);
  }
}

TEST_CASE(
    "the inexact Newton step turns to a factor after negative curvature, if it is offered one") {
  Random random(31);
  TestSystem test(random, 10, 2, 0, 0.7);
  const Vector a = 1e-7 * random.vector(10);
  const Vector b = 1e-7 * random.vector(2);
  for (const bool is_cheap : {false, true}) {
    int offers = 0;
    InexactNewton solver(test.jacobian, 10, sparse_maker(test)(SymmetricMatrix(10, 10)), [&] {
      ++offers;
      return is_cheap ? sparse_maker(test)(test.system.hessian->matrix) : nullptr;
    });
    Vector dx(10);
    Vector dy(2);
    for (const double lowest : {-1.0, -1.0, 1.0}) {
      test.set_lowest_curvature(lowest);
      CHECK((solver.factorise(test.system) == Factors::definite) == (is_cheap && lowest > 0));
      solver.solve(a, b, dx, dy, Accuracy::assured);
      CHECK(offers == 1);
    }
    CHECK(test.residual(a, b, dx, dy) < 1e-11);
  }
}

}  // namespace nadir::testing
