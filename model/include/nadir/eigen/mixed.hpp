// Eigen's operations by entries whose own form needs one type of scalar, or looks at values.
#pragma once

#include <Eigen/Core>
#include <nadir/eigen/scalar.hpp>
#include <type_traits>

// NOLINTBEGIN(readability-identifier-naming): the names are Eigen's.
namespace nadir::matrices {

/// `Type` is the operation on two formulas. Eigen declares these operations with the left side's
/// scalar for both sides, or hands their operands to a function of one type.
template <class Operation>
struct OnFormulas {};
template <class Left, class Right, int NaN>
struct OnFormulas<Eigen::internal::scalar_min_op<Left, Right, NaN>> {
  using Type = Eigen::internal::scalar_min_op<Expression, Expression, NaN>;
};
template <class Left, class Right, int NaN>
struct OnFormulas<Eigen::internal::scalar_max_op<Left, Right, NaN>> {
  using Type = Eigen::internal::scalar_max_op<Expression, Expression, NaN>;
};
template <class Scalar>
struct OnFormulas<Eigen::internal::scalar_product_op<Scalar, Scalar>> {
  using Type = Eigen::internal::scalar_product_op<Expression, Expression>;
};
template <class Scalar>
struct OnFormulas<Eigen::internal::scalar_quotient_op<Scalar, Scalar>> {
  using Type = Eigen::internal::scalar_quotient_op<Expression, Expression>;
};

template <class Operation, class Left, class Right>
concept NeedsCast = (OfExpressions<Left> != OfExpressions<Right>)&&requires {
  typename OnFormulas<Operation>::Type;
};

/// The matrix or the array of formulas that has the shape of `Type`.
template <class Type>
using Plain = std::conditional_t<
    std::same_as<typename Eigen::internal::traits<Type>::XprKind, Eigen::ArrayXpr>,
    Eigen::Array<Expression, Type::RowsAtCompileTime, Type::ColsAtCompileTime>,
    Formulas<Type::RowsAtCompileTime, Type::ColsAtCompileTime>>;

}  // namespace nadir::matrices

template <class Operation, class Left, class Right>
  requires nadir::matrices::NeedsCast<Operation, Left, Right>
class Eigen::CwiseBinaryOp<Operation, Left, Right> : public nadir::matrices::Plain<Left> {
 public:
  CwiseBinaryOp(const Left& left, const Right& right, const Operation& /*operation*/ = {})
      : nadir::matrices::Plain<Left>(left.template cast<nadir::Expression>().binaryExpr(
            right.template cast<nadir::Expression>(),
            typename nadir::matrices::OnFormulas<Operation>::Type())) {}
  /// Implicit, since colwise() and rowwise() return another type than they declare.
  template <class Own>
  CwiseBinaryOp(const DenseBase<Own>& entries) : nadir::matrices::Plain<Left>(entries.derived()) {}
};

/// An assignment to a triangle passes its zeros as formulas, whatever the source holds.
template <>
struct Eigen::internal::assign_op<nadir::Expression, double>
    : assign_op<nadir::Expression, nadir::Expression> {};

template <>
struct Eigen::internal::linspaced_op_impl<nadir::Expression, false> {
  linspaced_op_impl(const nadir::Expression& from, const nadir::Expression& to, Index count)
      : first_(from), last_(to), steps_(static_cast<double>(count - 1)) {}

  nadir::Expression operator()(Index k) const {
    const auto step = static_cast<double>(k);
    return step == steps_ ? last_ : first_ + step / steps_ * (last_ - first_);
  }

 private:
  nadir::Expression first_;
  nadir::Expression last_;
  double steps_;
};
// NOLINTEND(readability-identifier-naming)
