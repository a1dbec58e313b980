#include <doctest/doctest.h>

#include "activeset/limited_memory_model.hpp"
#include "activeset/newton_model.hpp"
#include "fullspace/full_space_solver.hpp"
#include "tests/algebra/reference.hpp"

namespace nadir::testing {
namespace {

using activeset::Face;
using activeset::NewtonModel;

Face random_face(Random& random, Index size) {
  Face face = (random.vector(size).array() > -0.4).cast<double>();
  face[0] = 1;
  return face;
}

// B on the free variables, and `others` times the identity on the rest.
Matrix on_face(const Matrix& whole, const Face& face, double others) {
  Matrix part = face.asDiagonal() * whole * face.asDiagonal();
  part.diagonal().array() += others * (1 - face.array());
  return part;
}

NewtonModel newton_model_of(HessianOperator& hessian, bool factorises) {
  NewtonModel::Setting setting{.hessian = hessian,
                               .update = [](const Vector&, const Vector&) { return true; },
                               .factorises = factorises,
                               .relative_noise = 1e-12};
  if (factorises)
    setting.make_solver = [](const SymmetricMatrix& pattern, const Jacobian& no_rows) {
      return std::make_unique<FullSpaceSolver>(pattern, no_rows);
    };
  return NewtonModel(setting);
}

}  // namespace

TEST_CASE("the compact form is BFGS on its last pairs, at any scale") {
  for (const double size : {1e-12, 1.0, 1e12}) {
    Random random(3);
    const Matrix truth = size * (random.symmetric(9) + 9 * Matrix::Identity(9, 9));
    const Matrix steps = random.matrix(9, 11);
    CompactForm form(9, 4);
    for (Index k = 0; k < steps.cols(); ++k) {
      form.remember(steps.col(k), truth * steps.col(k), 2 * size);
      Matrix expected = 2 * size * Matrix::Identity(9, 9);
      for (Index pair = std::max<Index>(0, k - 3); pair <= k; ++pair) {
        const Vector change = truth * steps.col(pair);
        const Vector product = expected * steps.col(pair);
        expected += change * change.transpose() / steps.col(pair).dot(change) -
                    product * product.transpose() / steps.col(pair).dot(product);
      }
      const Vector probe = random.vector(9);
      Vector product = form.scale() * probe;
      form.add_correction(probe, product);
      CHECK(product.isApprox(expected * probe, 1e-10));
      CHECK(form.curvature(probe) / probe.dot(expected * probe) == doctest::Approx(1));
    }
  }
}

TEST_CASE("the limited-memory model finds its own minimum on faces that keep changing") {
  constexpr Index kSize = 14;
  Random random(4);
  const Matrix truth = random.symmetric(kSize) + kSize * Matrix::Identity(kSize, kSize);
  activeset::LimitedMemoryModel model(kSize);
  for (int round = 0; round < 30; ++round) {
    const Vector x = random.vector(kSize);
    const Vector gradient = truth * x;
    model.move_to(x, gradient);
    const Face face = random_face(random, kSize);
    const Vector start = random.vector(kSize);
    Vector step = start;
    model.minimise_on(face, 1, step);
    for (Index j = 0; j < kSize; ++j) {
      const Vector unit = Eigen::VectorXd::Unit(kSize, j);
      const double slope =
          gradient[j] + (model.curvature(step + unit) - model.curvature(step - unit)) / 4;
      CHECK((face[j] == 0 ? step[j] - start[j] : slope) == doctest::Approx(0).epsilon(1e-9));
    }
  }
}

TEST_CASE("the Newton model with a factor steps to the minimum on a face, or to the radius") {
  Random random(5);
  const Matrix truth = random.symmetric(20, 0.3) + 8 * Matrix::Identity(20, 20);
  HessianOperator hessian;
  hessian.matrix = lower_of(truth);
  NewtonModel model = newton_model_of(hessian, true);
  const Vector gradient = random.vector(20);
  model.move_to(gradient, gradient);
  for (int round = 0; round < 10; ++round) {
    const Face face = random_face(random, 20);
    const Vector start = random.vector(20);
    const Vector slope = face.cwiseProduct(gradient + truth * start);
    Vector step = start;
    model.minimise_on(face, 100, step);
    CHECK(step.isApprox(start - solve_dense(on_face(truth, face, 1), slope), 1e-10));
    step = start;
    model.minimise_on(face, 0.01, step);
    CHECK((step - start).norm() == doctest::Approx(0.01));
  }
}

TEST_CASE("factors and products both tell the sign of the lowest curvature on a face") {
  for (unsigned seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index size = random.whole(2, 30);
    const Face face = random_face(random, size);
    Matrix truth = random.symmetric(size, 0.5);
    const double lowest = seed % 2 == 0 ? 0.02 : -0.02;
    truth.diagonal().array() += lowest - eigenvalues(on_face(truth, face, 100))[0];
    HessianOperator hessian;
    hessian.matrix = lower_of(truth);
    const Vector zero = Vector::Zero(size);
    for (const bool factorises : {false, true}) {
      NewtonModel model = newton_model_of(hessian, factorises);
      model.move_to(zero, zero);
      const activeset::Curvature found = model.lowest_curvature(face);
      const Vector& direction = found.direction;
      CHECK(found.definite == (lowest > 0));
      CHECK(found.lowest * lowest > 0);
      CHECK(found.lowest >= lowest - 1e-9);
      CHECK(direction == direction.cwiseProduct(face));
      CHECK(direction.dot(truth * direction) == doctest::Approx(found.lowest));
    }
  }
}

}  // namespace nadir::testing
