// The height of the points around a claim: what a witness must lower.
#pragma once

#include "core/verdict/claim.hpp"
#include "core/verdict/face.hpp"

namespace nadir {

/// A direction, and the rates at which the rows of a face are to change along it.
struct Ray {
  Vector direction;
  Vector rates;  ///< 0, or towards the inside of an inequality.
  /// Each variable then grows or shrinks by a steady factor, which follows a valley like x y = 1.
  bool is_geometric = false;
};

/// The height of a feasible point is its objective. If the claim is infeasible, the height of any
/// point is its weighted violation. Where there is no height, it is infinite.
class Terrain {
 public:
  /// `rows` must have measured the claim's x. All must outlive the terrain.
  Terrain(UserProblem& user, const Claim& claim, const Rows& rows, bool of_violation);

  /// A ray along `direction`, with its largest entry as large as that variable's size. It is to
  /// keep each bound and row that the objective presses on, unless it `releases` them.
  bool make_ray(const Vector& direction, bool releases, Ray& ray);
  /// Turns it as little as will give its rows their rates. Both say whether anything is left of it.
  bool project(Ray& ray);
  /// Puts `point` at `length` along the ray from the base, within the bounds and back on the rows,
  /// and returns its height. A height that is not below the base's may be an estimate.
  double probe(const Ray& ray, double length, Vector& point);
  /// The same for any point, and with no estimate.
  double settle(Vector& point);
  /// Puts `point` on the bound of each row that the claim rests on, and makes it the base if it is
  /// lower. Returns by how much it is lower.
  double move_base(Vector point);

  /// Those entries of `direction` along which the height still falls, a little way out. A variable
  /// that would rise is left at 0, and so is one in a row that is followed.
  Vector falling_entries(const Vector& direction);

  /// The length at which the ray first meets a bound.
  [[nodiscard]] double boundary(const Ray& ray) const;
  /// The length at which a variable has moved by its size, its unit and 1.
  [[nodiscard]] double span(const Ray& ray) const;
  /// Whether the height is an objective that is followed along rows.
  [[nodiscard]] bool follows_rows() const { return !of_violation_ && !face_.rows().empty(); }
  /// How many bounds and inequalities the claim rests on.
  [[nodiscard]] int resting() const { return resting_; }

  Vector base;  ///< The claim's point, at first.
  double base_height;
  double margin = 0;  ///< Up to this, a difference of heights counts as level.
  Vector sizes;       ///< Of each variable: its value, but at least its unit or 1.
  Vector descent;     ///< The steepest descent of the height, relative to `sizes`.

 private:
  void find_slopes(Vector& slopes, Vector& terms);
  void find_pressures();
  double correct(Vector& point, bool may_estimate);
  double evaluate(Vector& point);
  [[nodiscard]] double height() const;

  UserProblem& user_;
  const Claim& claim_;
  const Rows& rows_;
  bool of_violation_;
  double sign_;
  Face face_;
  Vector multipliers_;  // of a minimisation
  std::vector<bool> pressed_variables_, pressed_rows_;
  int resting_ = 0;
  Vector values_, row_sizes_, targets_, misses_;  // of the rows of the face
};

}  // namespace nadir
