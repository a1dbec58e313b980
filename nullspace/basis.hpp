// A basis for the constraints, and the operators Y and Z that it defines.
#pragma once

#include <memory>

#include "algebra/sparse.hpp"

namespace nadir {

/// Sparse columns, appended one by one.
struct Columns {
  std::vector<int> start{0};
  std::vector<int> index;
  std::vector<double> value;

  void reserve(Index columns, Index entries);
  void clear();
  void add(int at, double entry) {
    index.push_back(at);
    value.push_back(entry);
  }
  void close() { start.push_back(static_cast<int>(index.size())); }
};

/// The independent columns of J^T, as L U. Pivot k pairs constraint rows[k] with variable basic[k].
struct BasisFactors {
  std::vector<int> rows;
  std::vector<int> basic;
  std::vector<double> pivots;  ///< The diagonal of U.
  Columns lower;               ///< By variable, without the 1 at basic[k].
  Columns upper;               ///< By pivot, without the diagonal.

  void clear();
};

/// A way to factorise J^T. Each pivot is, or nearly is, the largest entry of its column in
/// diag(weights) J^T, so that variables near their bounds stay out of the basis (Doyle, 7.4).
class BasisLu {
 public:
  virtual ~BasisLu() = default;
  /// Returns false if memory ran out.
  virtual bool factorise(const Jacobian& jacobian, const Vector& weights,
                         BasisFactors& factors) = 0;
};

/// With J = (B S) up to a permutation, Y = (I; 0) and Z = (-B^-1 S; I), so that J Z = 0.
class Basis {
 public:
  Basis(const Jacobian& pattern, std::unique_ptr<BasisLu> lu);

  /// Keeps the factors if J is unchanged and they still suit the weights, and favours the present
  /// basic variables otherwise.
  bool update(const Jacobian& jacobian, const Vector& weights);

  [[nodiscard]] const std::vector<int>& basic() const { return factors_.basic; }
  [[nodiscard]] const std::vector<int>& superbasic() const { return superbasic_; }
  [[nodiscard]] const std::vector<int>& independent_rows() const { return factors_.rows; }

  /// step = Y B^-1 b.
  void range_step(const Vector& b, Vector& step);
  /// multipliers = B^-T Y^T gradient, and 0 for dependent rows. Destroys `gradient`.
  void multipliers(Vector& gradient, Vector& multipliers);
  /// Writes Z^T, all columns of Z in one sweep over L. Rows of zeros fill it up to whole lanes.
  void null_space(DenseMatrix& storage) const;

 private:
  [[nodiscard]] bool suits(const Vector& weights) const;

  std::unique_ptr<BasisLu> lu_;
  BasisFactors factors_;
  bool factorised_ = false;
  std::vector<int> superbasic_;
  Vector factorised_values_, favoured_weights_, work_;
};

}  // namespace nadir
