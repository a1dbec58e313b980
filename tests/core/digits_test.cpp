// Solves that come to rest at the limit of the objective's digits.
#include <functional>
#include <random>
#include <utility>
#include <vector>

#include "core/verdict/checker.hpp"
#include "core/verdict/resolution.hpp"
#include "tests/core/checks.hpp"

namespace nadir::testing {
namespace {

class Values : public Problem {
 public:
  Values(std::function<double(Input)> function, std::vector<double> first)
      : function_(std::move(function)), first_(std::move(first)) {}

  [[nodiscard]] Shape shape() const override {
    return {.variables = static_cast<int>(first_.size()), .derivatives = Derivatives::none};
  }
  void start(Output x) const override { std::ranges::copy(first_, x.begin()); }
  double objective(Input x) override { return function_(x); }

 private:
  std::function<double(Input)> function_;
  std::vector<double> first_;
};

double valley(Problem::Input x) {
  return 100 * std::pow(x[1] - x[0] * x[0], 2) + std::pow(1 - x[0], 2);
}

bool is_rounding_at_zero(const std::function<double(double)>& function, double gain) {
  Values problem([&](Problem::Input x) { return function(x[0]); }, {0});
  Counts counts;
  UserProblem user(problem, problem.shape(), counts);
  user.begin_solve();
  return is_rounding(user, Vector::Zero(1), gain);
}

}  // namespace

TEST_CASE("rounding is told from a tiny dip and from a jump") {
  const auto cancelling = [](double x) { return std::exp(x) - 1 - x; };
  CHECK(is_rounding_at_zero(cancelling, 1e-16));
  CHECK(!is_rounding_at_zero(cancelling, 1e-13));
  CHECK(!is_rounding_at_zero([](double x) { return x * x - 2e-12 * x; }, 1e-24));
  CHECK(!is_rounding_at_zero([](double x) { return x > 0 ? -1.0 : 0.0; }, 1));
}

TEST_CASE("an objective whose terms cancel at 0 is optimal there, from far and from near") {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> any(-0.8, 0.8);
  for (int trial = 0; trial < 40; ++trial) {
    CAPTURE(trial);
    Model model;
    Expression objective = 0;
    for (const Variable& x : model.variables(1 + trial % 5, {.lower = -1, .upper = 5})) {
      model.set_start(x, (trial % 2 == 0 ? 1 : 1e-7) * any(random));
      objective += exp(x) - 1 - x;
    }
    model.minimize(objective);
    const Result result = solve(model);
    CHECK(result.status == Status::optimal);
    CHECK(std::abs(result.objective) <= 1e-12);
  }
}

TEST_CASE("a function without derivatives that starts at its answer is optimal there") {
  for (const double constant : {0.0, 3.0}) {
    const auto function = [&](Problem::Input x) { return constant + valley(x); };
    Values cold(function, {-1.2, 1});
    for (const std::vector<double>& start : {solve(cold).x, {1, 1}}) {
      Values again(function, start);
      const Result result = solve(again);
      CHECK(result.status <= Status::loosely_optimal);
      CHECK(std::abs(result.x[0] - 1) <= 1e-5);
    }
  }
}

TEST_CASE("a slope of 0 at x = 0 is not lost in the error of its difference") {
  Values problem([](Problem::Input x) { return 3 + std::pow(std::exp(3 * x[0]) - 1, 2); }, {0});
  const Result result = solve(problem);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == near(3));
}

TEST_CASE("a large objective without derivatives is solved to its own digits") {
  for (const auto& [factor, constant] : {std::pair{1e4, 0.0}, {1e9, 0.0}, {1e9, 1.0}}) {
    CAPTURE(factor);
    Values problem([factor = factor, constant = constant](
                       Problem::Input x) { return factor * (constant + valley(x)); },
                   {-1.2, 1});
    const Result result = solve(problem);
    CHECK(result.status <= Status::loosely_optimal);
    CHECK(std::abs(result.x[0] - 1) <= 1e-5);
  }
}

TEST_CASE("a root is no minimum where repeated equations leave the objective room to fall") {
  Model model;
  const auto x = model.variables(2, {.lower = 0, .upper = 2});
  model.minimize(x[0] + x[1]);
  model.subject_to(x[0] == x[1]);
  model.subject_to(2 * x[0] == 2 * x[1]);
  const auto problem = model.problem();
  problem->begin_solve();
  Counts counts;
  UserProblem user(*problem, problem->shape(), counts);
  user.begin_solve();
  Claim claim;
  claim.belief = Belief::noisy_root;
  claim.x = claim.units = Vector::Ones(2);
  claim.multipliers = {Vector::Zero(2), Vector::Zero(2)};
  const Options options;
  const Verdict verdict = Checker(options).check(user, claim, {});
  CHECK(verdict.status == Status::stalled);
  CHECK(verdict.gain == near(2));
}

}  // namespace nadir::testing
