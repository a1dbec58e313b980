// The compact form of a limited-memory BFGS matrix (Byrd, Lu, Nocedal and Zhu, 1995).
#pragma once

#include <Eigen/LU>

#include "algebra/vector.hpp"

namespace nadir {

/// What BFGS makes of theta I with the last few steps s and the changes y of the gradient:
///
///   B = theta I - W N^-1 W^T,   W = [S Y],   N = [S^T S / theta   L / theta]
///                                                [L^T / theta     -D       ].
///
/// D holds each s^T y, and L the s_i^T y_k for which pair i is newer than pair k. In W and N the
/// order differs from this picture: each s is followed by its y, and a new pair takes the place of
/// the oldest.
class CompactForm {
 public:
  /// Solves with G - N, where G = W^T K^-1 W. By the formula of Sherman, Morrison and Woodbury,
  /// (K - W N^-1 W^T)^-1 = K^-1 - K^-1 W (G - N)^-1 W^T K^-1.
  class Capacitance {
   public:
    void factorise(const CompactForm& form, const Eigen::MatrixXd& gram);
    [[nodiscard]] Eigen::VectorXd solve(const Eigen::VectorXd& right_side) const;

   private:
    Eigen::VectorXd row_scales_;
    Eigen::PartialPivLU<Eigen::MatrixXd> lu_;
  };

  CompactForm(Index variables, Index most_pairs);

  /// B = scale I.
  void reset(double scale);
  /// Adds a pair with s^T y > 0, and sets theta. Returns the column of W that holds s.
  Index remember(const Vector& step, const Vector& change, double scale);

  /// theta.
  [[nodiscard]] double scale() const { return scale_; }
  /// The number of columns of W.
  [[nodiscard]] Index rank() const { return std::min(2 * pairs_, columns_.cols()); }
  [[nodiscard]] auto columns() const { return columns_.leftCols(rank()); }
  /// W^T W.
  [[nodiscard]] auto gram() const { return gram_.topLeftCorner(rank(), rank()); }

  /// W^T v.
  [[nodiscard]] Eigen::VectorXd overlaps(const Vector& vector) const;
  /// sum += W weights.
  void add_columns(const Eigen::VectorXd& weights, Vector& sum) const;
  /// v^T B v.
  [[nodiscard]] double curvature(const Vector& vector) const;
  /// sum += (B - theta I) v.
  void add_correction(const Vector& vector, Vector& sum) const;

 private:
  void find_middle();

  Eigen::MatrixXd columns_, gram_;
  Eigen::MatrixXd middle_;  // N
  Capacitance inverse_;     // of -N
  Index pairs_ = 0;         // since the last reset
  double scale_ = 1;
};

}  // namespace nadir
