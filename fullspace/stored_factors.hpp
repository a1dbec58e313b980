// The stored factors L and D of a run of fronts, and the solves with them.
#pragma once

#include <vector>

#include "fullspace/front.hpp"
#include "fullspace/pile.hpp"

namespace nadir {

class StoredFactors {
 public:
  /// Forgets the factors, and keeps their memory.
  void clear();

  /// Room for the rows of the next front, and for its part of D^-1. They are written in place.
  int* next_rows(int size) { return rows_.room_for(size); }
  InversePivot* next_inverse(int size) { return inverse_.room_for(size); }
  /// Keeps those, and the leading `pivots` columns of the front.
  void append(const Front& front, int pivots);

  /// The rows of all fronts so far, each front with its pivots first.
  [[nodiscard]] const Pile<int>& rows() const { return rows_; }
  [[nodiscard]] int largest_front() const;
  /// Appends the rows whose entry of D^-1 is 0.
  void list_left_out(std::vector<int>& list) const;

  /// vector = D^-1 L^-1 vector, for the pivots stored here.
  void solve_forward(double* vector) const;
  /// vector = L^-T vector, likewise.
  void solve_backward(double* vector) const;

 private:
  struct Shape {
    int size;
    int pivots;
  };

  std::vector<Shape> shapes_;
  Pile<int> rows_;
  Pile<double> lower_;  // the columns of L, each from below its diagonal to the end of its front
  Pile<InversePivot> inverse_;
};

}  // namespace nadir
