// An .nl model as a Problem, evaluated by the AMPL Solver Library (ASL).
#pragma once

#include <cstdint>
#include <memory>
#include <nadir/problem.hpp>
#include <string>
#include <vector>

#include "cli/nl_file.hpp"

struct ASL;

namespace nadir::cli {

/// The library is not reentrant: one of these at a time, on one thread.
class NlProblem final : public Problem {
 public:
  /// `file` must outlive the problem. Without `with_hessian`, its pattern is never worked out.
  NlProblem(NlFile& file, bool with_hessian);

  [[nodiscard]] Shape shape() const override;
  void variable_bounds(Output lower, Output upper) const override;
  void constraint_bounds(Output lower, Output upper) const override;
  void start(Output x) const override;
  void start_multipliers(Output constraints, Output bounds) const override;
  void scaling(double& objective, Output variables, Output constraints) const override;

  double objective(Input x) override;
  void constraints(Input x, Output values) override;
  void gradient(Input x, Output values) override;
  void jacobian(Input x, Output values) override;
  void hessian(Input x, double objective_weight, Input weights, Output values) override;

  [[nodiscard]] std::string variable_name(int index) const override;
  [[nodiscard]] std::string constraint_name(int index) const override;

  [[nodiscard]] bool maximizes() const;

 private:
  enum class State : std::uint8_t { unknown, defined, undefined };
  /// What the library has computed at x_. It needs values before gradients before the Hessian.
  struct Progress {
    State shared = State::unknown;  ///< The defined variables.
    State objective = State::unknown;
    State constraints = State::unknown;
    State gradient = State::unknown;
    State jacobian = State::unknown;
  };
  struct Release {
    void operator()(ASL* asl) const;
  };

  // Each says whether its functions are defined at x.
  bool move_to(Input x);
  bool evaluate_objective(Input x);
  bool evaluate_constraints(Input x);
  bool evaluate_hessian(Input x, double objective_weight, Input weights, Output values);

  const NlFile& file_;
  std::unique_ptr<ASL, Release> asl_;
  bool with_hessian_;
  Progress progress_;
  std::vector<double> x_;
  double objective_ = 0;
  std::vector<double> constraints_;
  std::vector<double> objective_weights_;
  std::vector<double> constant_hessian_;  ///< Of a quadratic program's objective, once known.
};

}  // namespace nadir::cli
