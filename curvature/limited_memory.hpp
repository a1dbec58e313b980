// Limited-memory BFGS in the barrier method, and the Newton step with it (Waltz et al., section
// 3.8).
#pragma once

#include <memory>

#include "curvature/secant.hpp"

namespace nadir {

class CompactForm;

/// A CompactForm with Powell's damping. `matrix` holds its theta I alone.
class LimitedMemoryBfgs final : public SecantHessian {
 public:
  explicit LimitedMemoryBfgs(Index curved, Index variables);
  ~LimitedMemoryBfgs() override;
  void reset() override;
  void update(const Vector& step, Vector& change) override;
  void multiply(const Vector& vector, Vector& product) override;

  [[nodiscard]] const CompactForm& form() const { return *form_; }

 private:
  std::unique_ptr<CompactForm> form_;
  Vector product_;
};

/// Adds the part of low rank to the system of another solver, by the formula of Sherman, Morrison
/// and Woodbury. Nothing is dense in the number of variables.
std::unique_ptr<StepSolver> make_low_rank_solver(const LimitedMemoryBfgs& hessian,
                                                 std::unique_ptr<StepSolver> inner);

}  // namespace nadir
