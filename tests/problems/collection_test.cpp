#include "problems/families.hpp"
#include "tests/core/checks.hpp"

namespace nadir::testing {

TEST_CASE("each problem of Hock and Schittkowski ends at a listed minimum") {
  const auto collection = problems::hock_schittkowski();
  CHECK(collection.size() == 118);
  Counts steps;
  for (const auto& [name, write] : collection) {
    Model model;
    const problems::Minima minima = write(model);
    const auto problem = model.problem();
    const Result result = solve(*problem);
    CHECK_MESSAGE(is_solved(judge(*problem, result, minima)), std::string(name));
    steps.modified_steps += result.counts.modified_steps;
    steps.lin_steps += result.counts.lin_steps;
    steps.trust_region_steps += result.counts.trust_region_steps;
  }
  CHECK(std::min({steps.modified_steps, steps.lin_steps, steps.trust_region_steps}) > 0);
}

TEST_CASE("a small member of each family is solved") {
  for (const problems::Family& family : problems::families()) {
    INFO(std::string(family.name));
    Model model;
    family.write(model, family.sparsity == problems::Sparsity::dense ? 24 : 240);
    CHECK(solve_to_optimum(model).lowest_curvature > -1e-6);
  }
}

TEST_CASE("the verdict refuses a wrong point, a wrong multiplier and a wrong value") {
  using enum problems::Verdict;
  const Hs71 source;
  const auto problem = source.model.problem();
  const Result result = solve(*problem);
  const problems::Minima minima{Hs71::kOptimum};
  CHECK(judge(*problem, result, minima) == optimum);
  CHECK(judge(*problem, result, problems::Minima{17}) == wrong_value);
  Result spoilt = result;
  spoilt.x[1] += 1e-3;
  CHECK(judge(*problem, spoilt, minima) == not_verified);
  spoilt = result;
  spoilt.multipliers[0] *= -1;
  CHECK(judge(*problem, spoilt, minima) == not_verified);
}

TEST_CASE("a slope passes the check only if it turns within reach") {
  Model model;
  model.minimize(1e12 * pow(model.variable() - 1, 2));
  const auto problem = model.problem();
  const auto is_stationary = [&](double x, double reach) {
    const Result result{.x = {x}, .bound_multipliers = {0}};
    return problems::check_conditions(*problem, result, 1e-4, reach).stationary;
  };
  CHECK(is_stationary(1 + 1e-10, 1e-8));
  CHECK(is_stationary(1 - 1e-10, 1e-8));
  CHECK_FALSE(is_stationary(1 + 1e-10, 0));
  CHECK_FALSE(is_stationary(1 + 1e-6, 1e-8));
}

}  // namespace nadir::testing
