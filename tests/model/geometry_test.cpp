#include <doctest/doctest.h>

#include <Eigen/Geometry>

#include "eigen_calls.hpp"

namespace nadir::testing {
namespace {

TEST_CASE("vectors of formulas have the lengths and directions of numbers") {
  check_against_numbers(7, []<class Number>(const Eigen::VectorX<Number>& x) {
    const Eigen::Vector3<Number> v = x.template head<3>();
    const Eigen::Vector3d fixed(0.2, -0.5, 0.1);
    Eigen::VectorX<Number> unit = x;
    unit.normalize();
    unit.tail(2).stableNormalize();
    Outputs<Number> out;
    out.add(v.normalized(), (v - fixed).normalized(), x.tail(4).stableNormalized(), unit);
    out.add(x.stableNorm(), v.blueNorm(), v.hypotNorm(), x.template lpNorm<3>());
    out.add(fixed.cross(v), v.cross(fixed), v.homogeneous(), v.hnormalized());
    out.add(v.cwiseMax(fixed), v.cwiseMin(fixed), v.cwiseMax(0.1), v.cwiseSign());
    out.add(fixed.cwiseMin(v), fixed.cwiseQuotient(v), v.array().max(fixed.array()));
    out.add(v.unitOrthogonal(), Eigen::VectorX<Number>::LinSpaced(4, x[0], x[1]));
    out.add(x.head(6).reshaped(3, 2).array().colwise() * fixed.array());
    out.add(x.head(6).reshaped(3, 2).colwise().normalized());
    return out;
  });
}

TEST_CASE("rotations and transforms mix formulas and numbers on either side") {
  check_against_numbers(8, []<class Number>(const Eigen::VectorX<Number>& x) {
    const Eigen::Quaternion<Number> raw(x[0], x[1], x[2], x[3]);
    const Eigen::Quaternion<Number> q = raw.normalized();
    const Eigen::Vector3<Number> v = x.template segment<3>(4);
    const Eigen::AngleAxis<Number> turn(x[7], Eigen::Vector3d::UnitZ());
    const Eigen::Vector3d point(0.2, -0.5, 0.1);
    const Eigen::AngleAxisd tilt(0.4, point.normalized());
    const Eigen::Quaterniond fixed(tilt);
    Outputs<Number> out;
    out.add(q, raw.inverse(), q.toRotationMatrix(), q.angularDistance(fixed), q.dot(fixed));
    out.add(q * v, q * point, fixed * v, fixed * q, q * fixed, q * turn, tilt * turn, tilt * v);
    out.add(turn * point, tilt.toRotationMatrix() * q,
            Eigen::Rotation2Dd(1) * v.template head<2>());
    out.add(Eigen::Rotation2D<Number>(x[7]) * point.head<2>());

    using Pose = Eigen::Transform<Number, 3, Eigen::Isometry>;
    const Eigen::Isometry3d mount = Eigen::Translation3d(point) * tilt;
    Pose pose = Eigen::Translation<Number, 3>(v) * q;
    pose.rotate(turn).translate(point);
    out.add(pose * point, mount * v, mount * pose, pose * mount, pose.inverse() * v, mount * turn);
    pose *= Eigen::Translation3d(point);
    out.add(Eigen::Translation3d(point) * turn, pose * tilt, pose.rotation());
    return out;
  });
}

TEST_CASE("conversions between rotations choose their branches as Eigen does") {
  const auto calls = []<class Number>(const Eigen::VectorX<Number>& x) {
    using Quaternion = Eigen::Quaternion<Number>;
    const Quaternion q = Quaternion(x[0], x[1], x[2], x[3]).normalized();
    const Quaternion other = Quaternion(x[4], x[0], x[5], x[1]).normalized();
    const Eigen::Matrix3<Number> matrix = q.toRotationMatrix();
    const Eigen::AngleAxis<Number> turn(q);
    const Eigen::Rotation2D<Number> flat(9 * x[4]);
    Outputs<Number> out;
    out.add(Quaternion(matrix), turn.angle(), turn.axis(), q.slerp(x[4], other), q.slerp(0.3, q));
    out.add(matrix.eulerAngles(2, 1, 0), matrix.eulerAngles(0, 1, 2));
    out.add(matrix.eulerAngles(2, 0, 2), matrix.eulerAngles(2, 1, 2));
    out.add(Quaternion::FromTwoVectors(q.vec(), other.vec()));
    out.add(flat.smallestAngle(), flat.smallestPositiveAngle());
    return out;
  };
  check_against_numbers(6, calls, 12);
}

}  // namespace
}  // namespace nadir::testing
