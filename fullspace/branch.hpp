// The part of a multifrontal factorisation that one thread computes and stores.
#pragma once

#include "fullspace/assembly_tree.hpp"
#include "fullspace/front.hpp"
#include "fullspace/pile.hpp"
#include "fullspace/saddle_matrix.hpp"
#include "fullspace/stored_factors.hpp"

namespace nadir {

/// The multifrontal method (Duff and Reid, 1983). The front of a node is the sum of the node's
/// columns and its children's Schur complements. A column with no stable pivot there is delayed:
/// it stays in the complement, and is tried again in the parent's front.
class Branch {
 public:
  struct Task {
    const SaddleMatrix& matrix;
    const AssemblyTree& tree;
    const Pattern& borders;
    Pivoting pivoting;
  };

  /// Forgets the factors, and keeps their memory.
  void clear();
  /// Eliminates the nodes from `first` to before `end`. Their children must have been eliminated
  /// here, or adopted.
  void factorise(const Task& task, int first, int end);
  /// Takes over the complement of the `index`th subtree that the other branch has finished.
  void adopt(const Branch& other, int index) { waiting_.push_back(other.waiting_[index]); }
  [[nodiscard]] const Inertia& inertia() const { return inertia_; }
  [[nodiscard]] const StoredFactors& factors() const { return factors_; }

 private:
  struct Complement {
    const Branch* owner;
    std::size_t first_row;    // in the owner's factors_.rows()
    std::size_t first_entry;  // in the owner's complements_
    int size;
    int delayed;         // its leading columns
    int delayed_so_far;  // with those of its earlier siblings
    int parent;
    int excess;  // of its subtree: the negative pivots, less the constraints eliminated
  };

  Front open_front(const Task& task, int node, std::span<const Complement> children);
  void add_columns(const Task& task, int node, const Front& front) const;
  void add_complement(const Complement& child, const Front& front);
  void store(const Front& front, int pivots);
  void eliminate_node(const Task& task, int node);

  Inertia inertia_;
  StoredFactors factors_;
  std::vector<Complement> waiting_;
  Pile<double> complements_;  // their lower triangles, by columns
  std::vector<int> local_;    // the place of each row in the present front
  Pile<int> child_local_;
  Pile<double> workspace_;
};

}  // namespace nadir
