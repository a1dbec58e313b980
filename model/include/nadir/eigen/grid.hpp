// The compiled part of the algebra of matrices of formulas. Use <nadir/eigen.hpp> instead.
#pragma once

#include <array>
#include <cstddef>
#include <nadir/model.hpp>
#include <vector>

namespace nadir::matrices {

struct Grid {
  Expression& operator()(std::ptrdiff_t i, std::ptrdiff_t j) { return entries[i + j * rows]; }
  const Expression& operator()(std::ptrdiff_t i, std::ptrdiff_t j) const {
    return entries[i + j * rows];
  }

  std::ptrdiff_t rows = 0;
  std::ptrdiff_t columns = 0;
  std::vector<Expression> entries{};  ///< Column by column.
};

// Each throws std::invalid_argument unless `a` is square, and `b` has as many rows.

/// L D L^T = a without pivoting, from the lower triangle. D takes the place of L's diagonal of
/// ones.
Grid factorise_ldl(Grid a);
/// Where `factors` come from factorise_ldl.
Grid cholesky_from_ldl(Grid factors);
Grid solve_by_ldl(const Grid& factors, Grid b);
/// Reads one triangle of `a`, and its diagonal unless that stands for ones.
Grid solve_triangle(const Grid& a, bool is_lower, bool has_unit_diagonal, Grid b);

// These serve any matrix. They choose their pivots by if_else, at each evaluation.
Grid solve_any(Grid a, Grid b);
Expression determinant(Grid a);
/// The sign of the determinant, and the logarithm of its size.
std::array<Expression, 2> signed_log_determinant(Grid a);

// These are for a positive definite matrix. They need no pivots if its triangles are one formula.
Grid solve_definite(Grid a, Grid b);
Expression log_determinant_definite(Grid a);

// These make the choices that Eigen makes for numbers, by if_else.

/// A vector at right angles to one of two or three entries.
Grid orthogonal_to(Grid vector);
/// The turns about three axes, numbered from 0, whose product is the 3 x 3 matrix `rotation`.
Grid euler_angles(const Grid& rotation, std::ptrdiff_t first, std::ptrdiff_t second,
                  std::ptrdiff_t last);
/// x, y, z and w.
Grid quaternion_of(const Grid& rotation);

}  // namespace nadir::matrices
