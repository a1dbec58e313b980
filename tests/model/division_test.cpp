// A quotient is rounded once, and is still known as a multiple of its numerator.
#include <doctest/doctest.h>

#include <cmath>
#include <nadir/nadir.hpp>

#include "core/form/structure.hpp"
#include "evaluation.hpp"

namespace nadir::testing {
namespace {

TEST_CASE("a quotient has the value that IEEE arithmetic gives") {
  // One row runs by itself, and many run in vector loops.
  for (const int count : {1, 60}) {
    Model model;
    Numbers point;
    Numbers expected{0};
    for (int k = 49; k < 49 + count; ++k) {
      const double top = 2.0 * k;
      const Variable x = model.variable({.lower = top, .upper = top});
      const Variable y = model.variable({.lower = 1.0 * k, .upper = 1.0 * k});
      const Parameter p = model.parameter(k);
      point.insert(point.end(), {top, 1.0 * k});
      for (const Expression& two : {x / k, x / y, x / p, top / y, 2 * p / k, 3 * x / (3 * k)}) {
        model.subject_to(two <= 5);
        model.subject_to(floor(two) <= 5);
        expected.insert(expected.end(), {2, 2});
      }
    }
    CHECK(Evaluation(*model.problem(), point).values == expected);
  }
  Model model;
  const Parameter p = model.parameter(98);
  model.minimize(pow(model.variable(), 2));
  CHECK(value(solve(model), p / 49) == 2);
}

TEST_CASE("the derivatives of quotients agree with differences") {
  for (const int count : {1, 20}) {
    Model model;
    const auto x = model.variables(2 + count);
    Numbers point{0.7, -1.3};
    Expression total;
    for (int k = 0; k < count; ++k) {
      const Parameter p = model.parameter(k + 3);
      const Variable& own = x[2 + k];
      point.push_back(1 + k / 10.0);
      total += sin(own / (k + 3)) / (x[0] + own) + x[1] * own / p + 3 / own + own / own;
      model.subject_to((own - x[0]) / 7 + x[1] / p <= 0);
    }
    model.minimize(total / 3);
    check_by_differences(model, point);
  }
}

TEST_CASE("a quotient by a constant keeps a row linear and a square a square") {
  Model model;
  const auto x = model.variables(2);
  const Parameter p = model.parameter(7);
  const Expression r = x[0] * x[1] - 1;
  model.minimize((r * r / 3 + r / p * r + 5 * r / 7 * r + pow(r / 3, 2)) / p);
  model.subject_to((x[0] - x[1]) / 3 + x[0] / p <= 1);
  model.subject_to(3 / x[0] <= 1);
  const auto problem = model.problem();
  auto& structure = dynamic_cast<Structure&>(*problem);
  CHECK(structure.is_linear(0));
  CHECK_FALSE(structure.is_linear(1));
  CHECK(structure.squares() == 4);
}

TEST_CASE("a numerator of 0 switches a quotient off, and a pole has no derivative") {
  Model model;
  const auto x = model.variables(2);
  model.minimize(x[0] + model.parameter(0) / log(x[1]));
  const Evaluation off(*model.problem(), {2, -1});
  CHECK(off.values[0] == 2);
  CHECK(off.gradients[0] == Numbers{1, 0});
  model.minimize(atan(x[0] / x[1]));
  CHECK(std::isnan(Evaluation(*model.problem(), {2, 0}).gradients[0][1]));
}

}  // namespace
}  // namespace nadir::testing
