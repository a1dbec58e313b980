#include <stdexcept>

#include "tests/algebra/reference.hpp"
#include "tests/core/checks.hpp"

namespace nadir::testing {
namespace {

constexpr std::array kActiveSetMethods{Method::projection, Method::slqp};

/// c^T x + x^T H x / 2 in a box, some of whose variables are fixed or start on a bound.
struct BoxQuadratic {
  BoxQuadratic(unsigned seed, bool convex) {
    Random random(seed);
    const int size = random.whole(1, 24);
    hessian = random.symmetric(size, 0.4);
    if (convex) hessian.diagonal().array() += 0.05 - eigenvalues(hessian)[0];
    // With no linear term, a start at 0 is stationary.
    const bool centred = !convex && seed % 3 == 0;
    const Vector linear = centred ? Vector(Vector::Zero(size)) : random.vector(size);
    lower = random.vector(size, -2, 0.5).cwiseMin(0);
    upper = random.vector(size, -0.2, 2).cwiseMax(0);
    std::vector<Variable> x;
    Expression sum = 0;
    for (int j = 0; j < size; ++j) {
      x.push_back(model.variable(
          {.lower = lower[j], .upper = upper[j], .start = centred ? 0 : random.number(-2, 2)}));
      sum += (linear[j] + hessian(j, j) / 2 * x[j]) * x[j];
      for (int k = 0; k < j; ++k)
        if (hessian(j, k) != 0) sum += hessian(j, k) * x[j] * x[k];
    }
    model.minimize(sum);
  }

  /// The lowest eigenvalue over the variables that are off their bounds.
  [[nodiscard]] double lowest_free_curvature(const std::vector<double>& x) const {
    Matrix free = hessian;
    for (Index j = 0; j < free.rows(); ++j) {
      if (std::min(x[j] - lower[j], upper[j] - x[j]) > 1e-6) continue;
      free.row(j).setZero();
      free.col(j).setZero();
    }
    return eigenvalues(free)[0];
  }

  Model model;
  Matrix hessian;
  Vector lower, upper;
};

/// A model with its second derivatives hidden.
class GradientOnly final : public Problem {
 public:
  explicit GradientOnly(const Model& model) : source_(model.problem()) {}

  [[nodiscard]] Shape shape() const override {
    return {.variables = source_->shape().variables, .derivatives = Derivatives::first};
  }
  void begin_solve() override { source_->begin_solve(); }
  void variable_bounds(Output lower, Output upper) const override {
    source_->variable_bounds(lower, upper);
  }
  void start(Output x) const override { source_->start(x); }
  double objective(Input x) override {
    least_seen = std::min(least_seen, std::ranges::min(x));
    return source_->objective(x);
  }
  void gradient(Input x, Output values) override { source_->gradient(x, values); }

  double least_seen = infinity;

 private:
  std::unique_ptr<Problem> source_;
};

}  // namespace

TEST_CASE("on quadratics in a box every method ends at a minimum, and on convex ones at the same") {
  using enum Method;
  for (unsigned seed = 0; seed < 48; ++seed) {
    const bool convex = seed % 2 == 0;
    const BoxQuadratic problem(seed, convex);
    const Result first = solve_to_optimum(problem.model);
    const auto check = [&](const Options& options) {
      CAPTURE(seed);
      CAPTURE(options.method);
      CAPTURE(options.hessian);
      Result result = solve_to_optimum(problem.model, options);
      CHECK(problem.lowest_free_curvature(result.x) >= -1e-9);
      if (convex) CHECK(result.objective == near(first.objective));
      return result;
    };
    for (const Method method : {nullspace, direct, cg}) check({.method = method});
    for (const Method method : kActiveSetMethods) {
      for (const Hessian hessian :
           {Hessian::exact, Hessian::differences, Hessian::lbfgs, Hessian::bfgs, Hessian::sr1}) {
        const Result result = check({.method = method, .hessian = hessian});
        CHECK((result.counts.hessians > 0) == (hessian == Hessian::exact));
      }
      check({.method = method, .preconditioner = Preconditioner::diagonal});
      check({.method = method, .preconditioner = Preconditioner::cholesky});
      GradientOnly products(problem.model);
      const Result result = solve(products, {.method = method, .hessian = Hessian::differences});
      CHECK(result.status == Status::optimal);
      CHECK(problem.lowest_free_curvature(result.x) >= -1e-9);
      if (convex) CHECK(result.objective == near(first.objective));
    }
  }
}

TEST_CASE("an active-set method leaves a saddle in a corner, and reports a maximum's multipliers") {
  Model model;
  const auto x = model.variables(3, {.lower = 0, .upper = 1, .start = 0});
  // The most negative curvature leads out of the box both ways.
  model.maximize(x[0] * x[0] - 10 * x[0] * x[1] - x[2]);
  for (const Method method : kActiveSetMethods) {
    for (const Hessian hessian : {Hessian::exact, Hessian::lbfgs}) {
      const Result result = solve_to_optimum(model, {.method = method, .hessian = hessian});
      CHECK(result.x == std::vector<double>{1, 0, 0});
      CHECK(result.counts.curvilinear_steps == 1);
      CHECK(result.multiplier(x[0]) == near(2));
      CHECK(result.multiplier(x[1]) == near(-10));
    }
  }
}

TEST_CASE("an active-set method takes a row that is a bound, and refuses any other") {
  Model model;
  const auto x = model.variables(2);
  const Parameter limit = model.parameter(0.5);
  model.minimize(rosenbrock(x[0], x[1]));
  const Constraint bound = model.subject_to(2 * x[0] <= 2 * limit);
  for (const Method method : kActiveSetMethods) {
    Solver solver(model, {.method = method});
    const Result result = solver.solve();
    CHECK(result.objective == near(0.25));
    CHECK(result.multiplier(bound) == near(-0.5));
    CHECK(solver.sensitivity(limit).value(x[1]) == near(1));
    CHECK_THROWS_WITH_AS((void)solve(Hs71().model, {.method = method}),
                         doctest::Contains("use method=automatic"), std::invalid_argument);
  }
}

TEST_CASE("an active-set method keeps to its limits, and shows each iterate") {
  Model model;
  const auto x = model.variables(2, {.lower = -2, .start = -1});
  model.minimize(rosenbrock(x[0], x[1]));
  std::vector<double> seen;
  Options options{.max_iterations = 4, .method = Method::projection};
  options.callback = [&](const Iterate& iterate) {
    seen.push_back(iterate.objective);
    return true;
  };
  const Result result = solve(model, options);
  CHECK(result.status == Status::iteration_limit);
  REQUIRE(seen.size() == 5);
  CHECK(std::ranges::is_sorted(seen, std::greater{}));
  CHECK(result.objective == seen.back());
  options.callback = [](const Iterate& iterate) { return iterate.iteration < 2; };
  CHECK(solve(model, options).status == Status::stopped);
}

TEST_CASE("an active-set method calls no point optimal that is none") {
  const auto solve_for = [](const auto& objective, const VariableOptions& settings,
                            Hessian hessian) {
    Model model;
    model.minimize(objective(model.variable(settings), model.variable()));
    return solve(model, {.method = Method::projection, .hessian = hessian});
  };
  using V = const Variable&;
  for (const Hessian hessian : {Hessian::exact, Hessian::lbfgs}) {
    CAPTURE(hessian);
    // A forward difference gives x^3 a positive curvature at 0.
    const auto cube = [](V x, V y) { return pow(x, 3) + y * y; };
    CHECK(solve_for(cube, {.lower = -1, .upper = 1}, hessian).objective == near(-1));
    // The first step teaches L-BFGS a curvature of 1e24.
    const auto steep = [](V x, V y) { return 2 * cosh(x) + sqrt(1 + pow(y - 7, 2)); };
    CHECK(solve_for(steep, {.start = 60}, hessian).objective == near(3));
    const auto pole = [](V x, V y) { return log(x) + y * y; };
    CHECK(solve_for(pole, {.lower = 0, .start = 1}, hessian).status > Status::loosely_optimal);
    const auto overflow = [](V x, V y) { return y * y - exp(x); };
    CHECK(solve_for(overflow, {.lower = 0}, hessian).status > Status::loosely_optimal);
    const auto ray = [](V x, V y) { return y * y - x; };
    CHECK(solve_for(ray, {.lower = 0}, hessian).status == Status::unbounded);
  }
}

TEST_CASE("with gradients alone the default projects, and stays off a bound that repels") {
  Model model;
  const auto x = model.variables(100, {.lower = 0, .upper = 1, .start = 0});
  Expression entropy = 0;
  for (int j = 0; j < 100; ++j) entropy += x[j] * log(x[j]) + (j - 50) / 25.0 * x[j];
  model.minimize(entropy);
  GradientOnly problem(model);
  const Result result = solve(problem);
  CHECK(result.status == Status::optimal);
  CHECK(result.x[0] == 1);
  CHECK(result.x[75] == near(std::exp(-2)));
  CHECK(problem.least_seen > 0);
  // One Hessian by differences takes 100 gradients.
  CHECK(result.counts.gradients < 200);
}

TEST_CASE("the default goes over to the barrier method where the projection makes no headway") {
  Model model;
  const auto x = model.variables(40, {.start = 1});
  Expression sum = 0;
  for (int j = 0; j < 40; ++j) sum += std::pow(1.8, j) * pow(x[j] - 2 + x[(j + 1) % 40] / 2, 2);
  model.minimize(sum);
  GradientOnly problem(model);
  const Options few{.max_iterations = 90};
  const Result result = solve(problem, few);
  CHECK(result.status == Status::optimal);
  CHECK(result.x[20] == near(4.0 / 3));
  CHECK(solve(problem, {.max_iterations = 90, .method = Method::projection}).status ==
        Status::iteration_limit);
}

// A string over a hump. The projection frees one point at each end of the contact in each step.
TEST_CASE("the default soon leaves the projection where the edge of a contact creeps") {
  constexpr int kPoints = 2000;
  Model model;
  Expression energy = 0;
  Expression last = 0;
  for (int j = 1; j < kPoints; ++j) {
    const double place = 2.0 * j / kPoints - 1;
    const Variable height = model.variable({.lower = 1 - 4 * place * place});
    energy += kPoints * pow(height - last, 2);
    last = height;
  }
  model.minimize(energy + kPoints * last * last);
  const Result projected = solve(model, {.method = Method::projection});
  const Result result = solve_to_optimum(model);
  CHECK(result.objective == near(projected.objective));
  CHECK(projected.iterations > 40);
  CHECK(result.iterations < 30);
}

}  // namespace nadir::testing
