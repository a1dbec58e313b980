// Problems that give their residuals, against closed forms and against the same fit as a Model.
#include <stdexcept>

#include "tests/core/checks.hpp"

namespace nadir::testing {
namespace {

constexpr int kDecayPoints = 12;

double decay_datum(int k) { return 3 * std::exp(-0.4 * k) + 0.02 * std::sin(7.0 * k); }

/// a exp(-b t), with a <= `highest`, and with a b = 1 if the layout has a constraint.
class DecayFit : public least_squares::Problem {
 public:
  [[nodiscard]] least_squares::Layout layout() const override { return form; }
  void variable_bounds(Output /*lower*/, Output upper) const override { upper[0] = highest; }
  void start(Output x) const override { x[0] = x[1] = 1; }
  void residuals(Input x, Output values) override {
    CHECK(x[0] <= highest);
    for (int k = 0; k < kDecayPoints; ++k) values[k] = x[0] * std::exp(-x[1] * k) - decay_datum(k);
  }
  void residual_jacobian(Input x, Output values) override {
    CHECK(form.has_residual_jacobian);
    for (int k = 0; k < kDecayPoints; ++k, values = values.subspan(2)) {
      values[0] = std::exp(-x[1] * k);
      values[1] = sign * x[0] * k * values[0];
    }
  }
  void constraints(Input x, Output values) override { values[0] = x[0] * x[1] - 1; }

  least_squares::Layout form{.variables = 2, .residuals = kDecayPoints};
  double highest = infinity;
  double sign = -1;
};

/// The residuals x[k]^3 - 8 and x[k + 1] - x[k], with their pattern.
class ChainFit : public least_squares::Problem {
 public:
  static constexpr int kLinks = 60;

  [[nodiscard]] least_squares::Layout layout() const override {
    std::vector<Entry> entries;
    for (int k = 0; k < kLinks; ++k)
      entries.insert(entries.end(), {{k, k}, {kLinks + k, k}, {kLinks + k, (k + 1) % kLinks}});
    return {.variables = kLinks,
            .residuals = 2 * kLinks,
            .has_residual_jacobian = true,
            .residual_jacobian = entries};
  }
  void start(Output x) const override {
    for (int k = 0; k < kLinks; ++k) x[k] = 1 + k % 3;
  }
  void residuals(Input x, Output values) override {
    for (int k = 0; k < kLinks; ++k) {
      values[k] = std::pow(x[k], 3) - 8;
      values[kLinks + k] = x[(k + 1) % kLinks] - x[k];
    }
  }
  void residual_jacobian(Input x, Output values) override {
    for (int k = 0; k < kLinks; ++k, values = values.subspan(3))
      std::ranges::copy(std::array{3 * x[k] * x[k], -1.0, 1.0}, values.begin());
  }
};

}  // namespace

TEST_CASE("a fit of residuals has the answer, the multipliers and the errors of its Model") {
  for (int variant = 0; variant < 6; ++variant) {
    CAPTURE(variant);
    DecayFit fit;
    fit.form.has_residual_jacobian = variant % 2 == 0;
    if (variant / 2 == 1) fit.highest = 2.5;
    if (variant / 2 == 2) fit.form.constraints = 1;

    Model model;
    const Variable a = model.variable({.upper = fit.highest, .start = 1});
    const Variable b = model.variable({.start = 1});
    Expression sum = 0;
    for (int k = 0; k < kDecayPoints; ++k) sum += pow(a * exp(-b * k) - decay_datum(k), 2);
    model.minimize(sum);
    if (fit.form.constraints > 0) model.subject_to(a * b == 1);
    Solver reference(model.problem());
    const Result expected = reference.solve();

    Solver solver(fit);
    const Result result = solver.solve();
    REQUIRE(result.status == Status::optimal);
    CHECK(result.x[0] == near(expected.x[0]));
    CHECK(result.x[1] == near(expected.x[1]));
    CHECK(result.bound_multipliers[0] == near(expected.bound_multipliers[0]));
    if (fit.form.constraints > 0) CHECK(result.multipliers[0] == near(expected.multipliers[0]));
    const Covariance errors = solver.covariance({{.index = 1}});
    REQUIRE(errors.exists);
    CHECK(errors.standard_errors[0] == near(reference.covariance({b}).standard_errors[0]));
  }
}

TEST_CASE("a fit may have a sparse Jacobian") {
  ChainFit chain;
  const Result result = solve(chain);
  CHECK(result.status == Status::optimal);
  for (const double entry : result.x) CHECK(entry == near(2));
}

TEST_CASE("the faults of a fit are named") {
  DecayFit fit;
  fit.form.has_residual_jacobian = true;
  CHECK(check_derivatives(fit).empty());
  fit.sign = 1;
  CHECK(check_derivatives(fit).size() == 1);
  fit.form.residual_jacobian = {{kDecayPoints, 0}};
  CHECK_THROWS_AS((void)solve(fit), std::invalid_argument);
}

}  // namespace nadir::testing
