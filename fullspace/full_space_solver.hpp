// The Newton step from a sparse factorisation of the whole primal-dual system.
#pragma once

#include <memory>

#include "curvature/inverse_iteration.hpp"
#include "fullspace/multifrontal_ldl.hpp"
#include "fullspace/primal_dual_matrix.hpp"

namespace nadir {

/// W is positive definite on the null space of J just if the system has one negative eigenvalue for
/// each constraint, and none that is 0. A shift of the model's diagonal makes it so.
class FullSpaceSolver final : public StepSolver {
 public:
  enum class WrongInertia : std::uint8_t { shift, fail };

  /// Analyses the patterns. The factors get their memory at the first factorisation.
  FullSpaceSolver(const SymmetricMatrix& hessian, const Jacobian& jacobian,
                  WrongInertia response = WrongInertia::shift);

  Factors factorise(const NewtonSystem& system) override;
  void solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy, Accuracy accuracy) override;
  double negative_curvature(Vector& direction) override;
  [[nodiscard]] std::vector<int> dependent_rows() override;

  [[nodiscard]] const Ordering& ordering() const { return matrix_.ordering(); }

 private:
  /// What recent trouble has called for.
  struct Care {
    bool strict = false;     // Pivots are chosen for stability rather than sparsity.
    bool dependent = false;  // Rows of J that depend on others are left out.
    bool may_be_dependent = true;
    int lapses_at = 0;  // a count of factorisations
  };

  [[nodiscard]] Pivoting pivoting() const;
  bool try_shift(double shift);
  bool find_shift(double first);
  bool take_care(bool& kind);
  bool refactorise();
  double residual_of(const Vector& solution);
  bool refine();
  bool find_null_vector(std::span<const int> constraints);
  bool solve_packed(const Vector& a, const Vector& b, Accuracy accuracy);

  NewtonSystem system_;
  WrongInertia response_;
  Index curved_;
  PrimalDualMatrix matrix_;
  std::unique_ptr<MultifrontalLdl> ldl_;
  bool factorised_ = false;
  Pivoting pivoting_{};  // of the present factors
  Care care_;
  int care_span_ = 1;
  std::vector<int> left_out_;  // the dependent rows of the present factors, by position
  double shift_ = 0;           // in the present factors
  double last_shift_ = 0;      // the last that was not 0
  Vector right_side_, solution_, residual_, candidate_;
  std::unique_ptr<InverseIteration> inverse_iteration_;
};

}  // namespace nadir
