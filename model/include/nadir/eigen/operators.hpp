// Products and comparisons of matrices of expressions, and their way into and out of a model.
#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <concepts>
#include <functional>
#include <nadir/eigen/mixed.hpp>
#include <ranges>
#include <stdexcept>
#include <string>
#include <vector>

namespace nadir {

using VectorX = Eigen::Matrix<Expression, Eigen::Dynamic, 1>;
using MatrixX = Eigen::Matrix<Expression, Eigen::Dynamic, Eigen::Dynamic>;

/// A comparison of matrices: a relation for each entry, column by column.
struct [[nodiscard]] Relations : std::vector<Relation> {
  Eigen::Index rows = 0;
  Eigen::Index columns = 0;
};

namespace matrices {

// Never defined: they tell what a type derives from.
template <class Own>
void as_dense(const Eigen::DenseBase<Own>&);
template <class Own>
void as_dense_matrix(const Eigen::MatrixBase<Own>&);
template <class Own>
void as_triangle(const Eigen::TriangularBase<Own>&);
template <class Own>
void as_sparse(const Eigen::SparseMatrixBase<Own>&);

template <class Type>
concept Dense = requires(const Type& matrix) { as_dense(matrix); };
template <class Type>
concept DenseMatrix = requires(const Type& matrix) { as_dense_matrix(matrix); };
template <class Type>
concept Triangle = requires(const Type& matrix) { as_triangle(matrix); };
template <class Type>
concept Sparse = requires(const Type& matrix) { as_sparse(matrix); };
template <class Type>
concept Single = std::convertible_to<Type, Expression>;

template <class Type>
concept Factor = DenseMatrix<Type> || Triangle<Type> || Sparse<Type>;
template <class Left, class Right>
concept Factors = Factor<Left> && Factor<Right> && (OfExpressions<Left> || OfExpressions<Right>);

template <class Type>
concept Side = Dense<Type> || Single<Type>;
template <class Type>
concept Symbolic = OfExpressions<Type> || (Single<Type> && !std::convertible_to<Type, double>);
template <class Left, class Right>
concept Sides =
    Side<Left> && Side<Right> && (Dense<Left> || Dense<Right>)&&(Symbolic<Left> || Symbolic<Right>);

/// A row times a column. It is an Expression, which also answers to the ways in which Eigen's users
/// take the entry out of such a product.
struct InnerProduct : Expression {
  [[nodiscard]] Expression value() const { return *this; }
  [[nodiscard]] Expression operator()(Eigen::Index /*row*/, Eigen::Index /*column*/ = 0) const {
    return *this;
  }
};

[[noreturn]] inline void refuse_sizes(const char* action, Eigen::Index rows, Eigen::Index columns,
                                      Eigen::Index other_rows, Eigen::Index other_columns) {
  using std::to_string;
  throw std::invalid_argument(std::string("cannot ") + action + " a " + to_string(rows) + " x " +
                              to_string(columns) + " and a " + to_string(other_rows) + " x " +
                              to_string(other_columns) + " matrix");
}

/// A matrix whose entries are cheap to read.
template <class Matrix>
decltype(auto) evaluated(const Matrix& matrix) {
  if constexpr (Triangle<Matrix>) {
    return matrix.toDenseMatrix();
  } else {
    return matrix.eval();
  }
}

/// Calls visit(row, column, entry) for the entries that a sparse matrix stores.
template <class Matrix, class Visit>
void for_each_stored(const Matrix& matrix, const Visit& visit) {
  const typename Matrix::PlainObject& plain = matrix;
  for (Eigen::Index outer = 0; outer < plain.outerSize(); ++outer) {
    for (typename Matrix::PlainObject::InnerIterator at(plain, outer); at; ++at) {
      visit(at.row(), at.col(), at.value());
    }
  }
}

/// The entries of one side of a comparison, column by column. A single value stands for each.
template <class Type>
std::vector<Expression> entries(const Type& side, Eigen::Index rows, Eigen::Index columns) {
  if constexpr (Dense<Type>) {
    if (side.rows() != rows || side.cols() != columns) {
      refuse_sizes("compare", rows, columns, side.rows(), side.cols());
    }
    return to_grid(side).entries;
  } else {
    return std::vector<Expression>(rows * columns, side);
  }
}

template <class Left, class Right, class Compare>
Relations compare(const Left& left, const Right& right, const Compare& relation) {
  Relations result;
  if constexpr (Dense<Left>) {
    result = {{}, left.rows(), left.cols()};
  } else {
    result = {{}, right.rows(), right.cols()};
  }
  const std::vector<Expression> lefts = entries(left, result.rows, result.columns);
  const std::vector<Expression> rights = entries(right, result.rows, result.columns);
  for (std::size_t k = 0; k < lefts.size(); ++k) result.push_back(relation(lefts[k], rights[k]));
  return result;
}

template <class End, class Compare>
Relations close(Relations ranges, const End& end, const Compare& relation) {
  const std::vector<Expression> ends = entries(end, ranges.rows, ranges.columns);
  for (std::size_t k = 0; k < ends.size(); ++k) ranges[k] = relation(ranges[k], ends[k]);
  return ranges;
}

}  // namespace matrices

/// A list of variables, parameters or expressions as a matrix, which it fills column by column.
template <std::ranges::sized_range List>
  requires matrices::Single<std::ranges::range_value_t<List>>
MatrixX as_matrix(const List& list, Eigen::Index rows, Eigen::Index columns) {
  if (rows < 0 || columns < 0 || rows * columns != std::ranges::ssize(list)) {
    throw std::invalid_argument(std::to_string(std::ranges::size(list)) +
                                " entries do not fill a " + std::to_string(rows) + " x " +
                                std::to_string(columns) + " matrix");
  }
  MatrixX matrix(rows, columns);
  Expression* entry = matrix.data();
  for (const auto& item : list) *entry++ = item;
  return matrix;
}

template <std::ranges::sized_range List>
  requires matrices::Single<std::ranges::range_value_t<List>>
VectorX as_vector(const List& list) {
  return as_matrix(list, std::ranges::ssize(list), 1);
}

/// A product with expressions on either side, whose other side may be a sparse matrix. This takes
/// the place of Eigen's own, whose kernels assume entries that are plain numbers of one type.
template <class Left, class Right>
  requires matrices::Factors<Left, Right>
auto operator*(const Left& left, const Right& right) {
  constexpr int kRows = Left::RowsAtCompileTime;
  constexpr int kColumns = Right::ColsAtCompileTime;
  if (left.cols() != right.rows()) {
    matrices::refuse_sizes("multiply", left.rows(), left.cols(), right.rows(), right.cols());
  }
  Eigen::Matrix<Expression, kRows, kColumns> product;
  product.resize(left.rows(), right.cols());
  if constexpr (matrices::Sparse<Left>) {
    const auto& b = matrices::evaluated(right);
    matrices::for_each_stored(left, [&](Eigen::Index i, Eigen::Index k, const Expression& a) {
      for (Eigen::Index j = 0; j < b.cols(); ++j) product(i, j) += a * b(k, j);
    });
  } else if constexpr (matrices::Sparse<Right>) {
    const auto& a = matrices::evaluated(left);
    matrices::for_each_stored(right, [&](Eigen::Index k, Eigen::Index j, const Expression& b) {
      for (Eigen::Index i = 0; i < a.rows(); ++i) product(i, j) += a(i, k) * b;
    });
  } else {
    const auto& a = matrices::evaluated(left);
    const auto& b = matrices::evaluated(right);
    for (Eigen::Index j = 0; j < b.cols(); ++j) {
      for (Eigen::Index i = 0; i < a.rows(); ++i) {
        for (Eigen::Index k = 0; k < a.cols(); ++k) product(i, j) += a(i, k) * b(k, j);
      }
    }
  }
  if constexpr (kRows == 1 && kColumns == 1) {
    return matrices::InnerProduct{product.value()};
  } else {
    return product;
  }
}

// Comparisons go entry by entry, and a single number or expression stands for each entry.
template <class Left, class Right>
  requires matrices::Sides<Left, Right>
Relations operator<=(const Left& left, const Right& right) {
  return matrices::compare(left, right, std::less_equal{});
}

template <class Left, class Right>
  requires matrices::Sides<Left, Right>
Relations operator>=(const Left& left, const Right& right) {
  return matrices::compare(left, right, std::greater_equal{});
}

template <class Left, class Right>
  requires matrices::Sides<Left, Right>
Relations operator==(const Left& left, const Right& right) {
  return matrices::compare(left, right, std::equal_to{});
}

template <matrices::Side End>
Relations operator<=(const Relations& ranges, const End& upper) {
  return matrices::close(ranges, upper, std::less_equal{});
}

template <matrices::Side End>
Relations operator>=(const Relations& ranges, const End& lower) {
  return matrices::close(ranges, lower, std::greater_equal{});
}

/// The value of each entry at the point of a result.
template <class Matrix>
  requires matrices::Dense<Matrix> && matrices::OfExpressions<Matrix>
[[nodiscard]] auto value(const Result& result, const Matrix& matrix) {
  using Numbers = Eigen::Matrix<double, Matrix::RowsAtCompileTime, Matrix::ColsAtCompileTime>;
  const std::vector<double> list =
      values(result, matrices::entries(matrix, matrix.rows(), matrix.cols()));
  return Numbers(Eigen::Map<const Numbers>(list.data(), matrix.rows(), matrix.cols()));
}

}  // namespace nadir
