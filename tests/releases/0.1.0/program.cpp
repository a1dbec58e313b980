// A program written against nadir 0.1.0, which uses every public name of that release. It must go
// on compiling and passing, so never adapt it to a later one.
#include <cmath>
#include <cstdio>
#include <memory>
#include <nadir/check_derivatives.hpp>
#include <nadir/model.hpp>
#include <nadir/nadir.hpp>
#include <nadir/options.hpp>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <nadir/solver.hpp>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace {

using nadir::Expression;
using nadir::Status;

int failures = 0;

void expect(bool holds, const char* what) {
  if (holds) return;
  std::printf("broken since 0.1.0: %s\n", what);
  ++failures;
}

bool near(double a, double b, double tolerance = 1e-6) { return std::abs(a - b) <= tolerance; }

template <class Action>
bool is_refused(const Action& action) {
  try {
    action();
  } catch (const std::invalid_argument&) {
    return true;
  }
  return false;
}

/// The point of the line u + v = p that is nearest to the origin, which is (p / 2, p / 2).
class Projection : public nadir::Problem {
 public:
  [[nodiscard]] nadir::Shape shape() const override {
    return {.variables = 2,
            .constraints = 1,
            .derivatives = derivatives,
            .jacobian = std::vector<nadir::Entry>{{.row = 0, .column = 0}, {0, 1}},
            .hessian = std::vector<nadir::Entry>{{0, 0}, {1, 1}},
            .maximize = false,
            .linear_constraints = true,
            .owner = this};
  }
  void begin_solve() override { ++solves; }
  void variable_bounds(Output lower, Output upper) const override {
    lower[0] = -10;
    upper[1] = nadir::infinity;
  }
  void constraint_bounds(Output lower, Output upper) const override { lower[0] = upper[0] = 0; }
  void start(Output x) const override { x[0] = 3; }
  void start_multipliers(Output rows, Output /*bounds*/) const override { rows[0] = 1; }
  void scaling(double& objective, Output variables, Output rows) const override {
    objective = variables[0] = rows[0] = 2;
  }
  double objective(Input x) override { return x[0] * x[0] + x[1] * x[1]; }
  void constraints(Input x, Output values) override { values[0] = x[0] + x[1] - 2; }
  void gradient(Input x, Output values) override {
    values[0] = 2 * x[0];
    values[1] = 2 * x[1] + mistake;
  }
  void jacobian(Input /*x*/, Output values) override { values[0] = values[1] = 1; }
  void hessian(Input /*x*/, double weight, Input /*weights*/, Output values) override {
    values[0] = values[1] = 2 * weight;
  }
  void parameter_rates(int /*parameter*/, Input /*x*/, Input /*weights*/, Output gradient_rates,
                       Output constraint_rates) override {
    gradient_rates[0] = gradient_rates[1] = 0;
    constraint_rates[0] = -1;
  }
  [[nodiscard]] std::string variable_name(int index) const override {
    return index == 0 ? "east" : "north";
  }
  [[nodiscard]] std::string constraint_name(int /*index*/) const override { return "line"; }

  nadir::Derivatives derivatives = nadir::Derivatives::second;
  double mistake = 0;
  int solves = 0;
};

void callbacks_and_results() {
  Projection problem;
  nadir::Solver solver(problem);
  const nadir::Result result = solver.solve();
  expect(result.status == Status::optimal && !result.message.empty(), "the status");
  expect(near(result.objective, 2) && near(result.x[0], 1) && near(result.constraints[0], 0), "x");
  expect(near(result.multipliers[0], 2) && near(result.bound_multipliers[0], 0), "multipliers");
  expect(result.violation < 1e-8 && result.stationarity < 1e-6, "the measures");
  expect(result.second_order_checked && result.lowest_curvature > 0, "the curvature");
  expect(result.violated.empty() && result.notes.empty() && result.owner == &problem, "the rest");
  expect(result.seconds >= 0 && problem.solves == 1, "begin_solve");
  const nadir::Counts& counts = result.counts;
  expect(counts.functions > 0 && counts.gradients > 0 && counts.hessians > 0 &&
             counts.analyses == 1 && counts.factorisations > 0 && counts.cg_iterations == 0,
         "the counts of work");
  expect(counts.newton_steps + counts.modified_steps + counts.lin_steps + counts.curvilinear_steps +
                     counts.trust_region_steps ==
                 result.iterations &&
             counts.elastic_steps == 0,
         "the counts of steps");
  const nadir::Sensitivity rates = solver.sensitivity({.index = 0, .owner = &problem});
  expect(near(rates.x[1], 0.5) && near(rates.multipliers[0], 1) && rates.owner == &problem,
         "the sensitivities of a Problem");

  problem.mistake = 1;
  const std::vector<double> point{0.3, 0.4};
  const std::vector<nadir::DerivativeError> errors =
      nadir::check_derivatives(problem, nadir::DerivativeCheck{.x = point, .tolerance = 1e-4});
  expect(errors.size() == 1, "the count of wrong derivatives");
  for (const nadir::DerivativeError& error : errors) {
    expect(!error.constraint && error.variable == 1 && !error.second_variable && !error.missing &&
               near(error.given - error.estimate, 1) &&
               error.message.find("north") != std::string::npos,
           "a wrong derivative");
  }
  for (const auto order : {nadir::Derivatives::none, nadir::Derivatives::first}) {
    auto approximated = std::make_unique<Projection>();
    approximated->derivatives = order;
    expect(near(nadir::Solver(std::move(approximated)).solve().objective, 2), "approximations");
  }
}

void options() {
  using nadir::Hessian, nadir::Method, nadir::Preconditioner, nadir::Scaling, nadir::StepKind;
  const auto solves = [](const nadir::Options& chosen) {
    Projection problem;
    expect(near(nadir::solve(problem, chosen).objective, 2), "a solve with other options");
  };
  for (const Method method : {Method::automatic, Method::nullspace, Method::fullspace,
                              Method::direct, Method::cg, Method::filter}) {
    solves({.method = method});
  }
  for (const Hessian hessian : {Hessian::automatic, Hessian::exact, Hessian::bfgs, Hessian::sr1,
                                Hessian::lbfgs, Hessian::differences}) {
    solves({.hessian = hessian});
  }
  for (const auto kind :
       {Preconditioner::none, Preconditioner::diagonal, Preconditioner::cholesky}) {
    solves({.method = Method::cg, .preconditioner = kind});
  }
  for (const Scaling scaling : {Scaling::gradient, Scaling::none, Scaling::user}) {
    solves({.mu_rule = nadir::MuRule::adaptive, .scaling = scaling});
  }

  nadir::Iterate last;
  std::string log;
  solves({.tolerance = 1e-9,
          .max_iterations = 99,
          .time_limit = nadir::infinity,
          .log_level = 2,
          .loose_tolerance = 1e-7,
          .max_violation = 1e-6,
          .max_dual_residual = 1,
          .max_complementarity = 1,
          .unbounded_objective = 1e15,
          .mu_rule = nadir::MuRule::monotone,
          .mu_start = 0.01,
          .bound_push = 0.1,
          .warm_start = true,
          .filter_size = 5,
          .callback = [&last](const nadir::Iterate& seen) { return (last = seen).x.size() == 2; },
          .log = [&log](std::string_view line) { log += line; }});
  expect(log.find("optimal") != std::string::npos, "the log");
  expect(last.iteration > 0 && near(last.objective, 2) && last.violation < 1e-6 &&
             last.stationarity < 1e-6 && last.mu >= 0 && !(last.lowest_curvature < 0) &&
             last.step_norm >= 0 && last.primal_step > 0 && last.dual_step >= 0 &&
             last.trials >= 0 && !last.elastic,
         "the last iterate");
  int number = 0;
  for (const StepKind kind : {StepKind::none, StepKind::newton, StepKind::modified, StepKind::lin,
                              StepKind::curvilinear, StepKind::trust_region}) {
    expect(static_cast<int>(kind) == number++ && last.step <= StepKind::trust_region, "StepKind");
  }

  nadir::Options from_text;
  nadir::set_option(from_text, "max_iterations", "7");
  const nadir::OptionDescription second = nadir::describe_options(from_text).at(1);
  expect(second.name == "max_iterations" && second.value == "7" && !second.range.empty() &&
             !second.help.empty(),
         "options as text");
  expect(is_refused([&] { nadir::set_option(from_text, "tolerance", "-1"); }), "a wrong option");
}

void statuses() {
  std::string words;
  for (const Status status :
       {Status::optimal, Status::loosely_optimal, Status::infeasible, Status::unbounded,
        Status::iteration_limit, Status::time_limit, Status::stopped, Status::undefined,
        Status::stalled, Status::too_large}) {
    words += std::to_string(static_cast<int>(status)) + std::string(nadir::to_string(status));
  }
  expect(words ==
             "0optimal1loosely optimal2infeasible3unbounded4iteration limit5time limit6stopped"
             "7undefined8stalled9too large",
         "the statuses");
  expect(nadir::version() >= "0.1.0", "the version");

  nadir::Model model;
  const nadir::Variable x = model.variable({.start = 1});
  model.subject_to(x * x <= -1);
  const nadir::Result result = nadir::solve(model);
  expect(result.status == Status::infeasible && result.violated.size() == 1, "an infeasible model");
  for (const nadir::Violation& violation : result.violated) {
    expect(violation.constraint == 0 && near(violation.amount, 1, 1e-4), "a violation");
  }
}

/// Takes numbers and expressions alike.
template <class Number>
Number each_function(const Number& a) {
  using std::abs, std::max, std::min;
  const Number b = a + 1;
  Number total = +a - (-b);
  total += pow(a, b) + sqrt(a) + cbrt(a) + hypot(a, b) + exp(a) + exp2(a) + expm1(a);
  total -= log(a) + log2(a) + log10(a) + log1p(a) + sin(a) + cos(a) + tan(a);
  total *= asin(a) + acos(a) + atan(a) + atan2(a, b) + sinh(a) + cosh(a) + tanh(a);
  total /= asinh(a) + acosh(b) + atanh(a) + erf(a) + erfc(b) + tgamma(a) + lgamma(a);
  return total + abs(a) * min(a, b) / max(a, b);
}

void formulas() {
  nadir::Model model;
  const std::vector<nadir::Variable> x = model.variables(2, {.lower = 0.1, .upper = 0.9});
  const std::vector<Expression> terms{each_function<Expression>(x[0]), Expression(), 2};
  model.minimize(nadir::sum(terms) + nadir::sum(x));
  const std::unique_ptr<nadir::Problem> problem = model.problem();
  problem->begin_solve();
  expect(near(problem->objective(std::vector{0.4, 0.5}), each_function(0.4) + 2.9, 1e-12),
         "the functions of formulas");
  static_assert(nadir::ProblemSource<nadir::Model>);
  expect(nadir::check_derivatives(model).empty(), "their derivatives");

  const nadir::Relation open = 1 <= x[0];
  const auto is = [](const nadir::Relation& relation, double lower, double upper) {
    return relation.lower == lower && relation.upper == upper;
  };
  expect(open.next == nadir::Relation::Next::at_most && is(open <= 2, 1, 2), "a rising range");
  expect((3 >= x[0]).next == nadir::Relation::Next::at_least && is((3 >= x[0]) >= 2, 2, 3),
         "a falling range");
  expect(is(x[0] == x[1], 0, 0) && is(x[0] >= 4, 4, nadir::infinity), "relations");
  model.subject_to(
      {.lower = 0, .body = open.body, .upper = 1, .next = nadir::Relation::Next::nothing});
}

void repeated_solves() {
  nadir::Model first;
  const nadir::VariableOptions limits{.lower = 0, .upper = 9, .start = 1, .name = "width"};
  const nadir::VariableHandle width = first.variable(limits);
  const nadir::Handle<nadir::VariableKind> height = first.variable(limits);
  const nadir::Parameter fence = first.parameter(8, "fence");
  first.maximize(width * height);
  const nadir::Constraint budget = first.subject_to(width + height <= fence, "budget");
  nadir::Model model = std::move(first);

  nadir::Solver made(model, {.tolerance = 1e-9});
  nadir::Solver solver = std::move(made);
  const nadir::Result square = solver.solve();
  expect(near(square.value(width), 4) && near(square.value(budget), 0), "values by handle");
  expect(near(square.multiplier(budget), 4) && near(square.multiplier(width), 0), "multipliers");
  const nadir::Sensitivity rates = solver.sensitivity(nadir::ParameterHandle(fence));
  expect(near(rates.value(width), 0.5, 1e-4) && near(rates.multiplier(budget), 0.5, 1e-4),
         "the sensitivities of a Model");

  model.set(fence, 10);
  expect(near(solver.solve().objective, 25), "a new parameter");
  model.set_bounds(width, 0, 2);
  model.set_bounds(nadir::ConstraintHandle(budget), -nadir::infinity, -1);
  expect(near(solver.solve(square).objective, 14), "new bounds");
  model.set_start(height, 6);
  model.set_start_multiplier(width, 5);
  model.set_start_multiplier(budget, 2);
  solver.reset();
  expect(near(solver.solve().value(height), 7), "a new start");
  expect(is_refused([&] { (void)square.value(nadir::Model().variable()); }), "a foreign handle");
}

}  // namespace

int main() try {
  callbacks_and_results();
  options();
  statuses();
  formulas();
  repeated_solves();
  return failures;
} catch (const std::exception& error) {
  std::printf("broken since 0.1.0: %s\n", error.what());
  return 1;
}
