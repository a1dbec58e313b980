// A client's callbacks as a Problem, and the translation of its multipliers.
#pragma once

#include <IpStdCInterface.h>

#include <nadir/problem.hpp>
#include <optional>
#include <span>
#include <vector>

#include "ipopt/settings.hpp"

namespace nadir::c {

/// A number for the objective, for each variable and for each constraint.
struct Factors {
  double objective = 1;
  std::vector<double> variables;
  std::vector<double> constraints;
};

struct Bounds {
  std::vector<double> lower;
  std::vector<double> upper;
};

/// What the client has said about its problem before a solve.
struct Definition {
  Bounds variables;
  Bounds constraints;
  int jacobian_entries = 0;
  int hessian_entries = 0;
  int first_index = 0;
  Eval_F_CB objective = nullptr;
  Eval_G_CB constraint_values = nullptr;
  Eval_Grad_F_CB gradient = nullptr;
  Eval_Jac_G_CB jacobian = nullptr;
  Eval_H_CB hessian = nullptr;
  Factors factors;
};

/// Multipliers in Ipopt's form: grad f + J^T constraints - lower + upper = 0.
struct Multipliers {
  std::vector<double> constraints;
  std::vector<double> lower;
  std::vector<double> upper;
};

class ClientProblem : public Problem {
 public:
  /// Asks the client for its patterns. Throws std::invalid_argument if it gives no Jacobian's.
  ClientProblem(Definition definition, const ipopt::Settings& settings, UserDataPtr user_data);

  void set_start(std::vector<double> x, Multipliers multipliers);
  [[nodiscard]] const Definition& definition() const { return definition_; }
  [[nodiscard]] bool lacks_hessian() const { return lacks_hessian_; }
  [[nodiscard]] bool takes_differences() const { return shape_.derivatives == Derivatives::none; }
  [[nodiscard]] const std::vector<Entry>& jacobian_pattern() const { return *shape_.jacobian; }
  /// From multipliers with the signs of Result.
  [[nodiscard]] Multipliers translate(Input of_constraints, Input of_bounds) const;

  [[nodiscard]] Shape shape() const override { return shape_; }
  void variable_bounds(Output lower, Output upper) const override;
  void constraint_bounds(Output lower, Output upper) const override;
  void start(Output x) const override;
  void start_multipliers(Output of_constraints, Output of_bounds) const override;
  void scaling(double& of_objective, Output of_variables, Output of_constraints) const override;

  double objective(Input x) override;
  void constraints(Input x, Output values) override;
  void gradient(Input x, Output values) override;
  void jacobian(Input x, Output values) override;
  void hessian(Input x, double objective_weight, Input weights, Output values) override;

 private:
  Definition definition_;
  UserDataPtr user_data_;
  Shape shape_;
  bool lacks_hessian_ = false;
  std::vector<double> start_;
  Multipliers start_multipliers_;
  // The client gets these copies, since its callbacks take pointers that are not const.
  std::vector<double> x_;
  std::vector<double> weights_;
};

}  // namespace nadir::c
