// Dependent constraints, flat minima, poor starts and poor units.
#include "tests/core/checks.hpp"

namespace nadir::testing {
namespace {

Options each_factorisation() {
  Options options;
  SUBCASE("null space") { options.method = Method::nullspace; }
  SUBCASE("sparse factors") { options.method = Method::fullspace; }
  return options;
}

}  // namespace

TEST_CASE("a repeated equality is met, and named") {
  Model model;
  const Variable x = model.variable({.start = 1});
  const Variable y = model.variable({.start = 5});
  model.minimize(rosenbrock(x, y));
  model.subject_to(x + y == 10);
  model.subject_to(x * y == 20);
  model.subject_to(x * y == 20, "again");
  const Options options = each_factorisation();
  const Result result = solve_to_optimum(model, options);
  CHECK(result.value(x) == near(5 - std::sqrt(5.0)));
  for (const double multiplier : result.multipliers) CHECK(std::abs(multiplier) < 1e4);
  CHECK(mentions(notes_of(result), "depend on the others"));
}

TEST_CASE("a start where the Jacobian is 0 is left") {
  const Options options = each_factorisation();
  Model hyperbola;
  const auto x = hyperbola.variables(2);
  hyperbola.minimize(pow(x[0] - 5, 2) + pow(x[1] - 5, 2));
  hyperbola.subject_to(x[0] * x[1] == 16);
  CHECK(solve_to_optimum(hyperbola, options).objective == near(2));

  Model ball;  // the start is a maximum of the violation
  const auto y = ball.variables(3);
  const Expression squares = y[0] * y[0] + y[1] * y[1] + y[2] * y[2];
  ball.minimize(squares);
  ball.subject_to(squares >= 1);
  CHECK(solve_to_optimum(ball, options).objective == near(1));
}

TEST_CASE("constraints with no interior are met") {
  const Options options = each_factorisation();
  Model model;
  const auto x = model.variables(2, {.lower = 0, .start = 1});
  model.minimize(pow(x[0] - 2, 2) + pow(x[1] + 1, 2));
  model.subject_to(x[0] * x[1] <= 0);
  CHECK(solve_to_optimum(model, options).objective == near(1));
  model.subject_to(x[0] + x[1] <= 1);
  model.subject_to(x[0] + x[1] >= 1);
  CHECK(solve_to_optimum(model, options).objective == near(2));
}

// These rows hold only on the bounds, and quasi-Newton steps stall there. It is then the elastic
// form that goes on to the end.
TEST_CASE("switches with no interior are solved without second derivatives") {
  constexpr int kSwitches = 2;
  Model model;
  const auto x = model.variables(kSwitches + 1, {.lower = 0, .start = 1});
  const auto y = model.variables(kSwitches + 1, {.lower = 0, .start = 1});
  const auto on = model.variables(kSwitches + 1, {.lower = 0, .upper = 1, .start = 0.5});
  Expression cost;
  for (int i = 0; i < kSwitches; ++i) {
    cost += pow(x[i] + y[i] - 1, 2) - on[i];
    model.subject_to(x[i] * on[i] + y[i] * (1 - on[i]) == 0);
    model.subject_to(x[i] + y[i] >= on[i + 1]);
  }
  model.minimize(cost + x[kSwitches] + y[kSwitches] + on[kSwitches]);
  // With x = 0 and y = 1, each switch is on and gains 1.
  CHECK(solve_to_optimum(model, {.hessian = Hessian::bfgs}).objective == near(-kSwitches));
}

TEST_CASE("the example of Waechter and Biegler does not jam") {
  Model model;
  const Variable x = model.variable({.start = -2});
  const auto slack = model.variables(2, {.lower = 0, .start = 1});
  model.minimize(x);
  model.subject_to(x * x - slack[0] == 1);
  model.subject_to(x - slack[1] == 0.5);
  CHECK(solve_to_optimum(model, each_factorisation()).objective == near(1));
}

TEST_CASE("Maratos's example takes whole steps") {
  Model model;
  const Variable x = model.variable({.start = std::cos(0.3)});
  const Variable y = model.variable({.start = std::sin(0.3)});
  model.minimize(2 * (x * x + y * y - 1) - x);
  model.subject_to(x * x + y * y == 1);
  const Result result = solve_to_optimum(model, each_factorisation());
  CHECK(result.objective == near(-1));
  CHECK(result.counts.newton_steps == result.iterations);
}

TEST_CASE("a line of minima is optimal, its direction is named, and x does not drift along it") {
  Model model;
  const Variable x = model.variable({.name = "east"});
  const Variable y = model.variable({.name = "north"});
  model.minimize(x + y);
  model.subject_to(x + y >= 1);
  const Result result = solve_to_optimum(model, each_factorisation());
  CHECK(result.objective == near(1));
  CHECK(std::abs(result.value(x)) < 10);
  CHECK(mentions(notes_of(result), "flat direction"));
  CHECK(mentions(notes_of(result), "east"));
}

TEST_CASE("models with nothing to do are optimal") {
  const Options options = each_factorisation();
  CHECK(solve_to_optimum(Model(), options).iterations == 0);

  Model fixed;
  const Variable x = fixed.variable({.lower = 1, .upper = 1});
  fixed.minimize(3 * x + fixed.variable({.lower = 2, .upper = 2}));
  fixed.subject_to(x * x <= 4);
  const Result result = solve_to_optimum(fixed, options);
  CHECK(result.objective == 5);
  CHECK(result.multiplier(x) == near(3));

  Model rows;
  const Variable y = rows.variable({.start = 1});
  rows.subject_to(y * y == 4);
  rows.subject_to(Expression(1) <= 2);
  const Constraint free_row = rows.subject_to(exp(y) <= infinity);
  CHECK(solve_to_optimum(rows, options).value(free_row) == near(std::exp(2.0)));
}

// Each probe would gain a large share of what the barrier has left of the objective.
TEST_CASE("a minimum of 0 on rows whose multipliers vanish is accepted without the finish") {
  Model model;
  const auto x = model.variables(30, {.lower = -1, .upper = 1});
  Expression squares = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    model.set_start(x[i], i % 2 == 0 ? 0.9 : -0.9);
    squares += x[i] * x[i];
    if (i >= 2) model.subject_to((3 - 2 * x[i - 1]) * x[i - 1] - x[i - 2] - 2 * x[i] <= 0);
  }
  model.minimize(squares);
  for (const Method method : {Method::filter, Method::cg}) {
    const Result result = solve(model, {.method = method});
    CHECK(result.status == Status::optimal);
    CHECK(result.objective <= 1e-7);
  }
}

TEST_CASE("tiny units and flat objectives are solved to the user's accuracy") {
  Model box;
  box.minimize(1e12 * box.variable({.lower = 0.5e-12, .upper = 1.5e-12}));
  CHECK(solve_to_optimum(box).objective == near(0.5));

  Model utility;
  const auto x = utility.variables(2, {.lower = 0});
  utility.maximize(0.05 * pow(x[0], 0.64) + 0.4 * pow(x[1], 0.36));
  utility.subject_to(sum(x) == 5000);
  CHECK(solve_to_optimum(utility).objective == near(14.9138395));
}

TEST_CASE("steps and starts outside a function's domain are mended") {
  Model model;
  const Variable x = model.variable({.start = 10});
  model.minimize(x - log(x));
  CHECK(solve_to_optimum(model).objective == near(1));
  model.set_start(x, 0);
  CHECK(solve_to_optimum(model).objective == near(1));
  model.minimize(pow(x, 0.6));
  model.set_bounds(x, 0.5, 1);
  const Result result = solve_to_optimum(model);
  CHECK(result.objective == near(std::pow(0.5, 0.6)));
  CHECK(result.value(x) >= 0.5);
}

}  // namespace nadir::testing
