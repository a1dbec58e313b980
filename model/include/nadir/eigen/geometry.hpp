// Eigen's rotations and transforms, with formulas in them or in what they move.
#pragma once

#include <Eigen/Geometry>
#include <nadir/eigen/operators.hpp>
#include <numbers>

// NOLINTBEGIN(readability-identifier-naming): the names are Eigen's.
// Eigen's own forms of these members branch on values.
namespace Eigen {

// An inverse is undefined for a quaternion of 0.
template <>
inline Quaternion<nadir::Expression> QuaternionBase<Quaternion<nadir::Expression>>::inverse()
    const {
  return Quaternion<nadir::Expression>(conjugate().coeffs() / squaredNorm());
}

template <>
inline Quaternion<nadir::Expression>
QuaternionBase<Map<const Quaternion<nadir::Expression>>>::inverse() const {
  return Quaternion<nadir::Expression>(coeffs()).inverse();
}

template <>
inline Quaternion<nadir::Expression> QuaternionBase<Map<Quaternion<nadir::Expression>>>::inverse()
    const {
  return Quaternion<nadir::Expression>(coeffs()).inverse();
}

/// Along the shorter arc, and along the chord between ends that are equal but for rounding.
template <>
template <class Other>
Quaternion<nadir::Expression> QuaternionBase<Quaternion<nadir::Expression>>::slerp(
    const Scalar& t, const QuaternionBase<Other>& other) const {
  const Scalar cosine = coeffs().dot(other.coeffs());
  const Scalar side = if_else(cosine < 0, -1, 1);
  const Scalar arc = acos(side * cosine);
  const auto weight = [&](const Scalar& share) {
    return if_else(side * cosine < 1 - NumTraits<double>::dummy_precision(),
                   sin(share * arc) / sin(arc), share);
  };
  return Quaternion<Scalar>(weight(1 - t) * coeffs() + side * weight(t) * other.coeffs());
}

/// Undefined for opposite vectors.
template <>
template <class From, class To>
Quaternion<nadir::Expression>& QuaternionBase<Quaternion<nadir::Expression>>::setFromTwoVectors(
    const MatrixBase<From>& a, const MatrixBase<To>& b) {
  const Vector3 from = Vector3(a.template cast<Scalar>()).normalized();
  const Vector3 to = Vector3(b.template cast<Scalar>()).normalized();
  vec() = from.cross(to);
  w() = 1 + from.dot(to);
  normalize();
  return derived();
}

template <nadir::matrices::OfExpressions Rotation>
struct internal::quaternionbase_assign_impl<Rotation, 3, 3> {
  template <class Own>
  static void run(QuaternionBase<Own>& quaternion, const Rotation& rotation) {
    using namespace nadir::matrices;
    quaternion.coeffs() = from_grid<4, 1>(quaternion_of(to_grid(rotation)));
  }
};

/// The axis is undefined where the angle is 0.
template <>
template <class Own>
AngleAxis<nadir::Expression>& AngleAxis<nadir::Expression>::operator=(
    const QuaternionBase<Own>& quaternion) {
  const Scalar side = if_else(Scalar(quaternion.w()) < 0, -1, 1);
  const Scalar sine = quaternion.vec().norm();
  angle() = 2 * atan2(sine, side * quaternion.w());
  axis() = side / sine * quaternion.vec();
  return *this;
}

template <>
inline nadir::Expression Rotation2D<nadir::Expression>::smallestAngle() const {
  return atan2(sin(angle()), cos(angle()));
}

template <>
inline nadir::Expression Rotation2D<nadir::Expression>::smallestPositiveAngle() const {
  const Scalar turn = smallestAngle();
  return turn + if_else(turn < 0, 2 * std::numbers::pi, 0);
}

template <std::same_as<nadir::Expression> Factor>
UniformScaling<Factor> Scaling(const Factor& factor) {
  return UniformScaling<Factor>(factor);
}

}  // namespace Eigen
// NOLINTEND(readability-identifier-naming)

namespace nadir {
namespace matrices {

// Never defined: they tell what a type derives from.
template <class Own, int Dimension>
void as_motion(const Eigen::RotationBase<Own, Dimension>&);
template <class Scalar, int Dimension, int Mode, int Options>
void as_motion(const Eigen::Transform<Scalar, Dimension, Mode, Options>&);
template <class Scalar, int Dimension>
void as_motion(const Eigen::Translation<Scalar, Dimension>&);
template <class Scalar>
void as_motion(const Eigen::UniformScaling<Scalar>&);

template <class Type>
concept Motion = requires(const Type& motion) { as_motion(motion); };
template <class Type>
concept Movable = Motion<Type> || DenseMatrix<Type>;
template <class Left, class Right>
concept MixedMotion =
    Movable<Left> && Movable<Right> &&
    (Motion<Left> || Motion<Right>)&&(OfExpressions<Left> != OfExpressions<Right>);

template <Movable Type>
auto in_formulas(const Type& operand) {
  if constexpr (DenseMatrix<Type>) {
    return operand.template cast<Expression>().eval();
  } else if constexpr (requires { operand.derived(); }) {
    return operand.derived().template cast<Expression>();
  } else {
    return operand.template cast<Expression>();
  }
}

}  // namespace matrices

/// Eigen's own products of these need one type of scalar on both sides.
template <class Left, class Right>
  requires matrices::MixedMotion<Left, Right>
auto operator*(const Left& left, const Right& right) {
  return matrices::in_formulas(left) * matrices::in_formulas(right);
}

template <int Dimension, int Mode, int Options, matrices::Motion Right>
  requires(!matrices::OfExpressions<Right>)
auto& operator*=(Eigen::Transform<Expression, Dimension, Mode, Options>& left, const Right& right) {
  return left = left * right;
}

}  // namespace nadir
