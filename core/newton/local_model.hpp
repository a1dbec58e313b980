// The quadratic model at the present point: its factors, and its lowest curvature.
#pragma once

#include <optional>

#include "core/newton/method.hpp"
#include "curvature/inverse_iteration.hpp"

namespace nadir {

class LocalModel {
 public:
  LocalModel(State& state, const Options& options, const Shape& shape);

  /// Moves the Hessian and the barrier's diagonal to the state's point. `gauss_newton` needs a sum
  /// of squares.
  void update(const Deadline& deadline, bool gauss_newton = false);
  /// Factorises the Newton system and, if that is indefinite, seeks negative curvature. W gets
  /// `damping` times I on the model's variables, until the next update().
  void factorise(double mu, bool stationary, double damping);
  /// Updates the model, and factorises it unless that needs a modification. Says whether it did.
  bool factorise_if_definite(const Deadline& deadline, bool gauss_newton = false);
  /// Makes sure of `curvature` before a stop. If the factors do not show the inertia, they are
  /// lost.
  void confirm_curvature();
  /// A rough `curvature` for the log, where that is cheap. The iteration does not depend on it.
  [[nodiscard]] double estimate_curvature();
  /// Factorises with this diagonal for W, which may lose the factors of the Newton system.
  StepSolver* projection(const Vector& diagonal);

  [[nodiscard]] bool has_negative_curvature() const { return curvature < -system.flat; }
  [[nodiscard]] bool is_indefinite() const {
    return parts.shows_inertia && factors == Factors::modified;
  }
  /// Moves the counts of the solvers into `counts`.
  void collect(Counts& counts) const;

  HessianSource hessian;
  Parts parts;
  NewtonSystem system;
  bool hessian_defined = true;
  bool is_gauss_newton = false;
  Factors factors = Factors::failed;
  double curvature = kUnknown;  ///< Of `direction`, which lies along the constraints.
  Vector direction;
  Vector weights;           ///< The distance of each variable to its bounds, capped.
  Vector barrier_gradient;  ///< g + mu grad B.

 private:
  double lowest_curvature(const NewtonSystem& of, StepSolver& solver,
                          InverseIteration::Effort effort);

  State& state_;
  double damping_ = 0;  // in diagonal_
  Vector diagonal_, preconditioner_diagonal_;
  std::optional<InverseIteration> inverse_iteration_;
};

}  // namespace nadir
