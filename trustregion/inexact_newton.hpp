// The Newton step of Luksan, Matonoha and Vlcek (2004), section 2.
#pragma once

#include <memory>

#include "trustregion/projected_cg.hpp"

namespace nadir {

/// Conjugate gradients with the indefinite preconditioner [D A; A^T -M], where D is diagonal and A
/// holds only the equalities and the active inequalities. The inactive ones are eliminated into the
/// Hessian, by their equations (4), (5) and (7).
///
/// Where the conjugate gradients are slow or meet negative curvature, their steps are poor. If a
/// factor of the whole system is then on offer, it solves all later systems.
class InexactNewton final : public StepSolver {
 public:
  /// Returns null if a factor would cost too much. It is called at most once.
  using DirectMaker = std::function<std::unique_ptr<StepSolver>()>;

  /// `preconditioner` solves exactly, and needs no room for a Hessian.
  InexactNewton(const Jacobian& pattern, Index curved, std::unique_ptr<StepSolver> preconditioner,
                DirectMaker make_direct = {});

  Factors factorise(const NewtonSystem& system) override;
  /// Accuracy::rough is their restart: the step with D in the place of the Hessian.
  void solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy, Accuracy accuracy) override;

 private:
  /// G + A S^-1 U A^T, over the inactive rows.
  class CondensedHessian final : public HessianOperator {
   public:
    void multiply(const Vector& vector, Vector& product) override;

    HessianOperator* hessian = nullptr;
    Jacobian inactive;  // with zeros in the other rows, and for the slacks
    Vector stiffness;   // u / s, and 0 for the other rows
    Vector rows;
  };

  void split_rows();
  void improve(Vector& dx, Vector& dy);

  Index curved_;
  NewtonSystem system_;
  std::unique_ptr<StepSolver> preconditioner_;
  DirectMaker make_direct_;
  std::unique_ptr<StepSolver> direct_;
  bool is_direct_ = false;  // whether direct_ holds the present system
  ProjectedCg conjugate_gradients_;
  CondensedHessian condensed_;
  Jacobian active_;  // an inactive row keeps its slack alone, which holds that slack still
  Vector diagonal_, gradient_, active_side_, inactive_side_;
  int systems_ = 0;
};

}  // namespace nadir
