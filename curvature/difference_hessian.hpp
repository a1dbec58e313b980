// The Hessian from differences of gradients.
#pragma once

#include <functional>
#include <utility>

#include "algebra/step_solver.hpp"

namespace nadir {

/// Groups the columns of a symmetric matrix so that no two of a group share a row (Curtis, Powell
/// and Reid, 1974). Returns the group of each column.
std::vector<int> colour_columns(const SymmetricMatrix& lower);

/// With a pattern, `matrix` is filled in with one gradient for each colour. Without one, each
/// product costs one or two gradients. No gradient is taken outside the bounds.
class DifferenceHessian final : public HessianOperator {
 public:
  /// Writes the gradient at x, and says whether it is defined there.
  using Gradient = std::function<bool(const Vector& x, Vector& gradient)>;

  struct Setting {
    const Vector& lower;
    const Vector& upper;
    Gradient gradient;
    double relative_step;  ///< About the root of the gradient's relative error.
  };

  /// Products only.
  DifferenceHessian(Setting setting, Index curved);
  DifferenceHessian(Setting setting, SymmetricMatrix pattern);

  /// Moves to x, where the gradient is known. Returns false if a difference was undefined.
  bool move_to(const Vector& x, const Vector& gradient);
  void multiply(const Vector& vector, Vector& product) override;

  /// Whether `matrix` comes from central differences: twice the gradients, for two more digits.
  bool is_central = false;

 private:
  [[nodiscard]] double room(Index variable, double sign) const;
  [[nodiscard]] std::pair<double, double> steps(Index variable) const;
  bool fill_colour(int colour);

  Setting setting_;
  bool products_only_;
  std::vector<int> colours_;
  Vector x_, gradient_, shifted_, shifted_gradient_, opposite_, opposite_gradient_;
};

}  // namespace nadir
