// Where the Hessian of the Lagrangian comes from.
#pragma once

#include <memory>
#include <nadir/options.hpp>

#include "core/newton/state.hpp"
#include "curvature/difference_hessian.hpp"
#include "curvature/limited_memory.hpp"

namespace nadir {

/// The relative error that rounding leaves in the curvature of an exact Hessian.
inline constexpr double kExactHessianNoise = 1e-13;

/// The relative step of a difference of gradients, and the relative error of its curvature.
struct DifferenceAccuracy {
  double step, noise;
};
DifferenceAccuracy difference_accuracy(const Shape& shape);

/// `source` is bfgs or sr1. Throws TooLarge if the matrix would not fit.
std::unique_ptr<SecantHessian> make_dense_secant(Hessian source, Index curved, Index variables);

class HessianSource {
 public:
  /// `options.hessian` must not be automatic.
  HessianSource(State& state, const Options& options, const Shape& shape);

  /// Forgets what earlier points have taught.
  void reset();
  /// Makes differences central until reset(), so that their error hides less of a flat valley.
  void sharpen();
  /// Moves to the state's point and multipliers. Where H is undefined, it becomes 0, and the
  /// result is false.
  bool update(bool gauss_newton = false);

  /// What the steps use.
  [[nodiscard]] HessianOperator& model() { return *model_; }
  /// Whether that is H itself, if only by differences, and all of it in its matrix.
  [[nodiscard]] bool is_explicit() const { return explicit_; }
  /// That matrix, or null.
  [[nodiscard]] const SymmetricMatrix* matrix() const {
    return explicit_ ? &model_->matrix : nullptr;
  }
  /// H itself at the present point, perhaps as products by differences of gradients.
  HessianOperator& truth();
  /// Curvature below this times the largest entry of H may be an error of truth().
  [[nodiscard]] double relative_noise() const { return noise_; }
  [[nodiscard]] const LimitedMemoryBfgs* limited_memory() const { return limited_memory_; }

 private:
  DifferenceHessian::Setting difference_setting();
  void learn_from_step();

  State& state_;
  bool explicit_ = true;
  double noise_;
  double difference_step_;
  std::unique_ptr<HessianOperator> model_;
  // Views of model_, where it is of their kind.
  SecantHessian* secant_ = nullptr;
  LimitedMemoryBfgs* limited_memory_ = nullptr;
  DifferenceHessian* differences_ = nullptr;
  std::unique_ptr<DifferenceHessian> products_;

  // The derivatives at another point: the last one, or one displaced for a difference.
  bool has_last_ = false;
  Vector last_x_, other_gradient_;
  Jacobian other_jacobian_;
};

}  // namespace nadir
