// Conversions of rotations whose formulas differ from region to region.
#include <nadir/eigen/grid.hpp>
#include <stdexcept>

namespace nadir::matrices {
namespace {

void check_rotation(const Grid& rotation) {
  if (rotation.rows == 3 && rotation.columns == 3) return;
  throw std::invalid_argument("the matrix of a rotation must be 3 x 3");
}

}  // namespace

Grid orthogonal_to(Grid vector) {
  constexpr double kNegligibleShare = 1e-12;  // Eigen's own.
  const std::vector<Expression> v = vector.entries;
  if (v.size() == 2) {
    vector.entries = {-v[1], v[0]};
  } else if (v.size() == 3) {
    const Expression negligible = kNegligibleShare * abs(v[2]);
    const Condition is_upright = abs(v[0]) <= negligible && abs(v[1]) <= negligible;
    vector.entries = {if_else(is_upright, 0, -v[1]), if_else(is_upright, -v[2], v[0]),
                      if_else(is_upright, v[1], 0)};
  } else {
    throw std::invalid_argument("unitOrthogonal() takes a vector of two or three formulas");
  }
  return vector;
}

// Two sets of angles give each rotation, and their first angles differ by pi. `side` picks the set
// whose first angle has a sine of at least 0.
Grid euler_angles(const Grid& rotation, std::ptrdiff_t first, std::ptrdiff_t second,
                  std::ptrdiff_t last) {
  check_rotation(rotation);
  const auto is_axis = [](std::ptrdiff_t axis) { return 0 <= axis && axis < 3; };
  if (!is_axis(first) || !is_axis(second) || !is_axis(last) || second == first || second == last) {
    throw std::invalid_argument("Euler's axes are 0, 1 or 2, and each differs from the one before");
  }
  const Grid& r = rotation;
  const std::ptrdiff_t i = first;
  const std::ptrdiff_t j = second;
  const std::ptrdiff_t k = 3 - i - j;
  const double parity = j == (i + 1) % 3 ? 1 : -1;
  if (last == first) {
    const Expression side = if_else(r(j, i) < 0, -1, 1);
    return {3,
            1,
            {atan2(side * r(j, i), -parity * side * r(k, i)),
             atan2(side * hypot(r(j, i), r(k, i)), r(i, i)),
             atan2(side * r(i, j), parity * side * r(i, k))}};
  }
  const Expression side = if_else(parity * r(j, k) > 0, -1, 1);
  return {3,
          1,
          {atan2(-parity * side * r(j, k), side * r(k, k)),
           atan2(parity * r(i, k), side * hypot(r(i, i), r(i, j))),
           atan2(-parity * side * r(i, j), side * r(i, i))}};
}

// The entries of P = 4 q q^T are linear in the rotation's. Any column c of P gives q as
// P(:, c) / (2 sqrt(P(c, c))), and the one taken has P(c, c) >= 1.
Grid quaternion_of(const Grid& rotation) {
  check_rotation(rotation);
  const Grid& r = rotation;
  const Expression trace = r(0, 0) + r(1, 1) + r(2, 2);
  Grid products{4, 4, std::vector<Expression>(16)};
  products(3, 3) = 1 + trace;
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    const int k = (i + 2) % 3;
    products(i, i) = 1 + 2 * r(i, i) - trace;
    products(i, j) = products(j, i) = r(i, j) + r(j, i);
    products(i, 3) = products(3, i) = r(k, j) - r(j, k);
  }
  const auto choose = [&](const auto& of_column) {
    const Expression of_first_two = if_else(r(1, 1) > r(0, 0), of_column(1), of_column(0));
    const Condition is_third = r(2, 2) > r(0, 0) && r(2, 2) > r(1, 1);
    return if_else(trace > 0, of_column(3), if_else(is_third, of_column(2), of_first_two));
  };
  const Expression divisor = 2 * sqrt(choose([&](int c) { return products(c, c); }));
  Grid quaternion{4, 1};
  for (int i = 0; i < 4; ++i) {
    quaternion.entries.push_back(choose([&](int c) { return products(i, c); }) / divisor);
  }
  return quaternion;
}

}  // namespace nadir::matrices
