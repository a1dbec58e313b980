#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>

#include "linesearch/augmented_lagrangian.hpp"
#include "linesearch/exact_penalty.hpp"
#include "linesearch/filter.hpp"
#include "tests/algebra/reference.hpp"

namespace nadir::testing {

TEST_CASE("each merit's penalty makes a Newton step descend, at the slope that differences give") {
  Random random(22);
  for (int round = 0; round < 20; ++round) {
    const Vector c = random.vector(3);
    const Vector change = -c;
    const Vector y = random.vector(3);
    const Vector dy = random.vector(3);
    const Promise promise{0.1, random.number(-5, 20), random.number(0.1, 2), change, y, dy};
    const auto point = [&](double a) { return Point{{}, a * promise.slope, 0, c + a * change}; };
    const auto check = [&](Acceptance& acceptance) {
      const double slope = acceptance.begin(point(0), promise);
      CHECK(slope <= -promise.curvature / 2 + 1e-12);
      const double difference =
          acceptance.merit(point(1e-6), 1e-6) - acceptance.merit(point(-1e-6), -1e-6);
      CHECK(slope == doctest::Approx(difference / 2e-6));
      CHECK(acceptance.accepts(point(1e-4), 1e-4, -1e-5 * slope));
      CHECK_FALSE(acceptance.accepts(point(-1e-4), -1e-4, 0));
    };
    AugmentedLagrangian lagrangian(3);
    ExactPenalty penalty;
    check(lagrangian);
    check(penalty);
  }
}

TEST_CASE("a slack is reset towards its bound just where the merit falls by it") {
  Random random(23);
  const Vector zero = Vector::Zero(1);
  int resets = 0;
  for (int round = 0; round < 40; ++round) {
    const Vector y = random.vector(1);
    const Point lagging{{}, 0, 0, random.vector(1)};
    const Point reset{{}, 0, random.number(0, 2), zero};
    const auto check = [&](Acceptance& judge) {
      judge.begin(lagging, {0.1, -1, 1, zero, y, zero});
      const bool gains = judge.gains_by_reset(0, lagging.constraints[0], 1, -reset.barrier);
      CHECK(gains == (judge.merit(reset, 1) <= judge.merit(lagging, 1)));
      resets += gains ? 1 : 0;
    };
    AugmentedLagrangian lagrangian(1);
    Filter filter(1);
    check(lagrangian);
    check(filter);
  }
  CHECK((resets > 10 && resets < 70));
}

TEST_CASE("the rounding of a long sum is not taken for a rise of the merit") {
  const Vector terms = Vector::LinSpaced(400'000, 1, 2).cwiseSqrt();
  const Vector reversed = terms.reverse();
  const auto [low, high] = std::minmax({std::accumulate(terms.begin(), terms.end(), 0.0),
                                        std::accumulate(reversed.begin(), reversed.end(), 0.0)});
  REQUIRE(high - low > 10 * kEpsilon * high);
  const Vector none;
  AugmentedLagrangian lagrangian(0);
  lagrangian.begin({terms, low, 0, none}, {0, 0, 0, none, none, none});
  CHECK(lagrangian.accepts({terms, high, 0, none}, 1, 0));
  CHECK_FALSE(lagrangian.accepts({terms, (1 + 1e-10) * low, 0, none}, 1, 0));
}

TEST_CASE("the violation may grow in proportion to the constraints' terms") {
  const Vector zero = Vector::Zero(1);
  const auto strays = [&](double violation, double term) {
    AugmentedLagrangian lagrangian(1);
    lagrangian.begin({zero, 0, 0, zero}, {0, 0, 0, zero, zero, zero, term});
    return lagrangian.strays({zero, 0, 0, Vector::Constant(1, violation)});
  };
  CHECK_FALSE(strays(3, 0));
  CHECK(strays(5, 1));
  CHECK_FALSE(strays(3e5, 1e6));
  CHECK(strays(5e5, 1e6));
}

TEST_CASE("the filter refuses what an earlier point dominates, and the Markov filter forgets") {
  const Vector zero = Vector::Zero(1);
  const Promise promise{0, -1, 1, zero, zero, zero};
  const auto point = [](double objective, double violation) {
    return Point{{}, objective, 0, Vector::Constant(1, violation)};
  };
  for (const int capacity : {1, 50}) {
    Filter filter(capacity);
    filter.begin(point(0, 3), promise);
    filter.begin(point(2, 1), promise);
    CHECK(filter.accepts(point(1, 2), 1, 0));
    CHECK(filter.accepts(point(3, 0.5), 1, 0));
    // No entry dominates this one, but half the violation is not worth such an objective.
    CHECK_FALSE(filter.accepts(point(1e9, 0.5), 1, 0));
    CHECK_FALSE(filter.accepts(point(3, 2), 1, 0));
    CHECK(filter.accepts(point(1, 4), 1, 0) == (capacity == 1));
  }
}

TEST_CASE("the filter takes a dominated point that lowers the merit enough") {
  const Vector zero = Vector::Zero(1);
  const Vector multiplier = Vector::Constant(1, 1000);
  Filter filter(1);
  filter.begin({{}, 0, 0, Vector::Constant(1, -1e-3)}, {0, -1, 1, zero, multiplier, zero});
  // The merit f - y c + c^2 / 2 falls from 1 to -0.9.
  const Point trial{{}, 0.1, 0, Vector::Constant(1, 1e-3)};
  CHECK(filter.accepts(trial, 1, 1.8));
  CHECK_FALSE(filter.accepts(trial, 1, 2));
}

}  // namespace nadir::testing
