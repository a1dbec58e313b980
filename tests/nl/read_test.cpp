#include "nl/read.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <nadir/check_derivatives.hpp>
#include <nadir/solver.hpp>
#include <stdexcept>
#include <thread>

#include "tests/nl/samples.hpp"

namespace {

namespace samples = nadir::nl::samples;
using nadir::nl::parse;
using Values = std::vector<double>;

/// A letter for each value: n where it is not finite, and a dot where it is.
std::string undefined_places(const Values& values) {
  std::string places;
  for (const double value : values) places += std::isfinite(value) ? '.' : 'n';
  return places;
}

}  // namespace

TEST_CASE("an .nl file cut at any byte is refused") {
  const std::string text = samples::model("ring");
  CHECK(parse(text).header.variables == 2);
  for (std::size_t size = 0; size < text.size(); ++size) {
    CAPTURE(size);
    CHECK_THROWS_AS((void)parse(text.substr(0, size)), std::runtime_error);
  }
}

TEST_CASE("a damaged .nl file is refused with its line and cause") {
  const auto refused = [](const char* from, const char* to, const char* cause) {
    CHECK_THROWS_WITH((void)parse(samples::model("ring", from, to)), doctest::Contains(cause));
  };
  refused(" 2 2 1 0 1", " 2000000000 2 1 0 1", "line 2: the number of variables is 2000000000");
  refused(" 2 2 1 0 1", " 2 90000000 1 0 1", "more than the file holds");
  refused(" 2 2 1 0 1", " 0 2 1 0 1", "no variables");
  refused(" 2 2 1 0 1", " 2 2 1 0 1 1", "logical constraints");
  refused("\n1 2\n", "\n5 1 3\n", "a variable's number is 3, outside 1 to 2");
  refused(" 1 1\t", " 0 1\t", "declares this nonlinear function linear");
  refused("v1\n", "v7\n", "line 17: a variable's index is 7, outside 0 to 1");
  refused("o5\n", "o99\n", "operator 99");
  refused("0 0.5", "0 0,5", "decimal comma");
  refused("C1", "C0", "repeated");
  refused("k1\n2", "k1\n1", "more nonzeros than the k segment");
  refused("0 1\n1 -1", "0 1\n0 -1", "a variable is repeated");
  refused("0 -10 10", "0 10 -10", "the bounds of variable x[0] leave no value");
  refused("C0\n", "S0 1 sosno\n1 1\nC0\n", "special ordered sets");
  refused("C0\n", "S0 1 sos\n1 1\nC0\n", "special ordered sets");
}

TEST_CASE("each operator of an .nl file has its value and its derivatives") {
  const double x = 0.7;
  const double y = -0.3;
  const std::vector<std::pair<const char*, double>> cases{
      {"o0 v0 v1", x + y},
      {"o1 v0 v1", x - y},
      {"o2 v0 v1", x * y},
      {"o3 v0 v1", x / y},
      {"o4 v0 v1", std::fmod(x, y)},
      {"o5 v0 v1", std::pow(x, y)},
      {"o6 v0 v1", x - y},
      {"o6 v1 v0", 0},
      {"o11 3 v0 v1 n1", y},
      {"o12 3 v1 v0 n0", x},
      {"o13 v1", -1},
      {"o14 v0", 1},
      {"o15 v1", -y},
      {"o16 v0", -x},
      {"o35 o20 o22 v0 v1 o23 v1 v0 v0 v1", x},
      {"o35 o21 o28 v0 v1 o29 v1 v0 v0 v1", y},
      {"o35 o34 o24 v0 v1 v0 o43 v1", x},
      {"o2 v0 o30 v0 v1", x},
      {"o35 n0 v0 v1", y},
      {"o37 v0", std::tanh(x)},
      {"o38 v0", std::tan(x)},
      {"o39 v0", std::sqrt(x)},
      {"o40 v0", std::sinh(x)},
      {"o41 v0", std::sin(x)},
      {"o42 v0", std::log10(x)},
      {"o43 v0", std::log(x)},
      {"o44 v0", std::exp(x)},
      {"o45 v0", std::cosh(x)},
      {"o46 v0", std::cos(x)},
      {"o47 v0", std::atanh(x)},
      {"o48 v0 v1", std::atan2(x, y)},
      {"o49 v0", std::atan(x)},
      {"o50 v0", std::asinh(x)},
      {"o51 v0", std::asin(x)},
      {"o52 o0 v0 n1", std::acosh(x + 1)},
      {"o53 v0", std::acos(x)},
      {"o54 4 v0 v1 s2 l-5", x + y - 3},
      {"o64 3 n-1 n-0.1 n2 n0.5 n3 v0", 2 * 0.5 + 3 * (x - 0.5)},
      {"o64 3 n-1 n-0.1 n2 n0.5 n3 v1", 2 * -0.1 - (y + 0.1)},
      {"o79 v0", 1 / (1 + std::exp(-x))},
      {"o80 v1 n1.5", -std::pow(-y, 1.5)},
  };
  const Values point{x, y};
  for (const auto& [formula, expected] : cases) {
    const std::string text = samples::with_objective(formula);
    CAPTURE(text);
    const auto problem = parse(text).model.problem();
    problem->begin_solve();
    CHECK(problem->objective(point) == doctest::Approx(expected).epsilon(1e-14));
    CHECK(nadir::check_derivatives(*problem, {.x = point}).empty());
  }
}

TEST_CASE("an .nl model is undefined only in the functions that have the fault") {
  const auto problem = parse(samples::model("domains")).model.problem();
  problem->begin_solve();
  const auto outcome = [&](const Values& x) {
    Values constraints(3);
    problem->constraints(x, constraints);
    return undefined_places({problem->objective(x)}) + ' ' + undefined_places(constraints);
  };
  CHECK(outcome({-1, 1, 1}) == "n ...");
  CHECK(outcome({1, -1, 2}) == ". n..");
  CHECK(outcome({1, 1, -1}) == ". .n.");
  CHECK(outcome({2, 4, 3}) == ". ...");
}

TEST_CASE("threads read and solve .nl files side by side") {
  const std::string text = samples::model("ring");
  Values objectives(2);
  const auto work = [&](int k) { objectives[k] = nadir::solve(parse(text).model).objective; };
  std::thread other(work, 0);
  work(1);
  other.join();
  CHECK(objectives[0] == doctest::Approx(2));
  CHECK(objectives[0] == objectives[1]);
}
