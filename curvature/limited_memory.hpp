// Limited-memory BFGS in compact form, and the Newton step with it (Waltz et al., section 3.8).
#pragma once

#include <memory>

#include "curvature/secant.hpp"

namespace nadir {

/// B = xi I + V diag(signs) V^T, where V has two columns for each of the last few steps: the
/// compact form with its middle matrix factorised. `matrix` holds xi I alone.
class LimitedMemoryBfgs final : public SecantHessian {
 public:
  explicit LimitedMemoryBfgs(Index curved, Index variables);
  void reset() override;
  void update(const Vector& step, Vector& change) override;
  void multiply(const Vector& vector, Vector& product) override;

  /// V. Its even columns have the sign +, and its odd ones the sign -.
  [[nodiscard]] auto columns() const { return columns_.leftCols(rank_); }
  static double sign(Index column) { return column % 2 == 0 ? 1 : -1; }

 private:
  void rebuild(double scale);

  Eigen::MatrixXd steps_, changes_, columns_;
  Index pairs_ = 0;  // ever stored; the arrays hold the last of them, in a ring
  Index rank_ = 0;
  Vector step_, product_;
};

/// Adds V diag(signs) V^T to the system of another solver, by the formula of Sherman, Morrison and
/// Woodbury. Nothing is dense in the number of variables.
class LowRankSolver final : public StepSolver {
 public:
  LowRankSolver(const LimitedMemoryBfgs& hessian, std::unique_ptr<StepSolver> inner);
  ~LowRankSolver() override;

  Factors factorise(const NewtonSystem& system) override;
  void solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy, Accuracy accuracy) override;
  [[nodiscard]] std::vector<int> dependent_rows() override { return inner_->dependent_rows(); }

 private:
  struct Capacitance;

  const LimitedMemoryBfgs& hessian_;
  std::unique_ptr<StepSolver> inner_;
  Eigen::MatrixXd primal_, dual_;  // the inner solver's answers for the columns of V
  std::unique_ptr<Capacitance> capacitance_;
};

}  // namespace nadir
