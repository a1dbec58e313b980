#include <stdexcept>

#include "problems/families.hpp"
#include "tests/core/checks.hpp"

namespace nadir::testing {

TEST_CASE("every method solves with every Hessian, and counts its own kind of work") {
  const Hs71 problem;
  using enum Method;
  for (const Method method : {automatic, nullspace, fullspace, direct, cg, filter}) {
    for (const Hessian hessian :
         {Hessian::exact, Hessian::bfgs, Hessian::sr1, Hessian::lbfgs, Hessian::differences}) {
      CAPTURE(method);
      CAPTURE(hessian);
      const Result result = solve_to_optimum(problem.model, {.method = method, .hessian = hessian});
      CHECK(result.objective == near(Hs71::kOptimum));
      const Counts& counts = result.counts;
      CHECK((counts.hessians > 0) == (hessian == Hessian::exact));
      CHECK(counts.gradients > result.iterations / 2);
      CHECK(counts.functions >= result.iterations);
      CHECK(counts.factorisations >= result.iterations);
      if (method == cg || method == filter) CHECK(counts.cg_iterations > 0);
      if (method == cg) CHECK(counts.trust_region_steps == result.iterations);
    }
  }
  CHECK(solve_to_optimum(problem.model, {.method = filter, .filter_size = 1}).objective ==
        near(Hs71::kOptimum));
}

TEST_CASE("the incomplete factor saves most conjugate-gradient iterations") {
  Model model;
  const auto x = model.variables(150, {.lower = 0, .upper = 0.9});
  Expression cost = pow(x.front() - 1, 2) + pow(x.back(), 2);
  for (std::size_t j = 1; j < x.size(); ++j) cost += pow(x[j] - x[j - 1], 2);
  model.minimize(cost);
  const auto steps = [&](Preconditioner preconditioner) {
    const Result result = solve(model, {.method = Method::cg, .preconditioner = preconditioner});
    CHECK(result.status <= Status::loosely_optimal);
    CHECK(result.objective == near(0.01 + 0.81 / 150));
    return result.counts.cg_iterations;
  };
  const auto plain = steps(Preconditioner::none);
  CHECK(10 * steps(Preconditioner::cholesky) < plain);
  CHECK(steps(Preconditioner::diagonal) < plain);
}

TEST_CASE("options that contradict each other are refused") {
  const Hs71 problem;
  CHECK_THROWS_WITH_AS((void)solve(problem.model, {.preconditioner = Preconditioner::cholesky}),
                       doctest::Contains("method=cg"), std::invalid_argument);
  CHECK_THROWS_WITH_AS((void)solve(problem.model, {.method = Method::cg,
                                                   .hessian = Hessian::lbfgs,
                                                   .preconditioner = Preconditioner::diagonal}),
                       doctest::Contains("preconditioner=none"), std::invalid_argument);
}

TEST_CASE("the null space of a large sparse Jacobian gives the sparse factors' answer") {
  Model model;
  std::ranges::find(problems::families(), "rosenbrock", &problems::Family::name)->write(model, 400);
  CHECK(solve_to_optimum(model, {.method = Method::nullspace}).objective ==
        near(solve_to_optimum(model, {.method = Method::fullspace}).objective));
}

}  // namespace nadir::testing
