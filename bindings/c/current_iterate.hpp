// What a client may ask about an iterate during its intermediate callback.
#pragma once

#include <nadir/result.hpp>
#include <vector>

#include "bindings/c/client_problem.hpp"

namespace nadir::c {

/// The outputs of GetIpoptCurrentViolations for the variables or for the constraints.
struct Violations {
  std::vector<double> below;  ///< max(lower - value, 0)
  std::vector<double> above;  ///< max(value - upper, 0)
  std::vector<double> lower_complementarity;
  std::vector<double> upper_complementarity;
};

/// With `scaled`, each quantity is that of the problem after the client's factors were applied.
class CurrentIterate {
 public:
  CurrentIterate(ClientProblem& problem, const Iterate& iterate, bool scaled);

  [[nodiscard]] std::vector<double> x() const;
  [[nodiscard]] Multipliers multipliers() const;
  [[nodiscard]] Violations of_variables() const;
  // These three call the client's functions.
  [[nodiscard]] std::vector<double> constraints() const;
  [[nodiscard]] Violations of_constraints() const;
  [[nodiscard]] std::vector<double> lagrangian_gradient() const;

 private:
  [[nodiscard]] std::vector<double> scale_rates(std::vector<double> rates,
                                                const std::vector<double>& factors) const;

  ClientProblem& problem_;
  const Iterate& iterate_;
  Factors factors_;
};

}  // namespace nadir::c
