// The Newton step from a basis and the dense reduced Hessian (Doyle, chapters 3 and 4).
#pragma once

#include "algebra/step_solver.hpp"
#include "curvature/modified_cholesky.hpp"
#include "curvature/rayleigh.hpp"
#include "nullspace/basis.hpp"

namespace nadir {

class NullSpaceSolver final : public StepSolver {
 public:
  /// The first `curved` variables are the model's own; the others are slacks.
  NullSpaceSolver(const Jacobian& pattern, Index curved, std::unique_ptr<BasisLu> lu);

  Factors factorise(const NewtonSystem& system) override;
  void solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy, Accuracy accuracy) override;
  double negative_curvature(Vector& direction) override;
  [[nodiscard]] std::vector<int> dependent_rows() const override;

 private:
  void form_reduced_hessian();
  void reduce(const MatrixView& product, MatrixView reduced);
  template <class Diagonal>
  void reduce_diagonal(const Diagonal& diagonal, MatrixView reduced);
  void equilibrate();
  void modify();
  void add_shortest_range_step(const Vector& range_step, VectorView right_side);
  double extend(const VectorView& scaled, Vector& direction);

  Index curved_;
  Index capacity_;  // the degrees of freedom that the buffers hold from the start
  NewtonSystem system_;
  Basis basis_;
  bool modified_ = false;

  Buffer null_space_;  // Z^T, so that each variable's part is contiguous
  Buffer product_;     // Z^T W
  Buffer reduced_;     // Z^T W Z; once modified, with both sides multiplied by scales_
  Buffer magnitudes_, scales_;
  ModifiedCholesky cholesky_;

  Buffer metric_;  // Z^T D Z for some diagonal D
  ModifiedCholesky metric_cholesky_;
  bool metric_factorised_ = false;
  LowestEigenpair eigenpair_;

  Buffer step_, spare_;
  Vector work_;
  double shift_ = 0, curvature_ = 0;
  Vector direction_;
  double find_curvature(Vector& direction);
  void multiply(const Vector& v, Vector& product);
};

}  // namespace nadir
