// The triangular factor of a tall matrix, by Householder reflections of a few rows at a time.
#pragma once

#include "algebra/vector.hpp"

namespace nadir {

/// Makes `triangle` the R of the QR factorisation of itself above `rows`, which are destroyed. It
/// has a row for each column but the last, which is a right side. A column of `rows` that is no
/// longer than its entry of `floors`, once the earlier ones are taken out of it, counts as 0.
void absorb_rows(Eigen::MatrixXd& triangle, Eigen::Ref<Eigen::MatrixXd> rows,
                 const Vector& floors = {});

/// [R q] for J = Q R and q = Q^T r, so that |J p + r|^2 = |R p + q|^2 + |r|^2 - |q|^2.
Eigen::MatrixXd reduce_to_triangle(const Eigen::MatrixXd& jacobian, const Vector& residuals);

// With the R of such a triangle. An unknown whose diagonal entry is 0 is set to 0.
void solve_upper(const Eigen::MatrixXd& triangle, Vector& right);
void solve_upper_transposed(const Eigen::MatrixXd& triangle, Vector& right);

}  // namespace nadir
