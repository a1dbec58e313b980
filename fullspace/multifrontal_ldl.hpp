// L D L^T with pivoting, in dense fronts. SuiteSparse has none for indefinite matrices.
#pragma once

#include "fullspace/analysis.hpp"
#include "fullspace/front.hpp"

namespace nadir {

/// The multifrontal method (Duff and Reid, 1983) on CHOLMOD's supernodes. A column with no stable
/// pivot in its own front is passed on to the parent's.
class MultifrontalLdl {
 public:
  /// No entry of L will exceed `largest_growth`, unless too many columns are passed on.
  MultifrontalLdl(const SymmetricMatrix& upper, double largest_growth);
  Inertia factorise(const SymmetricMatrix& upper, Index most_negative);
  void solve(Vector& vector);

 private:
  struct Front {
    std::size_t first_row;  // in rows_
    int size;
    int pivots;
    int delayed;  // complete columns that it left to its parent; they follow the pivots
    int parent;
  };
  /// An entry of the lower triangle, and its slot in the values of the upper one.
  struct Source {
    int row;
    int slot;
  };

  Front open_front(int supernode, std::size_t first_child);
  void assemble(const SymmetricMatrix& upper, int supernode, std::size_t first_child,
                MatrixView matrix);
  void store(const Front& front, const MatrixView& matrix);

  double largest_growth_;
  Supernodes supernodes_;
  std::vector<int> parents_;
  std::vector<int> first_source_;
  std::vector<Source> sources_;

  std::vector<Front> fronts_;
  std::vector<int> rows_;
  std::vector<double> lower_;  // the columns of L in order, each below its diagonal
  std::vector<InversePivot> inverse_;

  std::vector<int> waiting_;         // fronts whose Schur complements are on the stack
  std::vector<double> complements_;  // their lower triangles, by columns
  std::vector<int> local_;           // of each row in the present front
  std::vector<int> child_local_;
  Buffer matrix_;
  FrontEliminator eliminator_;
};

}  // namespace nadir
