// Recognises an objective that is a sum of squares.
#pragma once

#include <span>
#include <vector>

#include "model/tape/interpreter.hpp"
#include "model/tape/tape.hpp"

namespace nadir::expressions {

/// objective = constant + sum(weight * residual^2).
class Squares {
 public:
  /// `constants` gives the weights and the constant, which may be formulas in the parameters.
  Squares(const Formulas& formulas, Interpreter& constants);

  /// The places of the residuals that are not linear, which are the same for any parameters. There
  /// are none if the objective has another kind of term.
  [[nodiscard]] std::span<const int> residuals() const { return residuals_; }
  [[nodiscard]] std::span<const double> weights() const { return weights_; }
  /// All squares with a positive weight. One negative weight makes the count 0.
  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] double constant() const { return constant_; }
  [[nodiscard]] bool has_parameters() const { return has_parameters_; }

 private:
  bool walk(const Tape& tape, int objective, Interpreter& constants);

  std::vector<int> residuals_;
  std::vector<double> weights_;
  int count_ = 0;
  double constant_ = 0;
  bool has_parameters_ = false;
};

}  // namespace nadir::expressions
