// What the two sparse symmetric factorisations have in common.
#pragma once

#include "algebra/sparse.hpp"

namespace nadir {

struct Inertia {
  Index negative = 0;
  bool singular = false;
  bool abandoned = false;  ///< Pivoting would have cost far more than the analysis planned.
};

/// L D L^T of a matrix that is given by its upper triangle, already in a good order. The
/// constructor analyses the pattern; factorise() then works in place.
class Ldl {
 public:
  virtual ~Ldl() = default;
  /// May give up, leaving no factors, once it has counted more than `most_negative`.
  virtual Inertia factorise(const SymmetricMatrix& upper, Index most_negative) = 0;
  virtual void solve(Vector& vector) = 0;
};

}  // namespace nadir
