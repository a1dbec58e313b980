// The sparse matrix of the Newton system: condensed, ordered and scaled.
#pragma once

#include "algebra/step_solver.hpp"
#include "fullspace/analysis.hpp"

namespace nadir {

/// K = [W J^T; J -C] over the model's own variables and the constraints, for the unknowns
/// (dx, -dy). A slack s lies in one row, so it is eliminated: it adds J_is^2 / W_ss to C_ii.
class PrimalDualMatrix {
 public:
  /// Finds the order, and the slot of each entry in it.
  PrimalDualMatrix(const SymmetricMatrix& hessian, const Jacobian& jacobian);

  /// Scales so that no diagonal entry of W is far above 1, and each constraint's row has size 1.
  void assemble(const NewtonSystem& system, double curvature_shift);
  /// Keeps the scaled diagonal away from 0: by `primal` for the variables that lie in a constraint,
  /// and by `dual` for the constraints. Must follow assemble().
  void regularise(double primal, double dual);

  [[nodiscard]] const SymmetricMatrix& upper() const { return upper_; }
  [[nodiscard]] const Ordering& ordering() const { return ordering_; }

  void pack(const Vector& a, const Vector& b, Vector& right_side) const;
  void unpack(const Vector& solution, const Vector& a, Vector& dx, Vector& dy) const;
  /// residual = right_side - K solution, for K without its regularisation.
  void residual(const Vector& right_side, const Vector& solution, Vector& residual) const;

 private:
  [[nodiscard]] int diagonal_slot(Index row) const {
    return upper_.outerIndexPtr()[ordering_.position[row] + 1] - 1;
  }
  void spread_shift(double shift);
  void find_diagonal_and_scales(double curvature_shift);

  Index curved_;
  NewtonSystem system_;
  SymmetricMatrix upper_;
  Ordering ordering_;
  std::vector<int> hessian_slots_, jacobian_slots_;
  std::vector<bool> constrained_;
  Vector scales_, diagonal_;  // by variable, then constraint
  Vector regularisation_;     // in the order of upper_
};

}  // namespace nadir
