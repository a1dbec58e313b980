// Recognises an objective that is a sum of squares.
#pragma once

#include <span>
#include <vector>

#include "model/interpreter.hpp"
#include "model/tape.hpp"

namespace nadir::expressions {

/// objective = constant + sum(weights[k] * residuals[k]^2).
class Squares {
 public:
  /// Finds the residuals, or none if the objective has any other term.
  explicit Squares(const Formulas& formulas);

  /// Works out the weights, which may depend on the parameters.
  void weigh(const Tape& tape, Interpreter& constants);

  [[nodiscard]] std::span<const int> residuals() const { return residuals_; }
  [[nodiscard]] std::span<const double> weights() const { return weights_; }
  /// The terms as they were written: equal residuals share a node, and each of them counts. A term
  /// with a weight of 0 does not, and one negative weight makes the count 0.
  [[nodiscard]] int count() const { return count_; }

 private:
  int objective_;
  std::vector<int> residuals_;
  std::vector<double> weights_;
  int count_ = 0;
  bool has_parameters_ = false;  // Some weight depends on one.
  bool is_weighed_ = false;
};

}  // namespace nadir::expressions
