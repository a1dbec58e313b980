// What outlives a model: its solvers, handles, expressions and results, and its saved form.
#include <doctest/doctest.h>

#include <nadir/nadir.hpp>
#include <optional>

#include "evaluation.hpp"
#include "model/archive.hpp"

namespace nadir::testing {
namespace {

struct Bowl {
  Bowl() { model.minimize(pow(x - centre, 2)); }

  Model model;
  Variable x = model.variable({.name = "x"});
  Parameter centre = model.parameter(3);
};

TEST_CASE("a Solver, a handle and an expression outlive their model") {
  std::optional<Bowl> bowl(std::in_place);
  Solver solver(bowl->model);
  const Variable x = bowl->x;
  const Expression twice = 2 * x;
  bowl.reset();
  const Result result = solver.solve();
  CHECK(result.value(x) == doctest::Approx(3));
  CHECK(value(result, twice + x) == doctest::Approx(9));
}

TEST_CASE("a dead model is never taken for a new one") {
  const Variable orphan = Bowl().x;
  const Result stale = solve(Bowl().model);
  const Bowl bowl;
  const Result fresh = solve(bowl.model);
  check_refusal([&] { return fresh.value(orphan); }, "another model");
  check_refusal([&] { return value(fresh, orphan + 1); }, "another model");
  check_refusal([&] { return stale.value(bowl.x); }, "another model");
}

TEST_CASE("the value of a formula uses the parameters of its own solve") {
  Bowl bowl;
  const Result result = solve(bowl.model);
  bowl.model.set(bowl.centre, 10);
  CHECK(value(result, bowl.x * bowl.centre) == doctest::Approx(9));
  CHECK(value(result, 4) == 4);
  check_refusal([&] { return value(result, bowl.model.variable()); }, "when it was solved");
}

TEST_CASE("a saved model loads as it was, and a damaged one is refused") {
  Bowl bowl;
  const Variable y = bowl.model.variable({.lower = 1, .start = 2, .name = "y"});
  const Expression curve = spline(y, Numbers{0, 1, 3}, Numbers{0, 2, 1}) * bowl.x;
  bowl.model.subject_to(-bowl.centre <= curve <= 2 * bowl.centre, "band");
  expressions::Archive archive = expressions::save(bowl.model);

  Model loaded = expressions::load(archive);
  const auto problem = loaded.problem();
  const Evaluation expected(*bowl.model.problem(), {0.5, 2});
  CHECK(Evaluation(*problem, {0.5, 2}).values == expected.values);
  CHECK(Evaluation(*problem, {0.5, 2}).hessian == expected.hessian);
  Numbers lower(1);
  Numbers upper(1);
  problem->constraint_bounds(lower, upper);
  CHECK(Numbers{lower[0], upper[0]} == Numbers{-3, 6});
  CHECK(problem->constraint_name(0) == "band");
  loaded.minimize(expressions::expression_at(loaded, expressions::locate(curve).node));
  CHECK(loaded.problem()->objective(Numbers{0.5, 2}) == expected.values[1]);

  check_refusal([&] { return expressions::load({archive.bytes, {}}); }, "needs 1 functions");
  check_refusal([] { return expressions::load({}); }, "damaged");
  archive.bytes[archive.bytes.size() / 2] ^= 1;
  check_refusal([&] { return expressions::load(archive); }, "damaged");
}

}  // namespace
}  // namespace nadir::testing
