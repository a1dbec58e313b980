// The dense types of the numerical folders.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <limits>
#include <utility>
#include <vector>

namespace nadir {

using Index = Eigen::Index;
using VectorView = Eigen::Map<Eigen::VectorXd>;
using MatrixView = Eigen::Map<Eigen::MatrixXd>;

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();
/// An entry this small beside the terms that made it is taken for 0.
inline constexpr double kCancelled = 1e-11;
/// A product of three numbers between this and its inverse neither underflows nor overflows.
inline constexpr double kTiny = 1e-100;
/// No dense square matrix has more rows than this.
inline constexpr int kLargestDenseOrder = 5000;

/// An Eigen vector that holds its entries in itself while they are few, and never gives back
/// memory. A solve needs about a hundred vectors, and on a small model the heap would take a sixth
/// of its time. As with Eigen::VectorXd, a change of size leaves the entries unspecified.
class Vector : public Eigen::Map<Eigen::VectorXd, Eigen::AlignedMax> {
 public:
  Vector() : Vector(0) {}
  explicit Vector(Index size) : Map(nullptr, 0) { place(size); }
  template <class Expression>
  Vector(const Eigen::DenseBase<Expression>& other) : Vector(other.size()) {
    Map::operator=(other);
  }
  Vector(const Vector& other) : Vector(other.size()) { std::copy_n(other.data(), size(), data()); }
  Vector(Vector&& other) noexcept : Vector() { swap(other); }
  ~Vector() = default;

  template <class Expression>
  Vector& operator=(const Eigen::DenseBase<Expression>& other) {
    resize(other.size());
    Map::operator=(other);
    return *this;
  }
  Vector& operator=(const Vector& other) {
    resize(other.size());
    if (this != &other) std::copy_n(other.data(), size(), data());
    return *this;
  }
  Vector& operator=(Vector&& other) noexcept {
    swap(other);
    return *this;
  }

  void resize(Index count) {
    if (count != size()) place(count);
  }
  void swap(Vector& other) noexcept {
    const Index count = size();
    std::swap_ranges(local_.begin(), local_.begin() + std::max(local_size(), other.local_size()),
                     other.local_.begin());
    heap_.swap(other.heap_);
    place(other.size());
    other.place(count);
  }

 private:
  static constexpr Index kLocalSize = 64;

  [[nodiscard]] Index local_size() const { return size() <= kLocalSize ? size() : 0; }
  // Constructing a Map anew is Eigen's way to point it at other memory.
  void place(Index count) {
    if (count > kLocalSize && count > heap_.size()) grow(count);
    new (static_cast<Map*>(this)) Map(count > kLocalSize ? heap_.data() : local_.data(), count);
  }
  [[gnu::noinline]] void grow(Index count) { heap_.resize(count); }

  Eigen::VectorXd heap_;
  alignas(EIGEN_MAX_ALIGN_BYTES) std::array<double, kLocalSize> local_;
};

/// A dense matrix whose size varies, stored in a Vector.
class DenseMatrix {
 public:
  MatrixView resize(Index rows, Index columns) {
    values_.resize(rows * columns);
    rows_ = rows;
    columns_ = columns;
    return view();
  }
  MatrixView view() { return {values_.data(), rows_, columns_}; }

 private:
  Index rows_ = 0;
  Index columns_ = 0;
  Vector values_;
};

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

}  // namespace nadir
