// Models on which the first claim of a method is wrong, or would be in the units of the start.
#include <utility>
#include <vector>

#include "tests/core/checks.hpp"

namespace nadir::testing {
namespace {

bool succeeds(const Result& result) { return result.status <= Status::loosely_optimal; }

/// -x^4 - y^4 on a box, with values alone. It notes each point at which it is called.
class Dome : public Problem {
 public:
  [[nodiscard]] Shape shape() const override {
    return {.variables = 2, .derivatives = Derivatives::none};
  }
  void variable_bounds(Output lower, Output upper) const override {
    std::ranges::fill(lower, -2);
    std::ranges::fill(upper, 2);
  }
  double objective(Input x) override {
    points.insert(points.end(), x.begin(), x.end());
    return -std::pow(x[0], 4) - std::pow(x[1], 4);
  }

  std::vector<double> points;
};

}  // namespace

TEST_CASE("a point where the first two derivatives vanish is left, unless it is a minimum") {
  for (const int power : {3, 4, 5}) {
    Model model;
    const Variable x = model.variable({.lower = -1, .upper = 1});
    model.minimize(-pow(x, power));
    CHECK(solve_to_optimum(model).objective == near(-1));
  }
  Model bowl;
  bowl.minimize(pow(bowl.variable(), 4));
  CHECK(solve_to_optimum(bowl).objective == 0);

  Model product;
  const auto x = product.variables(3, {.lower = -1, .upper = 1});
  product.minimize(x[0] * x[1] * x[2]);
  CHECK(solve_to_optimum(product).objective == near(-1));
}

TEST_CASE("one variable that falls is found among many that rise") {
  constexpr int kCount = 40;
  for (const int falling : {0, 17, kCount - 1}) {
    Model model;
    const auto x = model.variables(kCount, {.lower = -1, .upper = 1});
    Expression sum;
    for (int j = 0; j < kCount; ++j) sum += (j == falling ? -1 : 1) * pow(x[j], 4);
    model.minimize(sum);
    CHECK(solve_to_optimum(model).objective == near(-1));
  }
}

TEST_CASE("a product of an even number of zeros is left towards either sign") {
  for (const double sign : {1, -1}) {
    Model among_squares;
    const auto x = among_squares.variables(30, {.lower = -1, .upper = 1});
    Expression sum = sign * x[0] * x[1] * x[2] * x[3];
    for (int j = 4; j < 30; ++j) sum += pow(x[j] - 0.5, 2);
    among_squares.minimize(sum);
    CHECK(solve_to_optimum(among_squares).objective == near(-1));

    Model as_equation;
    const auto y = as_equation.variables(4);
    as_equation.minimize(y[0] * y[0] + y[1] * y[1] + y[2] * y[2] + y[3] * y[3]);
    as_equation.subject_to(y[0] * y[1] * y[2] * y[3] == sign * 16);
    CHECK(solve_to_optimum(as_equation).objective == near(16));
  }
}

TEST_CASE("a witness counts where a bound ends its way along a row") {
  Model model;
  const Variable x = model.variable({.lower = -1, .upper = 1});
  const Variable y = model.variable();
  model.subject_to(x == y);
  model.minimize(pow(y, 3));
  CHECK(solve_to_optimum(model).objective == near(-1));

  // The same among more variables than are tried one by one.
  Expression sum = pow(y, 5);
  Expression last = 1;
  for (const Variable& z : model.variables(20))
    sum += pow(z - 1, 2) + pow(z - std::exchange(last, z), 2);
  model.minimize(sum);
  CHECK(solve_to_optimum(model, {.hessian = Hessian::differences}).objective == near(-1));
}

TEST_CASE("a fit from guesses of 1 does not end on a plateau") {
  Model faint;
  const Variable top = faint.variable({.start = 1});
  const Variable half = faint.variable({.lower = 1e-3, .start = 1});
  Model tall;
  const auto peak = tall.variables(3, {.start = 1});
  tall.set_start(peak[1], 1.5);
  Expression of_faint;
  Expression of_tall;
  for (int k = 0; k < 20; ++k) {
    const double t = 4.0 * k / 19;
    of_faint += pow(top * t / (half + t) - 1e-5 * t / (0.7 + t), 2);
    const double height = 1e5 * std::exp(-std::pow(t - 2, 2));
    of_tall += pow(peak[0] * exp(-pow((t - peak[1]) / peak[2], 2)) - height, 2);
  }
  faint.minimize(of_faint);
  tall.minimize(of_tall);
  CHECK(solve(faint).value(half) == doctest::Approx(0.7).epsilon(1e-3));
  CHECK(solve(tall).value(peak[0]) == near(1e5));
}

TEST_CASE("an offset in the variables does not excuse equations that have no root") {
  constexpr double kDate = 1.7e9;
  Model model;
  const Variable begin = model.variable({.start = kDate});
  const Variable end = model.variable({.upper = kDate + 59, .start = kDate});
  model.subject_to(end - begin == 60);
  model.subject_to(begin + pow(end - begin - 60, 3) == kDate);
  CHECK(!succeeds(solve(model)));
}

TEST_CASE("an equation that is flat at the start is not infeasible") {
  Model model;
  const Variable x = model.variable();
  model.subject_to(pow(x, 3) == 8);
  CHECK(solve_to_optimum(model).value(x) == near(2));
}

TEST_CASE("probes keep to the bounds, are counted, and repeat exactly") {
  Dome first;
  Dome second;
  const Result result = solve(first);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == near(-32));
  CHECK(std::ranges::all_of(first.points, [](double x) { return std::abs(x) <= 2; }));
  CHECK(2 * result.counts.functions == std::ssize(first.points));
  CHECK(solve(second).x == result.x);
  CHECK(first.points == second.points);
}

TEST_CASE("a slope along a steep valley is followed to its end") {
  Model model;
  const Variable x = model.variable({.upper = 100, .start = 1});
  const Variable y = model.variable({.start = 3});
  model.minimize(1e10 * pow(x - y, 2) - x);
  const Result result = solve(model);
  CHECK(succeeds(result));
  CHECK(result.objective == near(-100));
}

TEST_CASE("a start that is 0 but for rounding does no harm") {
  for (const double start : {1e-20, -1e-17, 1e-300}) {
    Model model;
    const auto x = model.variables(2, {.start = start});
    model.minimize(x[0] + 2 * x[1]);
    model.subject_to(x[0] + x[1] >= 3);
    model.subject_to(x[0] - x[1] <= 1);
    CHECK(solve_to_optimum(model).objective == near(4));
  }
}

TEST_CASE("a huge objective is not unbounded, unless the user says so") {
  Model model;
  const Variable x = model.variable({.lower = 0, .upper = 3, .start = 1});
  model.maximize(6e23 * x);
  CHECK(solve_to_optimum(model).objective == near(1.8e24));
  CHECK(solve(model, {.unbounded_objective = 1e24}).status == Status::unbounded);
}

TEST_CASE("probes do not follow a parabola down to the last digit") {
  // With a minimum of 0 at 0, every rise counts, however small.
  Model model;
  const auto x = model.variables(200, {.start = 1});
  Expression squares;
  for (int j = 0; j < 200; ++j) squares += pow((j + 1.0) / 7 * x[j], 2);
  model.minimize(squares);
  const Result result = solve_to_optimum(model);
  CHECK(result.objective == near(0));
  CHECK(result.counts.functions < 100);
}

TEST_CASE("a row that becomes a huge bound still holds") {
  Model model;
  const Variable x = model.variable({.lower = 0, .start = 1e22});
  model.maximize(x / 1e23);
  model.subject_to(x / 6.022e23 <= 0.5);
  CHECK(solve_to_optimum(model).value(x) == near(3.011e23));
}

TEST_CASE("rows that contradict each other along a ray are infeasible") {
  Model model;
  const auto x = model.variables(2);
  model.minimize(x[1]);
  model.subject_to(x[0] - x[1] <= 0);
  model.subject_to(x[0] - x[1] >= 1);
  CHECK(solve(model).status == Status::infeasible);
}

TEST_CASE("a peak that has underflowed everywhere near the start gives no false success") {
  Model model;
  const Variable x = model.variable();
  model.minimize(-exp(-pow(x - 1000, 2)));
  const Result result = solve(model);
  if (succeeds(result))
    CHECK(result.objective == near(-1));
  else
    CHECK(mentions(result.message, "plateau"));
}

}  // namespace nadir::testing
