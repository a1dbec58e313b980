// Some of a problem's rows and bounds, without its objective.
#pragma once

#include <nadir/problem.hpp>
#include <vector>

#include "core/conflict/part.hpp"

namespace nadir {

/// Minimises the summed violation of a part. Its variables are those of `whole` that the rows hold,
/// and then an elastic one for each finite bound of a user's row, which becomes c / unit + p - n.
class PartialProblem final : public Problem {
 public:
  /// Starts at the deadlock. All arguments must outlive it.
  PartialProblem(UserProblem& whole, const Part& part, const Deadlock& deadlock);

  /// Adds pull / 2 * |(x - centre) / unit|^2 to the objective. An empty centre is the start.
  void pull_towards(Input centre, double pull);
  [[nodiscard]] double sum_of_elastics(Input x) const;
  /// Of the rows without their elastic variables, in their units.
  double largest_violation(Input x);

  /// The index in `whole` of each variable that is not elastic.
  [[nodiscard]] const std::vector<int>& variables() const { return variables_; }
  /// The point of `whole` that `x` stands for.
  const Vector& expand(Input x);

  [[nodiscard]] Shape shape() const override { return shape_; }
  void variable_bounds(Output lower, Output upper) const override;
  void constraint_bounds(Output lower, Output upper) const override;
  void start(Output x) const override;
  void start_multipliers(Output of_rows, Output of_bounds) const override;

  double objective(Input x) override;
  void constraints(Input x, Output values) override;
  void gradient(Input x, Output values) override;
  void jacobian(Input x, Output values) override;
  void hessian(Input x, double objective_weight, Input weights, Output values) override;

 private:
  struct Elastic {
    int row;
    double sign;
    double start;
  };

  void choose_entries();
  void add_elastics();
  [[nodiscard]] double unit(int row) const { return deadlock_.row_units[part_.rows[row]]; }

  UserProblem& whole_;
  const Part& part_;
  const Deadlock& deadlock_;
  Shape shape_;
  std::vector<int> variables_;
  std::vector<Elastic> elastics_;
  Vector centre_, pulls_;                                // For each of `variables_`.
  std::vector<int> jacobian_sources_, hessian_sources_;  // Positions in the patterns of `whole`.
  Vector x_, rows_, jacobian_, hessian_;                 // Of `whole`.
};

}  // namespace nadir
