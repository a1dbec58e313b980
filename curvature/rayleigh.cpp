#include "curvature/rayleigh.hpp"

#include <array>
#include <cmath>

// The trailing arguments are the lengths of Fortran's strings.
extern "C" void dsyevr_(const char*, const char*, const char*, const int*, double*, const int*,
                        const double*, const double*, const int*, const int*, const double*, int*,
                        double*, double*, const int*, int*, double*, const int*, int*, const int*,
                        int*, std::size_t, std::size_t, std::size_t);

namespace nadir {
namespace {

/// Passes over all the coordinates.
constexpr int kSweeps = 2;
/// A coordinate this close to d spans no plane with it.
constexpr double kLeastSquaredSine = 1e-8;
// dsyevr's workspace for each row: 26 numbers at least, more to work in blocks, and 10 integers.
constexpr int kWorkPerRow = 40;
constexpr int kIntegersPerRow = 10;

}  // namespace

PlaneMinimum lowest_in_plane(double first, double coupling, double second) {
  if (coupling == 0)
    return first <= second ? PlaneMinimum{first, 1, 0} : PlaneMinimum{second, 0, 1};
  // Jacobi's rotation by the smaller angle, which stays accurate when one entry dwarfs the others.
  const double ratio = (second - first) / (2 * coupling);
  const double tangent = std::copysign(1.0, ratio) / (std::abs(ratio) + std::hypot(1.0, ratio));
  const double cosine = 1 / std::sqrt(1 + tangent * tangent);
  const PlaneMinimum near{first - tangent * coupling, cosine, -tangent * cosine};
  const PlaneMinimum far{second + tangent * coupling, tangent * cosine, cosine};
  return near.value <= far.value ? near : far;
}

double refine_rayleigh(const MatrixView& matrix, Vector& direction, Vector& product) {
  direction.normalize();
  product.noalias() = matrix.lazyProduct(direction);
  double quotient = direction.dot(product);
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (Index k = 0; k < direction.size(); ++k) {
      // u = (e_k - cosine d) / sine completes d to an orthonormal pair.
      const double cosine = direction[k];
      const double squared_sine = 1 - cosine * cosine;
      if (squared_sine < kLeastSquaredSine) continue;
      const double sine = std::sqrt(squared_sine);
      const PlaneMinimum lowest = lowest_in_plane(
          quotient, (product[k] - cosine * quotient) / sine,
          (matrix(k, k) - 2 * cosine * product[k] + cosine * cosine * quotient) / squared_sine);
      const double along_coordinate = lowest.along_second / sine;
      const double along_direction = lowest.along_first - along_coordinate * cosine;
      direction *= along_direction;
      direction[k] += along_coordinate;
      product = along_direction * product + along_coordinate * matrix.col(k);
      quotient = lowest.value;
    }
  }
  return quotient;
}

double LowestEigenpair::compute(MatrixView matrix, Vector& eigenvector) {
  const auto size = static_cast<int>(matrix.rows());
  const int work_size = kWorkPerRow * size;
  const int integer_size = kIntegersPerRow * size;
  work_.resize(size + work_size);
  double* eigenvalues = work_.data();
  integer_work_.resize(integer_size);
  const int first = 1;
  const double unused = 0;
  int found = 0;
  int failure = 0;
  std::array<int, 2> support{};
  dsyevr_("V", "I", "L", &size, matrix.data(), &size, &unused, &unused, &first, &first, &unused,
          &found, eigenvalues, eigenvector.data(), &size, support.data(), eigenvalues + size,
          &work_size, integer_work_.data(), &integer_size, &failure, 1, 1, 1);
  return failure == 0 && found == 1 ? eigenvalues[0] : kUnknown;
}

}  // namespace nadir
