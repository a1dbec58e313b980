// Derivatives with respect to a parameter, by a forward sweep and a reverse sweep over it.
#pragma once

#include <vector>

#include "model/code/code.hpp"

namespace nadir::expressions {

/// A number for each slot of a Code. A rate is a derivative with respect to the parameter.
struct Rates {
  std::vector<double> rates;
  std::vector<double> adjoints;
  std::vector<double> adjoint_rates;

  void reset(const Code& code);
  /// Extends `rates` from the parameters to every value, and then carries `adjoints` and their
  /// rates from the functions down to the variables. The code must hold its values.
  void propagate(Code& code);

 private:
  void forward(Code& code, const Instruction& instruction);
  void backward(const Code& code, const Instruction& instruction);
};

}  // namespace nadir::expressions
