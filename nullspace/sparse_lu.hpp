// The basis of a large Jacobian, by UMFPACK.
#pragma once

#include "nullspace/basis.hpp"

namespace nadir {

/// UMFPACK does not reveal rank: a dependent row takes a pivot that is rounding error, and spoils
/// the rows after it. So each row with a suspect pivot gets an artificial variable of tiny weight,
/// and the matrix is factorised again. A row that then pivots on its artificial is dependent.
class SparseLu final : public BasisLu {
 public:
  explicit SparseLu(const Jacobian& pattern);
  bool factorise(const Jacobian& jacobian, const Vector& weights, BasisFactors& factors) override;

 private:
  struct Factorisation;
  struct FreeSymbolic {
    void operator()(void* symbolic) const;
  };

  void assemble(const Jacobian& jacobian);
  bool run(Factorisation& result);
  bool add_suspects(const Factorisation& result);
  void extract(const Factorisation& result, BasisFactors& factors) const;

  Index variables_;
  Vector weights_;
  Vector row_scales_;
  std::vector<bool> suspect_;
  Columns matrix_;  // diag(weights) J^T diag(row_scales), above the artificial variables
  std::unique_ptr<void, FreeSymbolic> symbolic_;
};

}  // namespace nadir
