#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <nadir/nadir.hpp>
#include <numeric>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

namespace nadir {
namespace {

// A chain of rows by which each variable exceeds the one before, between two bounds that are too
// close for it. The other rows and bounds hold wherever the chain's variables may need to go.
struct PlantedChain {
  static constexpr int kVariables = 40;
  static constexpr int kRows = 300;

  PlantedChain(unsigned seed, bool curved) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> uniform(-1, 1);
    x = model.variables(kVariables, {.lower = -50, .upper = 50});
    std::vector<int> chain(kVariables);
    std::iota(chain.begin(), chain.end(), 0);
    std::ranges::shuffle(chain, random);
    chain.resize(2 + seed % 7);
    model.set_bounds(x[chain.front()], 0, 50);
    model.set_bounds(x[chain.back()], -50, 0.5);
    variables = {std::min(chain.front(), chain.back()), std::max(chain.front(), chain.back())};

    const auto any = [&] { return x[random() % kVariables]; };
    for (std::size_t link = 0; std::ssize(rows) < kRows || link + 1 < chain.size();) {
      const double unit = std::pow(10, 3 * uniform(random));
      if (link + 1 < chain.size() && random() % 30 == 0) {
        const Expression rise = x[chain[link + 1]] - x[chain[link]];
        const Expression body = unit * (curved ? rise + sin(rise) / 2 : rise);
        rows.push_back(model.subject_to(link++ % 2 == 0 ? body >= unit : body == unit));
        constraints.push_back(rows.back().index);
      } else {
        const Expression mixed = uniform(random) * any() + uniform(random) * any();
        rows.push_back(model.subject_to(unit * (curved ? mixed + cos(any()) : mixed) <= 30 * unit));
      }
    }
    model.minimize(pow(x[0] - 1, 2));
  }

  Model model;
  std::vector<Variable> x;
  std::vector<Constraint> rows;
  std::vector<int> constraints, variables;
};

TEST_CASE("a conflict planted among idle rows is found exactly, and needs each member") {
  for (unsigned seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    PlantedChain planted(seed, seed % 2 == 1);
    Solver solver(planted.model);
    REQUIRE(solver.solve().status == Status::infeasible);
    const Conflict conflict = solver.conflict();
    CHECK(conflict.constraints == planted.constraints);
    CHECK(conflict.variables == planted.variables);
    CHECK(conflict.minimal);
    for (const int row : conflict.constraints) {
      PlantedChain spared(seed, seed % 2 == 1);
      spared.model.set_bounds(spared.rows[row], -infinity, infinity);
      CHECK(solve(spared.model).status == Status::optimal);
    }
    for (const int variable : conflict.variables) {
      PlantedChain spared(seed, seed % 2 == 1);
      spared.model.set_bounds(spared.x[variable], -infinity, infinity);
      CHECK(solve(spared.model).status == Status::optimal);
    }
  }
}

TEST_CASE("a conflict is told in the model's names") {
  Model model;
  const Variable width = model.variable({.lower = 0, .upper = 2, .name = "width"});
  const Variable height = model.variable({.lower = 3, .upper = 3, .name = "height"});
  const Variable other = model.variable({.lower = 0, .upper = 1});
  model.subject_to(abs(width - other) <= 5, "idle");
  model.subject_to(width * height >= 7, "area");
  Solver solver(model);
  CHECK_THROWS_AS(static_cast<void>(solver.conflict()), std::logic_error);
  REQUIRE(solver.solve().status == Status::infeasible);
  const Conflict conflict = solver.conflict();
  CHECK(
      conflict.message.starts_with("The constraint area cannot hold with the bounds width <= 2, "
                                   "height = 3. The finding is local"));
  CHECK(conflict.variable_sides == std::vector{Conflict::Side::upper, Conflict::Side::both});
  CHECK(conflict.constraint_sides == std::vector{Conflict::Side::lower});

  SUBCASE("and the time limit ends the search") {
    solver.set_options({.time_limit = 0});
    const Conflict rough = solver.conflict();
    CHECK_FALSE(rough.minimal);
    CHECK(
        rough.message.ends_with("The time limit ended the search, so the set may not be minimal."));
    CHECK(std::ranges::includes(rough.constraints, conflict.constraints));
  }
  SUBCASE("and the callback ends the search") {
    solver.set_options({.callback = [](const Iterate&) { return false; }});
    CHECK(solver.conflict().message.find("was stopped") != std::string::npos);
  }
  SUBCASE("unless the model was mended meanwhile") {
    model.set_bounds(width, 0, 9);
    CHECK(solver.conflict().constraints.empty());
  }
}

TEST_CASE("of several conflicts one is given, also through kinks and large coefficients") {
  Model model;
  const auto x = model.variables(3);
  const Variable y = model.variable({.lower = 0, .upper = 1});
  SUBCASE("twice the same") {
    model.subject_to(abs(x[0]) + abs(x[1]) <= 1);
    model.subject_to(x[0] + x[1] >= 3);
    model.subject_to(2 * x[0] + 2 * x[1] >= 6);
  }
  SUBCASE("a ball and a plane") {
    model.subject_to(hypot(x[0], x[1] - 1) <= 1);
    model.subject_to(x[0] - x[1] == 4);
    model.subject_to(x[2] * x[0] <= 4);
  }
  SUBCASE("a bound that counts for little") {
    model.subject_to(x[0] + 1e-6 * y >= 2);
    model.subject_to(x[0] <= 1);
    Solver solver(model);
    REQUIRE(solver.solve().status == Status::infeasible);
    CHECK(solver.conflict().variables == std::vector{y.index});
  }
  Solver solver(model);
  REQUIRE(solver.solve().status == Status::infeasible);
  const Conflict conflict = solver.conflict();
  REQUIRE(conflict.constraints.size() == 2);
  CHECK(conflict.constraints[0] == 0);
  CHECK(conflict.minimal);
}

// Two discs that lie apart, and a large one around both.
class ThreeDiscs : public Problem {
 public:
  explicit ThreeDiscs(Derivatives derivatives) : derivatives_(derivatives) {}

  [[nodiscard]] Shape shape() const override {
    return {.variables = 2, .constraints = 3, .derivatives = derivatives_};
  }
  void constraint_bounds(Output lower, Output upper) const override {
    std::ranges::fill(lower, -infinity);
    upper[0] = upper[2] = 1;
    upper[1] = 100;
  }
  double objective(Input x) override { return x[1]; }
  void constraints(Input x, Output c) override {
    for (int i = 0; i < 3; ++i) c[i] = std::pow(x[0] - 2 * i, 2) + x[1] * x[1];
  }
  void gradient(Input /*x*/, Output g) override { g[0] = 0, g[1] = 1; }
  void jacobian(Input x, Output j) override {
    for (std::size_t i = 0; i < 3; ++i) {
      j[2 * i] = 2 * (x[0] - 2 * static_cast<double>(i));
      j[2 * i + 1] = 2 * x[1];
    }
  }
  void hessian(Input /*x*/, double /*objective_weight*/, Input y, Output h) override {
    h[0] = h[2] = 2 * (y[0] + y[1] + y[2]);
    h[1] = 0;
  }

 private:
  Derivatives derivatives_;
};

TEST_CASE("a problem of callbacks has its conflict, whatever derivatives it gives") {
  for (const Derivatives given : {Derivatives::second, Derivatives::first, Derivatives::none}) {
    CAPTURE(static_cast<int>(given));
    ThreeDiscs problem(given);
    Solver solver(problem);
    REQUIRE(solver.solve().status == Status::infeasible);
    const Conflict conflict = solver.conflict();
    CHECK(conflict.constraints == std::vector{0, 2});
    CHECK(conflict.minimal);
  }
}

}  // namespace
}  // namespace nadir
