// The rows and bounds that a point rests on, and the moves that keep them.
#pragma once

#include <memory>
#include <vector>

#include "algebra/step_solver.hpp"
#include "core/verdict/violation.hpp"

namespace nadir {

/// A point rests on a bound or a row that is within this share of its size.
inline constexpr double kResting = 1e-6;

/// Its moves are the shortest ones, relative to `sizes`, by the Jacobian at one point. They leave
/// alone each variable that rests on a bound.
class Face {
 public:
  /// `rows` must have measured the problem's present x. The face holds each row that x rests on,
  /// and with `holds_violated` each that it violates too.
  Face(UserProblem& user, const Rows& rows, const Vector& sizes, bool holds_violated);

  /// The user's index of each row that is held.
  [[nodiscard]] const std::vector<int>& rows() const { return rows_; }
  [[nodiscard]] bool rests(Index variable) const { return weights_[variable] == 0; }

  /// Sets to 0 the entry of each variable that is in a held row.
  void clear_held(Vector& direction) const;
  /// The rate at which each held row changes along `direction`.
  void find_rates(const Vector& direction, Vector& rates) const;
  /// Adds to x the shortest move that changes each held row by `changes`, to first order.
  void move(const Vector& changes, Vector& x, Accuracy accuracy);

 private:
  void factorise(Index variables);

  std::vector<int> rows_;
  Vector weights_;     // of each variable: its size, or 0
  Vector row_scales_;  // bring the largest weighted entry of each held row to 1
  Jacobian jacobian_, weighted_;
  Vector ones_, zeros_, right_side_, step_;
  NewtonSystem system_;
  std::unique_ptr<StepSolver> solver_;  // null if there is no row, or no factor
};

}  // namespace nadir
