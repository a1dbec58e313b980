// A camera's focal length and pose from the pixels of known points, a tenth of them mismatched.
#include <Eigen/Geometry>
#include <cmath>
#include <iostream>
#include <nadir/eigen.hpp>
#include <random>
#include <vector>

namespace {

// The camera is its focal length, its place, and a quaternion's vector part beside w = 1.
template <class Number>
Eigen::Vector2<Number> project(const Eigen::VectorX<Number>& camera, const Eigen::Vector3d& point) {
  const Eigen::Quaternion<Number> turn(1, camera[4], camera[5], camera[6]);
  const Eigen::Vector3<Number> seen = turn.normalized() * point + camera.segment(1, 3);
  return camera[0] * seen.hnormalized();
}

}  // namespace

int main() {
  const Eigen::VectorXd truth{{800, 0.1, 0.2, 4, 0.04, 0.08, 0.12}};
  nadir::Model model;
  const std::vector<nadir::Variable> unknowns = model.variables(7);
  model.set_start(unknowns[0], 600);
  model.set_start(unknowns[3], 3);
  const nadir::VectorX camera = nadir::as_vector(unknowns);

  std::mt19937 random(1);
  std::normal_distribution<double> normal(0, 0.5);
  const auto draw = [&] { return normal(random); };
  nadir::Expression loss;
  for (int k = 0; k < 200; ++k) {
    const Eigen::Vector3d point = Eigen::Vector3d::NullaryExpr(draw);
    const double spread = k % 10 == 0 ? 200 : 1;
    const Eigen::Vector2d pixel =
        project(truth, point) + spread * Eigen::Vector2d::NullaryExpr(draw);
    loss += nadir::losses::huber(project(camera, point) - pixel, 1);
  }
  model.minimize(loss);

  nadir::Solver solver(model);
  const nadir::Result result = solver.solve();
  if (result.status != nadir::Status::optimal) return 1;
  const nadir::Covariance errors = solver.covariance(unknowns);
  const double focus = result.value(unknowns[0]);
  const double error = errors.standard_errors.at(0);
  std::cout << "focal length " << focus << " +- " << error << ": " << errors.message << '\n';
  return std::abs(focus - truth[0]) < 4 * error && error < 3 ? 0 : 1;
}
