// Problems that bring their own functions.
#include <stdexcept>

#include "tests/core/checks.hpp"

namespace nadir::testing {
namespace {

/// x^2 - y^2 + y^4 / 4 - z on x^2 + y^2 <= 1 and 0 <= z <= 1, from its saddle. The minimum is
/// -1.75.
class Ring : public Problem {
 public:
  explicit Ring(Derivatives derivatives = Derivatives::second)
      : form{.variables = 3, .constraints = 1, .derivatives = derivatives} {}

  [[nodiscard]] Shape shape() const override { return form; }
  void variable_bounds(Output lower, Output upper) const override {
    lower[2] = lowest_z;
    upper[2] = 1;
  }
  void constraint_bounds(Output lower, Output upper) const override {
    lower[0] = -infinity;
    upper[0] = 1;
  }
  double objective(Input x) override {
    if (--calls_left == 0) throw std::range_error("from the model");
    CHECK((x[2] >= 0 && x[2] <= 1));
    return x[0] * x[0] - x[1] * x[1] + std::pow(x[1], 4) / 4 - x[2];
  }
  void constraints(Input x, Output values) override { values[0] = x[0] * x[0] + x[1] * x[1]; }
  void gradient(Input x, Output values) override {
    CHECK(form.derivatives >= Derivatives::first);
    CHECK((x[2] >= 0 && x[2] <= 1));
    std::ranges::copy(std::array{2 * x[0], std::pow(x[1], 3) - 2 * x[1], -1.0}, values.begin());
  }
  void jacobian(Input x, Output values) override {
    std::ranges::copy(std::array{2 * x[0], 2 * x[1], 0.0}, values.begin());
  }
  void hessian(Input x, double weight, Input weights, Output values) override {
    CHECK(form.derivatives == Derivatives::second);
    std::ranges::fill(values, 0);
    values[0] = 2 * weight + 2 * weights[0];
    values[2] = (3 * x[1] * x[1] - 2) * weight + 2 * weights[0];
  }

  Shape form;
  double lowest_z = 0;
  int calls_left = -1;
};

}  // namespace

TEST_CASE("a Problem may leave out derivatives, and still leaves its saddle") {
  for (const Derivatives derivatives :
       {Derivatives::second, Derivatives::first, Derivatives::none}) {
    for (const Method method : {Method::automatic, Method::cg}) {
      CAPTURE(derivatives);
      CAPTURE(method);
      Ring ring(derivatives);
      const Result result = solve(ring, {.method = method});
      CHECK(result.status == Status::optimal);
      CHECK(result.second_order_checked);
      CHECK(result.objective == doctest::Approx(-1.75).epsilon(1e-5));
    }
  }
  Ring ring(Derivatives::first);
  CHECK_THROWS_AS((void)solve(ring, {.hessian = Hessian::exact}), std::invalid_argument);
}

TEST_CASE("an exception passes through from any evaluation, and the Solver still works") {
  Ring ring;
  Solver solver(ring);
  const Result expected = solver.solve();
  for (int call = 1; call <= expected.counts.functions; ++call) {
    solver.reset();
    ring.calls_left = call;
    CHECK_THROWS_AS(solver.solve(), std::range_error);
    CHECK(solver.solve().objective == near(expected.objective));
  }
}

TEST_CASE("bad bounds, patterns and starts are named") {
  Ring ring;
  for (const double bound : {2.0, std::nan("")}) {
    ring.lowest_z = bound;
    CHECK_THROWS_WITH_AS((void)solve(ring), doctest::Contains("variable x[2]"),
                         std::invalid_argument);
  }
  ring.lowest_z = 0;
  CHECK_THROWS_WITH_AS(Solver(ring).solve(Result{.x = {1.0}}), doctest::Contains("needs 3"),
                       std::invalid_argument);
  ring.form.jacobian = {{0, 3}};
  CHECK_THROWS_WITH_AS((void)solve(ring), doctest::Contains("Jacobian"), std::invalid_argument);
}

}  // namespace nadir::testing
