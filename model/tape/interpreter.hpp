// Values of single formulas, straight from the tape.
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "model/tape/model_data.hpp"

namespace nadir::expressions {

/// For values that are needed once a solve. Its cost follows the formulas asked for, not the whole
/// tape.
class Interpreter {
 public:
  /// `variables` tells which are fixed by their bounds. All four must outlive the interpreter.
  Interpreter(const Tape& tape, const Items& variables, std::span<const double> x,
              std::span<const double> parameters)
      : tape_(tape), variables_(variables), x_(x), parameters_(parameters) {}

  double operator()(int place);
  /// Forgets all values, but keeps their memory: the same formulas then need no allocation.
  void restart(std::span<const double> parameters);

 private:
  struct Known {
    double value = 0;
    bool is_fixed = true;
    bool is_current = true;  // False from a restart until it is computed again.
  };

  [[nodiscard]] Known of_leaf(const Node& node) const;
  [[nodiscard]] Known of_operation(const Node& node) const;
  [[nodiscard]] Known known(int place) const;

  const Tape& tape_;
  const Items& variables_;
  std::span<const double> x_;
  std::span<const double> parameters_;
  std::unordered_map<int, Known> known_;
  std::vector<int> stack_;
};

}  // namespace nadir::expressions
