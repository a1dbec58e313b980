// The Newton system of one iteration, and what every way of solving it offers.
#pragma once

#include <cstdint>

#include "algebra/deadline.hpp"
#include "algebra/sparse.hpp"

namespace nadir {

/// H, the Hessian of the Lagrangian or a stand-in. It covers the leading variables; slacks follow.
class HessianOperator {
 public:
  virtual ~HessianOperator() = default;
  /// product = H v, where both vectors have room for the slacks too.
  virtual void multiply(const Vector& vector, Vector& product) {
    multiply_symmetric(matrix, vector, product);
  }

  /// All of H, unless multiply() is overridden.
  SymmetricMatrix matrix;
};

///   W dx - J^T dy = a
///   J dx          = b,   where W = H + diag(diagonal).
/// The objects pointed to must stay unchanged from a factorisation to its last solve.
struct NewtonSystem {
  HessianOperator* hessian = nullptr;  ///< Null leaves H out: the solves are then projections.
  const Vector* diagonal = nullptr;    ///< Positive on the slacks.
  const Jacobian* jacobian = nullptr;
  const Vector* weights = nullptr;   ///< Each variable's distance to its bounds, capped.
  const Vector* gradient = nullptr;  ///< With `reach`, sizes a modification of W.
  double reach = 1;                  ///< The longest step that a modified W should give.
  double flat = 0;                   ///< Curvature above -flat does not count as negative.
  bool nearly_stationary = false;    ///< Asks for the least modification, however costly.
  Deadline deadline{};
  int threads = 1;
  bool may_modify = true;  ///< If not, a W that needs a modification gives Factors::failed.

  /// product = W v.
  void multiply(const Vector& vector, Vector& product) const {
    if (hessian == nullptr) {
      product = diagonal->cwiseProduct(vector);
      return;
    }
    hessian->multiply(vector, product);
    product += diagonal->cwiseProduct(vector);
  }

  /// The same with the sparse part of H alone, which is what a factorisation holds.
  void multiply_factorised(const Vector& vector, Vector& product) const {
    if (hessian == nullptr) product.setZero();
    if (hessian != nullptr) multiply_symmetric(hessian->matrix, vector, product);
    product += diagonal->cwiseProduct(vector);
  }
};

/// What a factorisation learnt of W on the null space of J.
enum class Factors : std::uint8_t {
  definite,
  modified,  ///< Not positive definite; the solves use a matrix that is.
  failed,    ///< There are no solves.
};

enum class Accuracy : std::uint8_t {
  rough,    ///< One pass through the factors.
  refined,  ///< As good as these factors allow.
  assured,  ///< Factorises again, with more care, if that is not good enough.
};

class StepSolver {
 public:
  virtual ~StepSolver() = default;

  virtual Factors factorise(const NewtonSystem& system) = 0;
  /// Rows of J that depend on others are met only as far as the others imply. An empty dy
  /// says that the caller has no use for it.
  virtual void solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy,
                     Accuracy accuracy) = 0;
  void solve_for_dx(const Vector& a, const Vector& b, Vector& dx, Accuracy accuracy) {
    Vector no_dy;
    solve(a, b, dx, no_dy, accuracy);
  }
  /// After Factors::modified: seeks d with J d = 0 and low curvature d^T W d / d^T d, which it
  /// returns. Slacks do not count in d^T d, which is 1. NaN says that the factors do not tell.
  virtual double negative_curvature(Vector& /*direction*/) { return kUnknown; }

  /// Rows of J that depend on the others in the last factorisation, where it can name them.
  [[nodiscard]] virtual std::vector<int> dependent_rows() { return {}; }

  int factorisations = 0;
  std::int64_t cg_iterations = 0;
};

}  // namespace nadir
