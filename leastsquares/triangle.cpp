#include "leastsquares/triangle.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// So many rows of a few columns stay in the nearest cache while they are reflected.
constexpr Index kRowsAtOnce = 256;

}  // namespace

// The reflection I + u u^T / (d u0), with u = (u0, v) and u0 = t - d, takes (t, v) to (d, 0).
void absorb_rows(Eigen::MatrixXd& triangle, Eigen::Ref<Eigen::MatrixXd> rows,
                 const Vector& floors) {
  for (Index k = 0; k < triangle.rows(); ++k) {
    const auto below = rows.col(k);
    const double squares = below.squaredNorm();
    const double floor = floors.size() > 0 ? floors[k] : 0;
    if (squares <= std::max(floor * floor, std::numeric_limits<double>::min())) continue;
    const double top = triangle(k, k);
    const double diagonal = -std::copysign(std::sqrt(top * top + squares), top);
    const double head = top - diagonal;
    triangle(k, k) = diagonal;
    for (Index j = k + 1; j < triangle.cols(); ++j) {
      const double weight = (head * triangle(k, j) + below.dot(rows.col(j))) / (diagonal * head);
      triangle(k, j) += weight * head;
      rows.col(j) += weight * below;
    }
  }
}

Eigen::MatrixXd reduce_to_triangle(const Eigen::MatrixXd& jacobian, const Vector& residuals) {
  const Index columns = jacobian.cols();
  Eigen::MatrixXd triangle = Eigen::MatrixXd::Zero(columns, columns + 1);
  Eigen::MatrixXd block(std::min(kRowsAtOnce, jacobian.rows()), columns + 1);
  for (Index first = 0; first < jacobian.rows(); first += kRowsAtOnce) {
    const Index count = std::min(kRowsAtOnce, jacobian.rows() - first);
    block.topLeftCorner(count, columns) = jacobian.middleRows(first, count);
    block.col(columns).head(count) = residuals.segment(first, count);
    absorb_rows(triangle, block.topRows(count));
  }
  return triangle;
}

void solve_upper(const Eigen::MatrixXd& triangle, Vector& right) {
  for (Index k = right.size() - 1; k >= 0; --k) {
    right[k] = triangle(k, k) == 0 ? 0 : right[k] / triangle(k, k);
    right.head(k) -= right[k] * triangle.col(k).head(k);
  }
}

void solve_upper_transposed(const Eigen::MatrixXd& triangle, Vector& right) {
  for (Index k = 0; k < right.size(); ++k) {
    const double rest = right[k] - triangle.col(k).head(k).dot(right.head(k));
    right[k] = triangle(k, k) == 0 ? 0 : rest / triangle(k, k);
  }
}

}  // namespace nadir
