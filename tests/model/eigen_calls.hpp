// Compares Eigen's calls on formulas with the same calls on numbers.
#pragma once

#include <nadir/eigen.hpp>
#include <random>
#include <vector>

#include "evaluation.hpp"

namespace nadir::testing {

/// The entries of what a list of calls gives.
template <class Number>
struct Outputs : std::vector<Number> {
  template <class... Results>
  void add(const Results&... results) {
    (add_one(results), ...);
  }

 private:
  template <class Result>
  void add_one(const Result& result) {
    if constexpr (std::convertible_to<Result, Number>) {
      this->push_back(result);
    } else if constexpr (requires { result.coeffs(); }) {
      add_one(result.coeffs());
    } else if constexpr (requires { result.linear(); }) {
      add_one(result.matrix());
    } else {
      const Eigen::MatrixX<Number>& plain = result;
      for (const Number& entry : plain.reshaped()) this->push_back(entry);
    }
  }
};

/// `calls` takes a vector of numbers or of formulas, and returns Outputs of the same.
template <class Calls>
void check_against_numbers(int variables, const Calls& calls, int trials = 3) {
  Model model;
  for (const Expression& formula : calls(as_vector(model.variables(variables)))) {
    model.subject_to(Relation{.body = formula});
  }
  std::mt19937 random(7);
  for (int trial = 0; trial < trials; ++trial) {
    Numbers point(variables);
    for (double& entry : point) entry = std::uniform_real_distribution(-1.0, 1.0)(random);
    const Numbers expected = calls(Eigen::VectorXd(Eigen::VectorXd::Map(point.data(), variables)));
    Numbers found(expected.size());
    model.problem()->constraints(point, found);
    for (std::size_t k = 0; k < expected.size(); ++k) {
      CAPTURE(k);
      CHECK(found[k] == doctest::Approx(expected[k]).epsilon(1e-10));
    }
    check_by_differences(model, point);
  }
}

}  // namespace nadir::testing
