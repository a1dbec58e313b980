// The choice of the next point, from the quadratic model alone.
#pragma once

#include "activeset/quadratic_model.hpp"

namespace nadir::activeset {

/// Both methods of Hei, Nocedal and Waltz (2006) first guess which bounds are active, and then
/// minimise the model over the other variables. They differ in the guess.
class Planner {
 public:
  /// x and the gradient are read anew in each plan.
  struct Setting {
    const Box& box;
    const Vector& x;
    const Vector& gradient;
    QuadraticModel& model;
  };

  explicit Planner(const Setting& setting) : at_(setting) {}
  virtual ~Planner() = default;

  /// Finds a point of the box at which the model is no higher than at a Cauchy point, which is a
  /// point of sufficient decrease on a path of first order.
  virtual void plan(double radius, Vector& target) = 0;
  /// Hears the largest entry of the step that was taken, or 0, and whether it reached the target.
  virtual void learn(double /*longest_move*/, bool /*reached*/) {}

 protected:
  /// A Cauchy point has q(s) at most this share of g^T s.
  static constexpr double kCauchyDecrease = 0.1;

  /// The model along the step s from x to some point.
  struct Parabola {
    double slope;      ///< g^T s
    double curvature;  ///< s^T B s
    double length;     ///< |s|

    [[nodiscard]] double value() const { return slope + curvature / 2; }
    /// The multiple of s, no longer than the radius, at which the model is least.
    [[nodiscard]] double best_multiple(double radius) const {
      return std::min(curvature > 0 ? -slope / curvature : kInfinity, radius / length);
    }
  };
  Parabola parabola_to(const Vector& point);

  /// Minimises the model on `face_` from `start`, and moves `target`, where the model is `value`,
  /// towards that minimum by a projected search. Goes on while further bounds become active.
  void descend_on_faces(const Vector& start, double radius, double value, Vector& target);

  Setting at_;
  Face face_;
  Vector trial_;

 private:
  [[nodiscard]] double first_bend(const Vector& target) const;
  void search_towards_goal(double& value, Vector& target);

  Vector step_, goal_;
};

}  // namespace nadir::activeset
