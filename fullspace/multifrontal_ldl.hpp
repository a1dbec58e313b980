// L D L^T with pivoting, on one thread or several. SuiteSparse has none for indefinite matrices.
#pragma once

#include "fullspace/branch.hpp"

namespace nadir {

class MultifrontalLdl {
 public:
  /// `lower` is the pattern of the matrices to come, in the order that plan_fronts() gave.
  MultifrontalLdl(AssemblyTree tree, const Pattern& lower);

  /// The factors depend on the number of threads, but not on their timing. `matrix` must outlive
  /// the solves.
  Inertia factorise(const SaddleMatrix& matrix, Pivoting pivoting, int threads = 1);
  /// vector = matrix^-1 vector.
  void solve(double* vector);
  /// vector = L^-T vector.
  void solve_backward(double* vector);
  /// Appends the rows that the factors leave out as dependent. A solve gives 0 for them.
  void list_left_out(std::vector<int>& list) const;

  /// The threads that the last factorisation found worth their while.
  [[nodiscard]] int threads_used() const { return std::max(1, static_cast<int>(branches_.size())); }
  /// The order of the largest front in the last factorisation, with its delayed columns.
  [[nodiscard]] int largest_front() const;

 private:
  /// The nodes from `first` to `root`.
  struct Subtree {
    int first;
    int root;
    int branch = 0;
  };

  void share_out(int threads);
  Inertia factorise_subtrees(const Branch::Task& task);

  AssemblyTree tree_;
  Pattern borders_;
  int threads_ = 1;
  double weight_ = 1;  // that of Pivoting, in the present factors
  std::span<const RowKind> kinds_;
  std::vector<Subtree> subtrees_;  // ascending
  std::vector<Branch> branches_;   // one for each thread
  Branch trunk_;                   // the nodes in no subtree: all of them, with one thread
};

}  // namespace nadir
