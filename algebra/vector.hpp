// The dense types of the numerical folders.
#pragma once

#include <Eigen/Core>
#include <limits>
#include <vector>

namespace nadir {

using Index = Eigen::Index;
using Vector = Eigen::VectorXd;
using VectorView = Eigen::Map<Vector>;
using MatrixView = Eigen::Map<Eigen::MatrixXd>;

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

/// 0 for an empty vector.
template <class Expression>
double max_norm(const Expression& vector) {
  return vector.size() == 0 ? 0 : vector.cwiseAbs().maxCoeff();
}

/// 0 * x is NaN unless x is finite, and a sum vectorises where a test of each entry does not.
template <class Expression>
bool all_finite(const Expression& vector) {
  return (0 * vector).sum() == 0;
}

/// Storage for a matrix whose size varies. It allocates only when it outgrows every earlier size.
class Buffer {
 public:
  explicit Buffer(Index capacity = 0) : values_(capacity) {}

  /// The contents are unspecified after a change of size.
  MatrixView resize(Index rows, Index columns) {
    if (rows * columns > values_.size()) values_.resize(rows * columns);
    rows_ = rows;
    columns_ = columns;
    return matrix();
  }
  VectorView resize(Index size) { return {resize(size, 1).data(), size}; }
  MatrixView matrix() { return {values_.data(), rows_, columns_}; }
  VectorView vector() { return {values_.data(), rows_}; }

 private:
  Vector values_;
  Index rows_ = 0;
  Index columns_ = 0;
};

}  // namespace nadir
