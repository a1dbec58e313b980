// L D L^T without pivoting, by SuiteSparse's LDL: the quickest way where fill is light.
#pragma once

#include "fullspace/ldl.hpp"

namespace nadir {

class SimplicialLdl final : public Ldl {
 public:
  explicit SimplicialLdl(const SymmetricMatrix& upper);
  Inertia factorise(const SymmetricMatrix& upper, Index most_negative) override;
  void solve(Vector& vector) override;

 private:
  int size_;
  std::vector<int> start_, parent_, counts_, flags_, pattern_, rows_;
  Vector lower_, pivots_, work_;
};

}  // namespace nadir
