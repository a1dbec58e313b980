// What the tests of whole solves share.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nadir/nadir.hpp>
#include <string>

#include "problems/verdict.hpp"

namespace nadir::testing {

/// Solves, and checks the status and, from fresh evaluations, the first-order conditions.
inline Result solve_to_optimum(const Model& model, const Options& options = {}) {
  const auto problem = model.problem();
  Result result = solve(*problem, options);
  INFO(result.message);
  REQUIRE(std::string(to_string(result.status)) == "optimal");
  CHECK(result.second_order_checked);
  CHECK(problems::meets_first_order_conditions(*problem, result, 1e-6));
  return result;
}

inline doctest::Approx near(double value) { return doctest::Approx(value).epsilon(1e-6); }

inline bool mentions(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

inline std::string notes_of(const Result& result) {
  std::string all;
  for (const std::string& note : result.notes) all += note + '\n';
  return all;
}

inline Expression rosenbrock(const Expression& x, const Expression& y) {
  return 100 * pow(y - x * x, 2) + pow(1 - x, 2);
}

/// Problem 71 of Hock and Schittkowski.
struct Hs71 {
  static constexpr double kOptimum = 17.0140173;

  Hs71() : x(model.variables(4, {.lower = 1, .upper = 5, .start = 1})) {
    model.set_start(x[1], 5);
    model.set_start(x[2], 5);
    model.minimize(x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]);
    product = model.subject_to(x[0] * x[1] * x[2] * x[3] >= 25);
    model.subject_to(x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3] == squares);
  }

  Model model;
  std::vector<Variable> x;
  Parameter squares = model.parameter(40);
  Constraint product;
};

}  // namespace nadir::testing
