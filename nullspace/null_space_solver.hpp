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
  [[nodiscard]] std::vector<int> dependent_rows() override;

 private:
  [[nodiscard]] Index freedom() const { return std::ssize(basis_.superbasic()); }
  void multiply(const Vector& v, Vector& product);
  void reduce(DenseMatrix& storage);
  void form_reduced_hessian();
  void equilibrate();
  void modify();
  void factorise_reduced();
  void shift_past_curvature();
  double find_curvature(Vector& direction);
  double extend(const Vector& scaled, Vector& direction);

  Index curved_;
  NewtonSystem system_;
  Basis basis_;
  double shift_ = 0;       // of W on the model's variables, in all that follows
  bool modified_ = false;  // whether E is needed despite that shift
  double curvature_ = 0;   // of direction_, without the shift

  DenseMatrix null_space_;  // Z^T, so that each variable's part is contiguous
  DenseMatrix product_;     // Z^T W, until reduce() has used it
  DenseMatrix reduced_;     // Z^T W Z; once modified, with both sides multiplied by scales_
  Vector magnitudes_, scales_;
  ModifiedCholesky cholesky_;
  DenseMatrix shifted_;  // what LAPACK is given
  LowestEigenpair eigenpair_;

  Vector step_, spare_;  // with an entry for each degree of freedom
  Vector padded_;        // with one for each row of null_space_
  Vector work_, direction_, other_direction_;
};

}  // namespace nadir
