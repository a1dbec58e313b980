#include <doctest/doctest.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <nadir/check_derivatives.hpp>
#include <set>
#include <stdexcept>

#include "cli/files.hpp"
#include "cli/nl_check.hpp"
#include "cli/nl_problem.hpp"

namespace {

using nadir::cli::check_nl;
using Values = std::vector<double>;

/// ring.nl, with the first `from` replaced.
std::string ring_text(std::string_view from = "", std::string_view to = "") {
  std::string text = nadir::cli::read_file(NADIR_MODELS "/ring.nl");
  return text.replace(text.find(from), from.size(), to);
}

/// A letter for each value: n for NaN, and a dot for a number.
std::string undefined_places(const Values& values) {
  std::string places;
  for (const double value : values) places += std::isnan(value) ? 'n' : '.';
  return places;
}

}  // namespace

TEST_CASE("an .nl file cut at any byte is refused") {
  const std::string text = ring_text();
  CHECK(check_nl(text).variables == 2);
  for (std::size_t size = 0; size < text.size(); ++size) {
    CAPTURE(size);
    CHECK_THROWS_AS((void)check_nl(text.substr(0, size)), std::runtime_error);
  }
}

TEST_CASE("a damaged .nl file is refused with its line and cause") {
  const auto refused = [](const char* from, const char* to, const char* cause) {
    CHECK_THROWS_WITH((void)check_nl(ring_text(from, to)), doctest::Contains(cause));
  };
  refused(" 2 2 1 0 1", " 2000000000 2 1 0 1", "line 2: the number of variables is 2000000000");
  refused(" 2 2 1 0 1", " 2 90000000 1 0 1", "more than the file holds");
  refused(" 2 2 1 0 1", " 0 2 1 0 1", "no variables");
  refused(" 2 2 1 0 1", " 2 2 1 0 1 1", "logical constraints");
  refused(" 1 1\t", " 1 1 1 0\t", "complementarity");
  refused(" 1 1\t", " 0 1\t", "declares this nonlinear function linear");
  refused("v1\n", "v7\n", "line 17: a variable's index is 7, outside 0 to 1");
  refused("o5\n", "o99\n", "operator 99");
  refused("0 0.5", "0 0,5", "decimal comma");
  refused("C1", "C0", "repeated");
  refused("k1\n2", "k1\n1", "more nonzeros than the k segment");
  refused("0 1\n1 -1", "0 1\n0 -1", "a variable is repeated");
}

TEST_CASE("the check of an .nl file finds constant derivatives, and no others") {
  CHECK(check_nl(ring_text()).quadratic_objective);
  CHECK_FALSE(check_nl(ring_text()).linear_constraints);
  CHECK(check_nl(ring_text("o0\no5\nv0\nn2\no5\nv1\nn2", "o3\nv0\nn2")).linear_constraints);
  CHECK_FALSE(check_nl(ring_text("o0\no5\nv0\nn2\no5\nv1\nn2", "o3\nn2\nv0")).linear_constraints);
  CHECK_FALSE(check_nl(ring_text("n-2\nn2", "n-2\nn3")).quadratic_objective);
  CHECK_FALSE(check_nl(ring_text("n-2\nn2", "n-2\no0\nn1\nn2")).quadratic_objective);
  CHECK_FALSE(check_nl(ring_text("O0 0\no0", "O0 0\no2")).quadratic_objective);
}

TEST_CASE("an .nl model marks the function that is undefined, and recovers") {
  nadir::cli::NlFile file(NADIR_MODELS "/domains");
  nadir::cli::NlProblem problem(file, true);
  Values constraints(3), gradient(3), jacobian(4), hessian(problem.shape().hessian->size());
  const auto outcome = [&](const Values& x) {
    problem.hessian(x, 1, Values{1, 1, 1}, hessian);  // The reverse of the library's order.
    problem.jacobian(x, jacobian);
    problem.gradient(x, gradient);
    problem.constraints(x, constraints);
    return undefined_places({problem.objective(x)}) + ' ' + undefined_places(constraints) + ' ' +
           undefined_places(gradient) + ' ' + undefined_places(jacobian) + ' ' +
           undefined_places({hessian[0]});
  };
  CHECK(outcome({-1, 1, 1}) == "n ... nn. .... n");
  CHECK(outcome({1, -1, 2}) == ". n.. ... .n.. n");
  CHECK(constraints[2] == 8);
  CHECK(outcome({1, 0, 1}) == ". ... ... .n.. n");
  CHECK(outcome({1, 1, -1}) == "n nnn nn. nnnn n");
  CHECK(outcome({1, 1, -1}) == "n nnn nn. nnnn n");
  CHECK(outcome({2, 4, 3}) == ". ... ... .... .");
  CHECK(hessian[0] == doctest::Approx(-0.25));
  CHECK(nadir::check_derivatives(problem, {.x = Values{2, 4, 3}}).empty());
}

TEST_CASE("the library evaluates each operator that passes the check") {
  const std::string path =
      std::filesystem::temp_directory_path() / fmt::format("nadir-operator-{}.nl", getpid());
  std::set<int> evaluated;
  for (int code = 0; code < 80; ++code) {
    for (const char* operands : {"v0", "n0.5", "v0\nv1", "n0.5\nv1", "v0\nn0.5", "v0\nv1\nv0",
                                 "3\nv0\nv1\nn1", "2\nn-1\nn0\nn1\nv0"}) {
      const std::string text =
          ring_text("O0 0\n", fmt::format("O0 0\no0\no{}\n{}\n", code, operands));
      try {
        (void)check_nl(text);
      } catch (const std::runtime_error&) {
        continue;
      }
      nadir::cli::write_file(path, text);
      nadir::cli::NlFile file(path);
      nadir::cli::NlProblem problem(file, true);
      Values hessian(problem.shape().hessian->size());
      const Values x{code == 52 ? 1.5 : 0.5, 0.25};  // acosh needs more than 1, and asin less.
      problem.hessian(x, 1, Values{1, 1}, hessian);
      if (std::isfinite(hessian[0])) evaluated.insert(code);
    }
  }
  std::filesystem::remove(path);
  CHECK(evaluated.size() == 42);
}
