// A model with a Hessian that may be indefinite (Hei, Nocedal and Waltz, 2006, section 4).
#pragma once

#include <functional>
#include <memory>

#include "activeset/face_hessian.hpp"
#include "activeset/quadratic_model.hpp"

namespace nadir::activeset {

/// What a search for negative curvature has found on a face.
struct Curvature {
  double lowest = kInfinity;  ///< The least d^T B d / d^T d that it met. NaN if it failed.
  bool definite = true;       ///< Whether it has shown that no curvature is negative.
  double noise = 0;           ///< The error that a curvature may have.
  Vector direction{};         ///< That d, of length 1. Empty if there is none.
};

/// Minimises by conjugate gradients with Z^T B Z, the rows and columns of the free variables.
class NewtonModel final : public QuadraticModel {
 public:
  using SolverMaker = std::function<std::unique_ptr<StepSolver>(const SymmetricMatrix& pattern,
                                                                const Jacobian& no_rows)>;
  struct Setting {
    HessianOperator& hessian;
    /// Brings `hessian` to a point, and says whether it is defined there.
    std::function<bool(const Vector& x, const Vector& gradient)> update;
    /// Makes the preconditioner for a face. Empty where `hessian` offers products alone.
    SolverMaker make_solver{};
    bool factorises = false;    ///< Whether that is a complete factor, which shows the inertia.
    double relative_noise = 0;  ///< Curvature below this share of the size of B may be an error.
    Deadline deadline{};
    int threads = 1;
  };

  explicit NewtonModel(Setting setting);

  void move_to(const Vector& x, const Vector& gradient) override;
  double curvature(const Vector& step) override;
  void minimise_on(const Face& face, double radius, Vector& step) override;

  Curvature lowest_curvature(const Face& face);

  int factorisations = 0;
  std::int64_t cg_iterations = 0;

 private:
  bool prepare(const Face& face, double reach, bool stationary);
  Curvature curvature_by_factors();
  Curvature curvature_by_products();

  Setting setting_;
  const Vector* gradient_ = nullptr;
  bool is_defined_ = true;
  double steepest_ = 0;  // the longest gradient on a face so far
  Vector product_;

  FaceHessian face_hessian_;
  Jacobian no_rows_;
  Vector zeros_, ones_, face_gradient_, face_step_;
  NewtonSystem system_;
  std::unique_ptr<StepSolver> solver_;
  bool is_factorised_ = false;  // whether solver_ holds face_hessian_ at x
  Factors factors_ = Factors::failed;
};

}  // namespace nadir::activeset
