// Eigen's decompositions and triangular solves, where the matrix or the right side holds formulas.
#pragma once

#include <Eigen/Core>
#include <nadir/eigen/operators.hpp>
#include <utility>

// NOLINTBEGIN(readability-identifier-naming): the names are Eigen's.
namespace nadir::matrices {

template <class Matrix, class Side>
using Solution = Formulas<Matrix::ColsAtCompileTime, Side::ColsAtCompileTime>;

template <class Side>
using Like = Formulas<Side::RowsAtCompileTime, Side::ColsAtCompileTime>;

template <int Where, int Mode, class Matrix, class Side>
Like<Side> substitute(const Matrix& triangle, const Side& side) {
  constexpr bool kIsLower = (Mode & Eigen::Lower) != 0;
  constexpr bool kIsUnit = (Mode & Eigen::UnitDiag) != 0;
  if constexpr (Where == Eigen::OnTheLeft) {
    return from_grid<Side::RowsAtCompileTime, Side::ColsAtCompileTime>(
        solve_triangle(to_grid(triangle), kIsLower, kIsUnit, to_grid(side)));
  } else {
    return from_grid<Side::ColsAtCompileTime, Side::RowsAtCompileTime>(
               solve_triangle(to_grid(triangle.transpose()), !kIsLower, kIsUnit,
                              to_grid(side.transpose())))
        .transpose();
  }
}

template <class Decomposition, class Side>
Solution<Decomposition, Side> solve_with(const Decomposition& decomposition, const Side& side) {
  if constexpr (Triangle<Decomposition>) {
    return substitute<Eigen::OnTheLeft, Decomposition::Mode>(decomposition.nestedExpression(),
                                                             side);
  } else {
    const Eigen::MatrixXd unit =
        Eigen::MatrixXd::Identity(decomposition.rows(), decomposition.rows());
    return Eigen::MatrixXd(decomposition.solve(unit)) * MatrixX(side);
  }
}

template <int Where, int Mode>
struct SubstitutionInPlace {
  template <class Matrix, class Side>
  static void run(const Matrix& triangle, Side& side) {
    side = substitute<Where, Mode>(triangle, side);
  }
};

/// L D L^T without pivoting. Its formulas are undefined where a pivot is 0.
template <class Matrix, int Half>
class SymmetricFactors {
 public:
  SymmetricFactors() = default;
  template <class Own>
  explicit SymmetricFactors(const Eigen::EigenBase<Own>& matrix) {
    compute(matrix);
  }

  template <class Own>
  SymmetricFactors& compute(const Eigen::EigenBase<Own>& matrix) {
    const Like<Matrix>& plain = matrix.derived();
    factors_ = factorise_ldl(Half == Eigen::Lower ? to_grid(plain) : to_grid(plain.transpose()));
    return *this;
  }
  template <class Side>
  [[nodiscard]] Like<Side> solve(const Eigen::MatrixBase<Side>& side) const {
    return from_grid<Side::RowsAtCompileTime, Side::ColsAtCompileTime>(
        solve_by_ldl(factors_, to_grid(side)));
  }
  template <class Side>
  void solveInPlace(const Eigen::MatrixBase<Side>& side) const {
    side.const_cast_derived() = solve(side);
  }
  [[nodiscard]] Like<Matrix> reconstructedMatrix() const {
    const Like<Matrix> factors = as_square(factors_);
    const Like<Matrix> unit = factors.template triangularView<Eigen::UnitLower>();
    return Like<Matrix>(unit * factors.diagonal().asDiagonal()) * unit.transpose();
  }
  [[nodiscard]] Eigen::ComputationInfo info() const { return Eigen::Success; }
  [[nodiscard]] Eigen::Index rows() const { return factors_.rows; }
  [[nodiscard]] Eigen::Index cols() const { return factors_.rows; }

 protected:
  static Like<Matrix> as_square(const Grid& grid) {
    return from_grid<Matrix::RowsAtCompileTime, Matrix::ColsAtCompileTime>(grid);
  }

  Grid factors_;
};

/// A triangular factor that owns its entries, and answers as one of Eigen's triangular views does.
template <class Square, int Mode>
struct TriangularFactor : Square {
  explicit TriangularFactor(Square entries) : Square(std::move(entries)) {}

  template <int Where = Eigen::OnTheLeft, class Side>
  [[nodiscard]] Like<Side> solve(const Eigen::MatrixBase<Side>& side) const {
    return substitute<Where, Mode>(*this, side.derived());
  }
  template <int Where = Eigen::OnTheLeft, class Side>
  void solveInPlace(const Eigen::MatrixBase<Side>& side) const {
    side.const_cast_derived() = solve<Where>(side);
  }
  [[nodiscard]] Square toDenseMatrix() const { return *this; }
  [[nodiscard]] auto transpose() const {
    return TriangularFactor<Square, Mode ^ (Eigen::Lower | Eigen::Upper)>(Square::transpose());
  }
  [[nodiscard]] auto adjoint() const { return transpose(); }
};

template <class Matrix>
struct NeedsValues {
  static_assert(!OfExpressions<Matrix>,
                "this decomposition chooses its steps by the values of the entries, which formulas "
                "do not have yet: use inverse(), determinant(), llt(), ldlt() or nadir::linalg, or "
                "add variables y and the constraints a * y == b");
};

}  // namespace nadir::matrices

template <nadir::matrices::OfExpressions Square, int Half>
class Eigen::LLT<Square, Half> : public nadir::matrices::SymmetricFactors<Square, Half> {
 public:
  using nadir::matrices::SymmetricFactors<Square, Half>::SymmetricFactors;

  [[nodiscard]] auto matrixL() const {
    return nadir::matrices::TriangularFactor<nadir::matrices::Like<Square>, Lower>(
        this->as_square(cholesky_from_ldl(this->factors_)));
  }
  [[nodiscard]] auto matrixU() const { return matrixL().transpose(); }
  [[nodiscard]] auto matrixLLT() const {
    return Half == Lower ? matrixL().toDenseMatrix() : matrixU().toDenseMatrix();
  }
};

template <nadir::matrices::OfExpressions Square, int Half>
class Eigen::LDLT<Square, Half> : public nadir::matrices::SymmetricFactors<Square, Half> {
 public:
  using nadir::matrices::SymmetricFactors<Square, Half>::SymmetricFactors;

  [[nodiscard]] auto matrixL() const {
    return nadir::matrices::TriangularFactor<nadir::matrices::Like<Square>, UnitLower>(
        this->as_square(this->factors_).template triangularView<UnitLower>());
  }
  [[nodiscard]] auto matrixU() const { return matrixL().transpose(); }
  [[nodiscard]] auto vectorD() const { return this->as_square(this->factors_).diagonal().eval(); }
};

/// A triangle, or any decomposition of numbers. The solution is linear in the right side.
template <class Decomposition, class Side>
  requires nadir::matrices::OfExpressions<Decomposition> || nadir::matrices::OfExpressions<Side>
class Eigen::Solve<Decomposition, Side> : public nadir::matrices::Solution<Decomposition, Side> {
 public:
  Solve(const Decomposition& decomposition, const Side& side)
      : nadir::matrices::Solution<Decomposition, Side>(
            nadir::matrices::solve_with(decomposition, side)) {}
};

template <int Where, class Triangle, class Side>
  requires nadir::matrices::OfExpressions<Triangle> || nadir::matrices::OfExpressions<Side>
struct Eigen::internal::triangular_solve_retval<Where, Triangle, Side>
    : nadir::matrices::Like<Side> {
  triangular_solve_retval(const Triangle& triangle, const Side& side)
      : nadir::matrices::Like<Side>(nadir::matrices::substitute<Where, Triangle::Mode>(
            triangle.nestedExpression(), side)) {}
};

template <class Square, nadir::matrices::OfExpressions Side, int Where, int Mode>
struct Eigen::internal::triangular_solver_selector<Square, Side, Where, Mode, Eigen::NoUnrolling, 1>
    : nadir::matrices::SubstitutionInPlace<Where, Mode> {};

template <class Square, nadir::matrices::OfExpressions Side, int Where, int Mode>
struct Eigen::internal::triangular_solver_selector<Square, Side, Where, Mode, Eigen::NoUnrolling,
                                                   Eigen::Dynamic>
    : nadir::matrices::SubstitutionInPlace<Where, Mode> {};

template <nadir::matrices::OfExpressions Square>
class Eigen::PartialPivLU<Square> : nadir::matrices::NeedsValues<Square> {};
template <nadir::matrices::OfExpressions Square>
class Eigen::FullPivLU<Square> : nadir::matrices::NeedsValues<Square> {};
template <nadir::matrices::OfExpressions Square>
class Eigen::HouseholderQR<Square> : nadir::matrices::NeedsValues<Square> {};
template <nadir::matrices::OfExpressions Square>
class Eigen::ColPivHouseholderQR<Square> : nadir::matrices::NeedsValues<Square> {};
template <nadir::matrices::OfExpressions Square>
class Eigen::FullPivHouseholderQR<Square> : nadir::matrices::NeedsValues<Square> {};
template <nadir::matrices::OfExpressions Square>
class Eigen::CompleteOrthogonalDecomposition<Square> : nadir::matrices::NeedsValues<Square> {};
template <nadir::matrices::OfExpressions Square, int Options>
class Eigen::JacobiSVD<Square, Options> : nadir::matrices::NeedsValues<Square> {};
// NOLINTEND(readability-identifier-naming)
