#include <fmt/format.h>

#include <bit>
#include <nadir/eigen/grid.hpp>
#include <stdexcept>
#include <utility>

#include "model/recorder.hpp"

namespace nadir::matrices {
namespace {

using expressions::Recorder;
using Index = std::ptrdiff_t;

void check_square(const Grid& a) {
  if (a.rows == a.columns) return;
  throw std::invalid_argument(
      fmt::format("the matrix must be square, and is {} x {}", a.rows, a.columns));
}

void check_system(const Grid& a, const Grid& b) {
  check_square(a);
  if (a.rows == b.rows) return;
  throw std::invalid_argument(
      fmt::format("a {0} x {0} matrix needs a right side with {0} rows, not {1}", a.rows, b.rows));
}

bool has_equal_triangles(const Grid& a) {
  for (Index j = 0; j < a.rows; ++j) {
    for (Index i = j + 1; i < a.rows; ++i) {
      const expressions::Operand below = Recorder::operand(a(i, j));
      const expressions::Operand above = Recorder::operand(a(j, i));
      if (below.is_number() ? !above.is(below.number) : above.node != below.node) return false;
    }
  }
  return true;
}

Grid transposed(const Grid& a) {
  Grid result = a;
  for (Index j = 0; j < a.rows; ++j) {
    for (Index i = 0; i < a.rows; ++i) result(i, j) = a(j, i);
  }
  return result;
}

void swap_rows_if(const Condition& condition, Index one, Index other, Index from, Grid& a) {
  for (Index j = from; j < a.columns; ++j) {
    const Expression held = a(one, j);
    a(one, j) = if_else(condition, a(other, j), held);
    a(other, j) = if_else(condition, held, a(other, j));
  }
}

// Gaussian elimination with threshold pivoting. It leaves U in the upper triangle of `a`, does the
// same to the rows of `b`, and returns the sign of the permutation. The formulas differ between the
// branches but their values do not, so the results are smooth.
Expression eliminate(Grid& a, Grid& b) {
  constexpr double kLargestMultiplier = 4;
  Expression sign = 1;
  for (Index k = 0; k < a.rows; ++k) {
    for (Index i = k + 1; i < a.rows; ++i) {
      if (Recorder::operand(a(i, k)).is(0)) continue;
      const Condition is_better = abs(a(i, k)) > kLargestMultiplier * abs(a(k, k));
      swap_rows_if(is_better, k, i, k, a);
      swap_rows_if(is_better, k, i, 0, b);
      sign *= if_else(is_better, -1, 1);
    }
    // A pivot of 0 has only zeros below it, and the determinant is then 0.
    const Expression pivot = a(k, k) + if_else(a(k, k) != 0, 0, 1);
    for (Index i = k + 1; i < a.rows; ++i) {
      const Expression multiplier = a(i, k) / pivot;
      for (Index j = k + 1; j < a.columns; ++j) a(i, j) -= multiplier * a(k, j);
      for (Index j = 0; j < b.columns; ++j) b(i, j) -= multiplier * b(k, j);
    }
  }
  return sign;
}

// Laplace's expansion, in which a set of columns is a mask of bits. It has no branch.
Expression expand_in_minors(const Grid& a) {
  std::vector<Expression> minors(std::size_t{1} << a.rows);
  minors[0] = 1;
  for (unsigned columns = 1; columns < minors.size(); ++columns) {
    const int row = std::popcount(columns) - 1;
    double sign = 1;
    for (Index j = a.columns - 1; j >= 0; --j) {
      if ((columns >> j & 1U) == 0) continue;
      minors[columns] += sign * a(row, j) * minors[columns ^ (1U << j)];
      sign = -sign;
    }
  }
  return minors.back();
}

}  // namespace

Grid factorise_ldl(Grid a) {
  check_square(a);
  // The upper triangle holds D L^T meanwhile.
  for (Index j = 0; j < a.rows; ++j) {
    for (Index i = j; i < a.rows; ++i) {
      Expression rest = a(i, j);
      for (Index k = 0; k < j; ++k) rest -= a(i, k) * a(k, j);
      a(j, i) = rest;
      if (i > j) a(i, j) = rest / a(j, j);
    }
  }
  return a;
}

Grid cholesky_from_ldl(Grid factors) {
  for (Index j = 0; j < factors.rows; ++j) {
    factors(j, j) = sqrt(factors(j, j));
    for (Index i = 0; i < j; ++i) factors(i, j) = 0;
    for (Index i = j + 1; i < factors.rows; ++i) factors(i, j) *= factors(j, j);
  }
  return factors;
}

Grid solve_by_ldl(const Grid& factors, Grid b) {
  b = solve_triangle(factors, true, true, std::move(b));
  for (Index j = 0; j < b.columns; ++j) {
    for (Index i = 0; i < b.rows; ++i) b(i, j) /= factors(i, i);
  }
  return solve_triangle(transposed(factors), false, true, std::move(b));
}

Grid solve_triangle(const Grid& a, bool is_lower, bool has_unit_diagonal, Grid b) {
  check_system(a, b);
  const auto in_turn = [&](Index step) { return is_lower ? step : a.rows - 1 - step; };
  for (Index j = 0; j < b.columns; ++j) {
    for (Index step = 0; step < a.rows; ++step) {
      const Index i = in_turn(step);
      for (Index k = 0; k < step; ++k) b(i, j) -= a(i, in_turn(k)) * b(in_turn(k), j);
      if (!has_unit_diagonal) b(i, j) /= a(i, i);
    }
  }
  return b;
}

Grid solve_any(Grid a, Grid b) {
  check_system(a, b);
  eliminate(a, b);
  return solve_triangle(a, false, false, std::move(b));
}

Expression determinant(Grid a) {
  // Beyond this order, the expansion loses too many digits to cancellation.
  constexpr Index kLargestExpansion = 4;
  check_square(a);
  if (a.rows <= kLargestExpansion) return expand_in_minors(a);
  Grid none{a.rows, 0};
  Expression product = eliminate(a, none);
  for (Index k = 0; k < a.rows; ++k) product *= a(k, k);
  return product;
}

std::array<Expression, 2> signed_log_determinant(Grid a) {
  check_square(a);
  Grid none{a.rows, 0};
  Expression sign = eliminate(a, none);
  Expression logarithm;
  for (Index k = 0; k < a.rows; ++k) {
    const Expression own = if_else(a(k, k) > 0, 1, 0) - if_else(a(k, k) < 0, 1, 0);
    sign *= own;
    logarithm += log(own * a(k, k));
  }
  return {sign, logarithm};
}

Grid solve_definite(Grid a, Grid b) {
  check_system(a, b);
  if (!has_equal_triangles(a)) return solve_any(std::move(a), std::move(b));
  return solve_by_ldl(factorise_ldl(std::move(a)), std::move(b));
}

// Without pivots, so that it is undefined wherever the matrix is not positive definite. A matrix
// whose triangles differ has the pivots of its LU factors.
Expression log_determinant_definite(Grid a) {
  check_square(a);
  const bool is_symmetric = has_equal_triangles(a);
  if (is_symmetric) a = factorise_ldl(std::move(a));
  Expression total;
  for (Index k = 0; k < a.rows; ++k) {
    total += log(a(k, k));
    for (Index i = k + 1; i < a.rows && !is_symmetric; ++i) {
      const Expression multiplier = a(i, k) / a(k, k);
      for (Index j = k + 1; j < a.rows; ++j) a(i, j) -= multiplier * a(k, j);
    }
  }
  return total;
}

}  // namespace nadir::matrices
