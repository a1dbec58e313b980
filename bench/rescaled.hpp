// A problem written in other units.
#pragma once

#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <random>
#include <vector>

namespace nadir::bench {

/// The variables are u, where x_j = unit_j u_j. The original must give both its patterns.
class Rescaled final : public Problem {
 public:
  /// The exponent of each unit is drawn evenly from -decades to decades.
  Rescaled(Problem& original, double decades, std::mt19937& random);

  /// The answer in the original's variables.
  [[nodiscard]] Result restore(Result result) const;

  [[nodiscard]] Shape shape() const override { return shape_; }
  void begin_solve() override { original_.begin_solve(); }
  void variable_bounds(Output lower, Output upper) const override;
  void constraint_bounds(Output lower, Output upper) const override;
  void start(Output u) const override;
  double objective(Input u) override;
  void constraints(Input u, Output values) override;
  void gradient(Input u, Output values) override;
  void jacobian(Input u, Output values) override;
  void hessian(Input u, double objective_weight, Input weights, Output values) override;

 private:
  void multiply(Output values) const;
  void divide(Output values) const;
  Input original_point(Input u);

  Problem& original_;
  Shape shape_;
  std::vector<double> units_, x_;
};

}  // namespace nadir::bench
