// On a convex model, the answer must not depend on what was solved before, or on the data's scale.
#include <random>
#include <vector>

#include "tests/core/checks.hpp"

namespace nadir::testing {
namespace {

/// A weighted sum of a linear cost and a quadratic, on a box that is cut by rows and a ball.
struct ConvexModel {
  static constexpr int kSize = 4;

  ConvexModel(std::mt19937& random, bool linear)
      : x(model.variables(kSize, {.lower = 0, .upper = 2})) {
    std::uniform_real_distribution<double> any(-1, 1);
    Expression objective = 0;
    Expression squares = 0;
    for (const Variable& entry : x) {
      values.push_back(any(random));
      parameters.push_back(model.parameter(values.back()));
      objective += parameters.back() * entry;
      squares += pow(entry - 1 - any(random), 2);
    }
    values.push_back(1);
    parameters.push_back(model.parameter(1));
    model.minimize(linear ? objective : objective + parameters.back() * squares);
    if (!linear) model.subject_to(squares <= 5);
    for (int row = 0; row < 2; ++row) {
      Expression sum = 0;
      for (const Variable& entry : x) sum += any(random) * (entry - 1);
      model.subject_to(sum <= 0.5);
    }
  }

  /// Multiplies the parameters by one factor of up to 1e9 either way. Costs may change their sign.
  /// Returns the size of the objective.
  double disturb(std::mt19937& random) {
    std::uniform_real_distribution<double> any(-1, 1);
    const double factor = std::pow(1e9, any(random));
    for (int k = 0; k <= kSize; ++k)
      model.set(parameters[k], factor * values[k] * (k < kSize ? any(random) : 1));
    return factor;
  }

  Model model;
  std::vector<Variable> x;
  std::vector<Parameter> parameters;
  std::vector<double> values;
};

}  // namespace

TEST_CASE("a warm solve, and one from an earlier answer, agree with a cold one") {
  std::mt19937 random(20);
  for (int trial = 0; trial < 16; ++trial) {
    ConvexModel convex(random, trial % 2 == 0);
    Solver solver(convex.model);
    Result last = solver.solve();
    for (int change = 0; change < 3; ++change) {
      CAPTURE(trial);
      CAPTURE(change);
      const double size = convex.disturb(random);
      const double cold = solve_to_optimum(convex.model).objective / size;
      const Result restarted = Solver(convex.model).solve_from(last.x);
      last = solver.solve();
      CHECK(last.status == Status::optimal);
      CHECK(last.objective / size == near(cold));
      CHECK(restarted.status == Status::optimal);
      CHECK(restarted.objective / size == near(cold));
    }
  }
}

TEST_CASE("a fit to scaled data gives the scaled answer, or no success") {
  std::mt19937 random(21);
  std::uniform_real_distribution<double> any(0.5, 2);
  int successes = 0;
  for (int power = -12; power <= 12; power += 2) {
    CAPTURE(power);
    const double height = any(random) * std::pow(10, power);
    const double rate = any(random);
    Model model;
    const auto fitted = model.variables(2, {.start = 1});
    Expression squares = 0;
    for (int k = 0; k < 8; ++k)
      squares += pow(fitted[0] * exp(-fitted[1] * k / 2) - height * std::exp(-rate * k / 2), 2);
    model.minimize(squares);
    const Result result = solve(model);
    if (result.status > Status::loosely_optimal) continue;
    ++successes;
    CHECK(result.x[0] / height == doctest::Approx(1).epsilon(1e-4));
    CHECK(result.x[1] == doctest::Approx(rate).epsilon(1e-4));
  }
  CHECK(successes >= 11);
}

}  // namespace nadir::testing
