// The angles of a six-joint arm that bring its hand to a given place and orientation.
#include <Eigen/Geometry>
#include <iostream>
#include <nadir/eigen.hpp>

namespace {

template <class Number>
struct Pose {
  Eigen::Vector3<Number> place = Eigen::Vector3<Number>::Zero();
  Eigen::Quaternion<Number> orientation = Eigen::Quaternion<Number>::Identity();
};

// The same code runs on numbers and on formulas.
template <class Number>
Pose<Number> hand_of(const Eigen::VectorX<Number>& angles) {
  const Eigen::Vector3d link(0, 0, 0.3);
  const Eigen::Vector3d roll = Eigen::Vector3d::UnitZ();
  const Eigen::Vector3d pitch = Eigen::Vector3d::UnitY();
  Pose<Number> pose;
  for (int joint = 0; const Eigen::Vector3d& axis : {roll, pitch, pitch, roll, pitch, roll}) {
    pose.orientation = pose.orientation * Eigen::AngleAxis<Number>(angles[joint++], axis);
    pose.place += pose.orientation * link;
  }
  return pose;
}

}  // namespace

int main() {
  const Pose<double> goal = hand_of<double>(Eigen::VectorXd{{0.4, 0.9, -0.6, 0.3, 1.1, -0.5}});

  nadir::Model model;
  const nadir::VectorX angles =
      nadir::as_vector(model.variables(6, {.lower = -2.5, .upper = 2.5, .start = 0.5}));
  const Pose<nadir::Expression> hand = hand_of(angles);
  model.subject_to(hand.place == goal.place, "place");
  // The turn that is left has no axis. That holds for both quaternions of one orientation.
  model.subject_to((goal.orientation.inverse() * hand.orientation).vec() == 0, "orientation");
  model.minimize(angles.squaredNorm());

  const nadir::Result result = nadir::solve(model);
  const Eigen::VectorXd answer = nadir::value(result, angles);
  std::cout << to_string(result.status) << ": " << answer.transpose() << '\n';
  const Pose<double> reached = hand_of(answer);
  const double miss =
      (reached.place - goal.place).norm() + reached.orientation.angularDistance(goal.orientation);
  return result.status == nadir::Status::optimal && miss < 1e-6 ? 0 : 1;
}
