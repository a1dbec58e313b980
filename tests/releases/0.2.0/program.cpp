// A program written against nadir 0.2.0, which uses what that release added to 0.1.0. It must go on
// compiling and passing, so never adapt it to a later one.
#include <cmath>
#include <cstdio>
#include <memory>
#include <nadir/nadir.hpp>
#include <optional>
#include <vector>

using namespace nadir;

namespace {

int failures = 0;

void expect(bool holds, const char* what) {
  if (holds) return;
  std::printf("broken since 0.2.0: %s\n", what);
  ++failures;
}

bool near(double a, double b) { return std::abs(a - b) <= 1e-6; }

// Names of the program's own, which a later release must not make ambiguous.
double huber(double r) { return r; }
double cholesky(double r) { return r; }
double inverse(double r) { return 1 / r; }

void formulas() {
  Model model;
  const Variable x = model.variable({.lower = 2.5, .upper = 2.5, .start = 2.5});
  const Parameter p = model.parameter(4);
  const std::vector<double> knots{0, 2, 4};
  const std::vector<double> heights{0, 1, 2};
  const Function line = spline(knots, heights);
  const Function product(
      {.value = [](Problem::Input a) { return a[0] * a[1]; },
       .gradient = [](Problem::Input a, Problem::Output g) { g[0] = a[1], g[1] = a[0]; },
       .hessian = [](Problem::Input, Problem::Output h) { h[1] = 1; },
       .arguments = 2,
       .name = "product",
       .thread_safe = true});
  const Condition inside = (x > 1 && x < p) || !(x != 7);
  const std::vector<Expression> list{floor(x),
                                     ceil(x),
                                     round(x),
                                     trunc(-x),
                                     rem(x, 2),
                                     less(p, x),
                                     signpow(-x, 2),
                                     logistic(x - 2.5),
                                     if_else(inside, x, p),
                                     line(x),
                                     spline(x, knots, heights),
                                     piecewise_linear(x, knots, heights),
                                     product(x, p)};
  const std::vector<double> expected{2, 3, 3, -2, 0.5, 1.5, -6.25, 0.5, 2.5, 1.25, 1.25, 1.25, 10};
  const Result result = solve(model);
  const std::vector<double> found = values(result, list);
  for (std::size_t k = 0; k < list.size(); ++k) expect(near(found[k], expected[k]), "a function");
  expect(value(result, x * p) == 10 && result.parameters.at(0) == 4, "value");
}

void repeated_solves() {
  Model model;
  const std::vector<Variable> x = model.variables(2);
  const Parameter cap = model.parameter(1);
  model.minimize(pow(x[0] - 3, 2) + pow(x[1] + 3, 2));
  const std::vector<Relation> ranges{-cap <= x[0] <= cap, -cap <= x[1] <= cap};
  const std::vector<Constraint> rows = model.subject_to(ranges, "band");
  model.set_scaling(x[0], 2);
  model.set_scaling(rows[0], 2);
  model.set_objective_scaling(0.5);

  Solver solver(model, {.max_iterations = 1, .scaling = Scaling::user});
  static_cast<void>(solver.solve());
  Options options = solver.options();
  options.max_iterations = 100;
  solver.set_options(options);
  expect(near(solver.resume().multiplier(rows[0]), -4), "resume");
  expect(near(solver.sensitivity(cap).value(x[1]), -1), "the sensitivity to a bound");
  solver.shift(x);
  solver.shift(rows, 1);
  expect(near(solver.solve().value(x[0]), 1), "shift");
}

void fits() {
  Model model;
  const Variable mean = model.variable();
  model.minimize(pow(mean - 1, 2) + pow(mean - 5, 2));
  Solver solver(model);
  static_cast<void>(solver.solve());
  for (const Estimator estimator : {Estimator::automatic, Estimator::least_squares}) {
    const auto [exists, message, matrix, errors] = solver.covariance({mean}, estimator);
    expect(exists && near(matrix.at(0), 4) && near(errors.at(0), 2), "least_squares");
  }
  expect(near(solver.covariance({mean}, Estimator::likelihood).standard_errors.at(0), 0.5),
         "likelihood");
}

void several_starts() {
  std::optional<Model> model(std::in_place);
  const Variable x = model->variable({.lower = -2, .upper = 2, .start = 1.5});
  model->minimize(pow(x * x - 1, 2) + x / 10);
  const std::unique_ptr<Problem> copy = model->problem()->copy_for_thread();
  model.reset();
  const Result result = solve(*copy, {.starts = 10, .threads = 2});
  expect(result.value(x) < 0, "a handle that outlives its model");
  const Minimum& best = result.minima.at(0);
  expect(result.minima.size() == 2 && best.found > 0 && near(best.x[0], result.x[0]), "minima");
}

}  // namespace

int main() {
  expect(huber(cholesky(inverse(2))) == 0.5, "the program's own names");
  formulas();
  repeated_solves();
  fits();
  several_starts();
  return failures == 0 ? 0 : 1;
}
