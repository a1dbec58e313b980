// Dense copies of what a Problem computes, and the checks that the tests of models share.
#pragma once

#include <doctest/doctest.h>

#include <cstddef>
#include <nadir/model.hpp>
#include <stdexcept>
#include <string>
#include <vector>

namespace nadir::testing {

using Numbers = std::vector<double>;

struct Evaluation {
  /// The Hessian is that of weights[0] * f + sum(weights[i + 1] * c[i]); no weights mean all 1.
  Evaluation(Problem& problem, const Numbers& x, Numbers weights = {}) {
    const Shape shape = problem.shape();
    weights.resize(shape.constraints + 1, 1);
    values.resize(weights.size());
    values[0] = problem.objective(x);
    problem.constraints(x, std::span(values).subspan(1));

    gradients.assign(weights.size(), Numbers(x.size()));
    problem.gradient(x, gradients[0]);
    const std::vector<Entry> jacobian_pattern = shape.jacobian.value_or(std::vector<Entry>{});
    Numbers entries(jacobian_pattern.size());
    problem.jacobian(x, entries);
    for (std::size_t k = 0; k < entries.size(); ++k) {
      gradients[jacobian_pattern[k].row + 1][jacobian_pattern[k].column] += entries[k];
    }
    weighted_gradient.resize(x.size());
    for (std::size_t i = 0; i < weights.size(); ++i) {
      for (std::size_t j = 0; j < x.size(); ++j)
        weighted_gradient[j] += weights[i] * gradients[i][j];
    }

    hessian.assign(x.size(), Numbers(x.size()));
    const std::vector<Entry> hessian_pattern = shape.hessian.value_or(std::vector<Entry>{});
    entries.resize(hessian_pattern.size());
    problem.hessian(x, weights[0], std::span(weights).subspan(1), entries);
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const auto [row, column] = hessian_pattern[k];
      hessian[row][column] += entries[k];
      if (row != column) hessian[column][row] += entries[k];
    }
  }

  Numbers values;  ///< The objective, then the constraints.
  std::vector<Numbers> gradients;
  Numbers weighted_gradient;
  std::vector<Numbers> hessian;
};

inline std::size_t hessian_entries(const Problem& problem) {
  return problem.shape().hessian.value_or(std::vector<Entry>{}).size();
}

inline constexpr double kStep = 1e-5;

inline doctest::Approx slope(double below, double above) {
  return doctest::Approx((above - below) / (2 * kStep)).epsilon(1e-6);
}

inline void check_by_differences(const Model& model, const Numbers& x,
                                 const Numbers& weights = {}) {
  const auto problem = model.problem();
  const Evaluation at(*problem, x, weights);
  for (std::size_t j = 0; j < x.size(); ++j) {
    Numbers moved = x;
    moved[j] = x[j] - kStep;
    const Evaluation below(*problem, moved, weights);
    moved[j] = x[j] + kStep;
    const Evaluation above(*problem, moved, weights);
    for (std::size_t i = 0; i < at.values.size(); ++i) {
      REQUIRE(at.gradients[i][j] == slope(below.values[i], above.values[i]));
    }
    for (std::size_t i = 0; i < x.size(); ++i) {
      REQUIRE(at.hessian[i][j] == slope(below.weighted_gradient[i], above.weighted_gradient[i]));
    }
  }
}

template <class Action>
void check_refusal(const Action& action, const std::string& words) {
  std::string message;
  try {
    static_cast<void>(action());
  } catch (const std::invalid_argument& error) {
    message = error.what();
  }
  CAPTURE(message);
  CHECK(message.find(words) != std::string::npos);
}

}  // namespace nadir::testing
