// The sparse matrix of the Newton system: condensed, ordered and scaled.
#pragma once

#include "algebra/step_solver.hpp"
#include "fullspace/assembly_tree.hpp"
#include "fullspace/ordering.hpp"
#include "fullspace/saddle_matrix.hpp"

namespace nadir {

/// K = [W J^T; J -C] over the model's own variables and the constraints, for the unknowns
/// (dx, -dy). A slack s lies in one row i, so it is eliminated: it adds its compliance
/// J_is^2 / W_ss to C_ii.
class PrimalDualMatrix {
 public:
  /// Finds an order of elimination, and with it the cost of a factorisation.
  PrimalDualMatrix(const SymmetricMatrix& hessian, const Jacobian& jacobian);
  /// Plans the fronts, and lays K out for them. Must be called once, before assemble().
  AssemblyTree lay_out();

  /// Scales so that no entry of W is above 1, and each constraint's row has size 1. Returns
  /// whether that has changed any entry of scaled().
  bool assemble(const NewtonSystem& system, double curvature_shift);

  [[nodiscard]] const SaddleMatrix& scaled() const { return scaled_; }
  [[nodiscard]] const Ordering& ordering() const { return ordering_; }

  /// The number of variables less that of the rows with no slack.
  [[nodiscard]] Index freedom() const {
    return curved_ - (scales_.size() - curved_ - std::ssize(slack_rows_));
  }

  /// From the right sides of NewtonSystem to that of K, and from its solution back.
  void pack(const Vector& a, const Vector& b, Vector& right_side) const;
  void unpack(const Vector& solution, const Vector& a, Vector& dx, Vector& dy) const;
  /// residual = right_side - K solution.
  void residual(const Vector& right_side, const Vector& solution, Vector& residual) const;

 private:
  struct Slack {
    int column;
    double entry = 0;        // J_is
    double flexibility = 0;  // 1 / W_ss
  };
  /// The slacks of one row are those from `first` to before `end`.
  struct SlackRow {
    int row;
    int first;
    int end;
    int idle = kAbsent;  // the slack whose compliance outweighs the rest of the row
  };

  bool assemble_variables(double curvature_shift);
  bool assemble_constraints();
  double condense(SlackRow& row, const double* entries, double largest_entry);
  [[nodiscard]] double idle_multiplier(const SlackRow& row, const Vector& a) const;

  int curved_;
  NewtonSystem system_;
  Pattern edges_;  // those of H, then those of J; only until lay_out()
  Ordering ordering_;
  SaddleMatrix scaled_;
  std::vector<int> slots_;  // of each edge in scaled_
  std::vector<Slack> slacks_;
  std::vector<SlackRow> slack_rows_;
  int hessian_edges_ = 0;
  Vector scales_;  // by variable, then constraint
};

}  // namespace nadir
