#include <doctest/doctest.h>

#include <cmath>
#include <nadir/nadir.hpp>

#include "core/form/structure.hpp"
#include "evaluation.hpp"

namespace nadir::testing {
namespace {

TEST_CASE("the losses have their textbook values, and the derivatives of those") {
  constexpr double kScale = 1.5;
  Model model;
  const Variable r = model.variable();
  model.minimize(losses::huber(r, kScale));
  model.subject_to(losses::soft_l1(r, kScale) <= 1);
  model.subject_to(losses::cauchy(r, model.parameter(kScale)) <= 1);
  for (const double at : {0.0, 1e-9, -2e-8, 1e-5, 0.3, -1.4, 1.6, -40.0}) {
    CAPTURE(at);
    const double z = at * at / (kScale * kScale);
    const Numbers values = Evaluation(*model.problem(), {at}).values;
    CHECK(values[0] == doctest::Approx(z <= 1 ? at * at : kScale * (2 * std::abs(at) - kScale)));
    CHECK(values[1] == doctest::Approx(2 * kScale * kScale * (std::sqrt(1 + z) - 1)));
    CHECK(values[2] == doctest::Approx(kScale * kScale * std::log1p(z)));
    check_by_differences(model, {at});
  }
  check_refusal([&] { return losses::huber(r, 0); }, "scale of a loss must be positive");
}

TEST_CASE("a sum of losses is a fit that resists an outlier") {
  Model model;
  const Variable level = model.variable();
  std::vector<Expression> residuals;
  for (const double sample : {0.9, 1.0, 1.1, 1.2, 25.0}) residuals.push_back(level - sample);
  model.minimize(losses::huber(residuals));
  CHECK(dynamic_cast<Structure&>(*model.problem()).squares() == 5);
  // The four near samples pull by their distances, and the far one by 1.
  CHECK(solve(model).value(level) == doctest::Approx((4.2 + 1) / 4));
}

}  // namespace
}  // namespace nadir::testing
