// Expression as a scalar of Eigen's, and the members of a matrix that need another form for it.
#pragma once

#include <Eigen/Core>
#include <concepts>
#include <nadir/eigen/grid.hpp>
#include <nadir/model.hpp>

// NOLINTBEGIN(readability-identifier-naming): the names are Eigen's.
template <>
struct Eigen::NumTraits<nadir::Expression> : Eigen::NumTraits<double> {
  using Real = nadir::Expression;
  using NonInteger = nadir::Expression;
  using Nested = nadir::Expression;
  using Literal = double;
  static constexpr int RequireInitialization = 1;
};

template <class Operator>
struct Eigen::ScalarBinaryOpTraits<nadir::Expression, double, Operator> {
  using ReturnType = nadir::Expression;
};

template <class Operator>
struct Eigen::ScalarBinaryOpTraits<double, nadir::Expression, Operator> {
  using ReturnType = nadir::Expression;
};

template <>
struct Eigen::internal::scalar_sign_op<nadir::Expression> {
  nadir::Expression operator()(const nadir::Expression& a) const {
    return if_else(a > 0, 1, 0) - if_else(a < 0, 1, 0);
  }
};

/// Eigen's comparisons by entries give truths, for select(), any() and count().
template <Eigen::internal::ComparisonName Comparison>
struct Eigen::internal::functor_traits<
    Eigen::internal::scalar_cmp_op<nadir::Expression, nadir::Expression, Comparison>> {
  static_assert(Comparison == cmp_UNORD,
                "formulas have no values to compare yet: state a constraint with <=, >= or ==, "
                "and in place of select() call if_else in unaryExpr() or binaryExpr()");
};

namespace nadir::matrices {

template <class Type>
concept OfExpressions = std::same_as<typename Type::Scalar, Expression>;

template <int Rows, int Columns>
using Formulas = Eigen::Matrix<Expression, Rows, Columns>;

template <class Own>
Grid to_grid(const Eigen::DenseBase<Own>& matrix) {
  const auto& plain = matrix.eval();
  Grid grid{plain.rows(), plain.cols()};
  grid.entries.reserve(plain.size());
  for (Eigen::Index j = 0; j < grid.columns; ++j) {
    for (Eigen::Index i = 0; i < grid.rows; ++i) grid.entries.emplace_back(plain(i, j));
  }
  return grid;
}

template <int Rows, int Columns>
Formulas<Rows, Columns> from_grid(const Grid& grid) {
  return Eigen::Map<const Formulas<Rows, Columns>>(grid.entries.data(), grid.rows, grid.columns);
}

inline Grid identity(Eigen::Index order) {
  Grid grid{order, order, std::vector<Expression>(order * order)};
  for (Eigen::Index k = 0; k < order; ++k) grid(k, k) = 1;
  return grid;
}

/// The base of each matrix of expressions. It hides those of Eigen's members that look at values.
template <class Own>
class Members : public Eigen::MatrixBase<Own> {
 public:
  using Eigen::MatrixBase<Own>::operator=;

  /// Undefined for a vector of 0.
  [[nodiscard]] auto normalized() const {
    const auto& plain = this->eval();
    return (plain / plain.norm()).eval();
  }
  [[nodiscard]] auto stableNormalized() const { return normalized(); }
  void normalize() { this->derived() = normalized(); }
  void stableNormalize() { normalize(); }
  [[nodiscard]] Expression stableNorm() const { return this->norm(); }
  [[nodiscard]] Expression blueNorm() const { return this->norm(); }
  [[nodiscard]] Expression hypotNorm() const { return this->norm(); }

  /// For a vector of two or three entries.
  [[nodiscard]] auto unitOrthogonal() const {
    return from_grid<Own::RowsAtCompileTime, Own::ColsAtCompileTime>(orthogonal_to(to_grid(*this)))
        .normalized();
  }
  /// The first angle lies in [0, pi]. They are undefined where the first and the last axis meet.
  [[nodiscard]] auto eulerAngles(Eigen::Index first, Eigen::Index second, Eigen::Index last) const {
    return from_grid<3, 1>(euler_angles(to_grid(*this), first, second, last));
  }

  [[nodiscard]] Expression determinant() const { return matrices::determinant(to_grid(*this)); }
  [[nodiscard]] auto inverse() const {
    constexpr int kOrder = Own::RowsAtCompileTime;
    if constexpr (kOrder != Eigen::Dynamic && kOrder <= 4) {
      return Eigen::MatrixBase<Own>::inverse().eval();
    } else {
      return from_grid<kOrder, kOrder>(solve_any(to_grid(*this), identity(this->rows())));
    }
  }
};

}  // namespace nadir::matrices

template <class Own>
  requires nadir::matrices::OfExpressions<Eigen::internal::traits<Own>>
struct Eigen::internal::dense_xpr_base<Own, Eigen::MatrixXpr> {
  using type = nadir::matrices::Members<Own>;
};
// NOLINTEND(readability-identifier-naming)
