// A least_squares::Problem as the solver sees it: a sum of squares with all its derivatives.
#pragma once

#include <memory>

#include "core/form/fit_residuals.hpp"
#include "curvature/difference_hessian.hpp"

namespace nadir {

/// The Hessian is 2 J^T J, which is as exact as J, plus the curvature of the residuals and the
/// constraints, which comes from differences of their Jacobians.
class FitProblem final : public Problem, public Structure, public SelfDifferenced {
 public:
  /// `source` must outlive it.
  explicit FitProblem(least_squares::Problem& source);

  // The user's own.
  void variable_bounds(Output lower, Output upper) const override {
    source_.variable_bounds(lower, upper);
  }
  void constraint_bounds(Output lower, Output upper) const override {
    source_.constraint_bounds(lower, upper);
  }
  void start(Output x) const override { source_.start(x); }
  void start_multipliers(Output constraints, Output bounds) const override {
    source_.start_multipliers(constraints, bounds);
  }
  void scaling(double& objective, Output variables, Output constraints) const override {
    source_.scaling(objective, variables, constraints);
  }
  void constraints(Input x, Output values) override { source_.constraints(x, values); }
  void parameter_rates(int parameter, Input x, Input weights, Output gradient_rates,
                       Output constraint_rates) override {
    source_.parameter_rates(parameter, x, weights, gradient_rates, constraint_rates);
  }
  [[nodiscard]] std::string variable_name(int index) const override {
    return source_.variable_name(index);
  }
  [[nodiscard]] std::string constraint_name(int index) const override {
    return source_.constraint_name(index);
  }

  [[nodiscard]] Shape shape() const override;
  void begin_solve() override;
  double objective(Input x) override;
  void gradient(Input x, Output values) override;
  void jacobian(Input x, Output values) override;
  void hessian(Input x, double objective_weight, Input weights, Output values) override;

  [[nodiscard]] Shape outline() const override;
  [[nodiscard]] std::span<const double> parameters() const override { return {}; }
  Problem* rewritten() override { return nullptr; }
  void complete_point(Output /*x*/) override {}
  [[nodiscard]] bool is_linear(int row) const override {
    return row >= 0 && residuals.layout.linear_constraints;
  }
  [[nodiscard]] int squares() const override { return residuals.layout.residuals; }
  double sum_of_squares(Input x) override { return objective(x); }
  void gauss_newton_hessian(Input x, double objective_weight, Input weights,
                            Output values) override;
  std::string kink_near(Input /*x*/) override { return {}; }

  [[nodiscard]] Noise noise() const override;
  bool reconsider() override;
  int collect_evaluations() override;

  FitResiduals residuals;
  Differencer row_differencer;  ///< Idle if the constraints have a Jacobian.

 private:
  [[nodiscard]] SymmetricMatrix hessian_pattern() const;
  void find_hessian(Input x, double objective_weight, Input weights, bool gauss_newton,
                    Output values);
  Vector weighted_gradient(const Vector& x, const Vector& of_residuals, Input of_rows);

  least_squares::Problem& source_;
  std::vector<Entry> row_entries_;
  double norm_ = 0;  // of the residuals, at the last gradient
  // The differences of Jacobians, in variables that are divided by `sizes_`.
  std::unique_ptr<DifferenceHessian> curvature_;
  DifferenceHessian::Gradient weighted_;
  Vector sizes_, scaled_lower_, scaled_upper_;
};

/// A FitProblem if `problem` is a least_squares::Problem, and otherwise null.
std::unique_ptr<Problem> as_fit(Problem& problem);

}  // namespace nadir
