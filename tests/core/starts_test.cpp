// Solving from several starts.
#include <numbers>
#include <set>
#include <stdexcept>

#include "tests/core/checks.hpp"

namespace nadir::testing {
namespace {

/// (x^2 - 1)^2 + tilt * x has two minima. The start leads to the higher one, near 1.
struct TiltedWell {
  TiltedWell() { model.minimize(pow(x * x - 1, 2) + tilt * x); }

  Model model;
  Variable x = model.variable({.start = 2});
  Parameter tilt = model.parameter(0.5);
};

/// sin(x) + x / 10 on [0, 20], whose lowest point is at the bound 0 or in the first trough.
struct Waves : Problem {
  [[nodiscard]] Shape shape() const override { return {.variables = 1}; }
  void variable_bounds(Output lower, Output upper) const override {
    lower[0] = 0;
    upper[0] = 20;
  }
  void start(Output x) const override { x[0] = 17; }
  double objective(Input x) override {
    if (x[0] < forbidden_below) throw std::runtime_error("forbidden");
    return std::sin(x[0]) + x[0] / 10;
  }
  void gradient(Input x, Output values) override { values[0] = std::cos(x[0]) + 0.1; }
  void hessian(Input x, double weight, Input /*weights*/, Output values) override {
    values[0] = -weight * std::sin(x[0]);
  }
  [[nodiscard]] std::unique_ptr<Problem> copy_for_thread() const override {
    ++copies;
    return std::make_unique<Waves>(*this);
  }

  double forbidden_below = -1;
  mutable int copies = 0;
};

}  // namespace

TEST_CASE("several starts find the lower well, and list both") {
  TiltedWell well;
  const Result single = solve(well.model);
  CHECK(single.value(well.x) > 0);
  CHECK(single.minima.empty());

  Solver solver(well.model, {.starts = 12});
  const Result result = solver.solve();
  const double x = result.value(well.x);
  REQUIRE(result.status == Status::optimal);
  CHECK(x < 0);
  REQUIRE(result.minima.size() == 2);
  CHECK(result.minima[0].objective == result.objective);
  CHECK(result.minima[1].objective == near(single.objective));
  CHECK(result.minima[0].found + result.minima[1].found == 12);
  CHECK(result.iterations > single.iterations);
  CHECK(mentions(notes_of(result), "12 of 12 starts were tried: 12 optimal"));
  // The factors are the winner's: 4 x^3 - 4 x + tilt = 0 gives dx/dtilt.
  CHECK(solver.sensitivity(well.tilt).value(well.x) == near(-1 / (12 * x * x - 4)));
  CHECK(solver.solve().value(well.x) == near(x));
}

TEST_CASE("the best of several starts is the highest where the model maximises") {
  TiltedWell well;
  well.model.maximize(-pow(well.x * well.x - 1, 2) - well.tilt * well.x);
  const Result result = solve(well.model, {.starts = 12});
  CHECK(result.value(well.x) < 0);
  CHECK(result.minima.at(0).objective > result.minima.at(1).objective);
}

TEST_CASE("another start overrules a local verdict of infeasible") {
  Model model;
  const Variable x = model.variable({.lower = -2, .upper = 2, .start = 1});
  model.minimize(x * x);
  model.subject_to(pow(x * x - 1, 2) + x / 2 <= -0.25);
  const Result result = solve(model, {.starts = 10});
  CHECK(result.status == Status::optimal);
  CHECK(result.value(x) < 0);
}

TEST_CASE("starts on two threads repeat those on one exactly") {
  Waves waves;
  const Result alone = solve(waves, {.starts = 30});
  CHECK(alone.x.at(0) == near(2 * std::numbers::pi - std::acos(-0.1)));
  CHECK(waves.copies == 0);
  std::set<int> seen;
  const auto note = [&](const Iterate& iterate) {
    seen.insert(iterate.start);
    return true;
  };
  const Result shared = solve(waves, {.callback = note, .starts = 30, .threads = 2});
  CHECK(waves.copies == 1);
  CHECK(seen.size() == 30);
  CHECK(shared.x == alone.x);
  CHECK(shared.iterations == alone.iterations);
  CHECK(shared.notes == alone.notes);

  waves.forbidden_below = 3;
  CHECK_THROWS_WITH((void)solve(waves, {.starts = 100, .threads = 2}), "forbidden");
}

TEST_CASE("the callback and the time limit end the whole search") {
  Waves waves;
  const auto until = [](int start) {
    return [start](const Iterate& iterate) { return iterate.start < start; };
  };
  const Result early = solve(waves, {.callback = until(3), .starts = 1000});
  CHECK(early.status == Status::optimal);
  CHECK(mentions(notes_of(early), "4 of 1000 starts were tried: 3 optimal, 1 stopped"));
  CHECK(solve(waves, {.callback = until(0), .starts = 1000}).status == Status::stopped);
  const Result late = solve(waves, {.time_limit = 0, .starts = 1000});
  CHECK(late.status == Status::time_limit);
  CHECK(mentions(notes_of(late), "1 of 1000 starts"));
}

}  // namespace nadir::testing
