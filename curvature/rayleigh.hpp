// Lowering the Rayleigh quotient d^T A d / d^T d of a dense symmetric matrix.
#pragma once

#include "algebra/vector.hpp"

namespace nadir {

/// The lowest eigenpair of [first coupling; coupling second].
struct PlaneMinimum {
  double value;
  double along_first;
  double along_second;
};
PlaneMinimum lowest_in_plane(double first, double coupling, double second);

/// Minimises the quotient along each coordinate in turn (Doyle, section 4.2.2), and returns it.
/// Both triangles of A are read. d ends with length 1, and `product` as A d.
double refine_rayleigh(const MatrixView& matrix, Vector& direction, Vector& product);

/// The lowest eigenpair by LAPACK's dsyevr, in a workspace that is kept.
class LowestEigenpair {
 public:
  /// Reads the lower triangle and destroys it. Returns NaN if LAPACK fails.
  double compute(MatrixView matrix, Vector& eigenvector);

 private:
  Vector work_;
  std::vector<int> integer_work_;
};

}  // namespace nadir
