// The basis of a small Jacobian, without a library's overhead or any allocation.
#pragma once

#include "nullspace/basis.hpp"

namespace nadir {

/// Eliminates one row of J at a time in a dense vector. A row is dependent if cancellation leaves
/// nothing of it, a test that no scaling of rows or columns can mislead.
class DenseLu final : public BasisLu {
 public:
  explicit DenseLu(Index variables) : row_(variables), magnitudes_(variables) {}
  bool factorise(const Jacobian& jacobian, const Vector& weights, BasisFactors& factors) override;

 private:
  void eliminate(BasisFactors& factors);
  [[nodiscard]] bool survives(Index variable) const;

  Vector row_;
  Vector magnitudes_;  // the sum of the sizes of the terms in each entry of row_
};

}  // namespace nadir
