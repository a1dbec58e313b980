#include <doctest/doctest.h>

#include <numeric>

#include "fullspace/full_space_solver.hpp"
#include "fullspace/multifrontal_ldl.hpp"
#include "tests/algebra/reference.hpp"

namespace nadir::testing {
namespace {

using SparseSaddle = Eigen::SparseMatrix<double>;

// The factors of a symmetric matrix whose last rows are those of constraints.
struct Factorised {
  Factorised(const SparseSaddle& matrix, Index variables, int threads) {
    Pattern edges;
    std::vector<double> values;
    for (int j = 0; j < matrix.cols(); ++j) {
      for (SparseSaddle::InnerIterator entry(matrix, j); entry; ++entry) {
        if (entry.index() <= j) continue;
        edges.rows.push_back(entry.index());
        values.push_back(entry.value());
      }
      edges.close_column();
    }
    position = order_for_sparsity(edges).position;
    AssemblyTree tree = plan_fronts(edges, position);
    std::vector<int> slots;
    saddle = {permute(edges, position, Triangle::lower, &slots), values,
              std::vector<double>(position.size()), std::vector<RowKind>(position.size())};
    for (std::size_t k = 0; k < slots.size(); ++k) saddle.values[slots[k]] = values[k];
    for (int j = 0; j < matrix.cols(); ++j) {
      saddle.diagonal[position[j]] = matrix.coeff(j, j);
      saddle.kinds[position[j]] = j < variables ? RowKind::variable : RowKind::equation;
    }
    ldl = std::make_unique<MultifrontalLdl>(std::move(tree), saddle.lower);
    inertia = ldl->factorise(saddle, {.largest_growth = 100}, threads);
  }

  [[nodiscard]] Vector solve(const Vector& right_side) const {
    Vector permuted(right_side.size());
    permuted(position) = right_side;
    ldl->solve(permuted.data());
    return permuted(position);
  }

  std::vector<int> position;
  SaddleMatrix saddle;
  std::unique_ptr<MultifrontalLdl> ldl;
  Inertia inertia;
};

Matrix saddle_matrix(const TestSystem& test) {
  const Index rows = test.j.rows();
  Matrix matrix(test.curved + rows, test.curved + rows);
  matrix << test.w, test.j.transpose(), test.j, Matrix::Zero(rows, rows);
  return matrix;
}

// A shifted Laplacian on a square grid, and a constraint on the first variables of each line.
SparseSaddle grid_matrix(int side) {
  const int variables = side * side;
  std::vector<Eigen::Triplet<double>> entries;
  const auto couple = [&](int i, int j, double value) {
    entries.emplace_back(i, j, value);
    entries.emplace_back(j, i, value);
  };
  for (int k = 0; k < variables; ++k) {
    entries.emplace_back(k, k, 4.5);
    if (k % side > 0) couple(k, k - 1, -1);
    if (k >= side) couple(k, k - side, -1);
    if (k % side < 2) couple(variables + k / side, k, 1 + std::sin(k) / 2);
  }
  SparseSaddle matrix(variables + side, variables + side);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace

TEST_CASE("the pivoted factors have LAPACK's inertia and solution, despite a zero block") {
  Random random(14);
  for (const int size : {2, 5, 20, 60, 150}) {
    for (const double density : {0.03, 0.2, 1.0}) {
      TestSystem test(random, size, size / 2, 0, density);
      test.set_lowest_curvature(0.1);
      const Matrix matrix = saddle_matrix(test);
      const Factorised factors(matrix.sparseView(), size, 1);
      REQUIRE_FALSE(factors.inertia.indefinite);
      CHECK_FALSE(factors.inertia.singular);
      CHECK(factors.inertia.negative == (eigenvalues(matrix).array() < 0).count());
      const Vector vector = random.vector(matrix.rows());
      CHECK(factors.solve(vector).isApprox(solve_dense(matrix, vector), 1e-8));

      test.set_lowest_curvature(-0.1);
      CHECK(Factorised(saddle_matrix(test).sparseView(), size, 1).inertia.indefinite);
    }
  }
}

TEST_CASE("threads share the tree of a grid, and repeat their answer exactly") {
  constexpr int kSide = 110;
  const SparseSaddle matrix = grid_matrix(kSide);
  const Vector right_side = Random(15).vector(matrix.rows());
  const Vector alone = Factorised(matrix, Index{kSide} * kSide, 1).solve(right_side);
  CHECK(max_norm(Vector(matrix * alone - right_side)) < 1e-11);
  const Factorised shared(matrix, Index{kSide} * kSide, 2);
  CHECK(shared.ldl->threads_used() == 2);
  CHECK(shared.inertia.negative == kSide);
  CHECK(shared.solve(right_side).isApprox(alone, 1e-13));
  CHECK(shared.solve(right_side) == Factorised(matrix, Index{kSide} * kSide, 2).solve(right_side));
}

TEST_CASE("columns with no pivot anywhere do not pile up into one dense front") {
  // A chain of states, with two constraints between each pair of neighbours.
  constexpr int kStates = 400;
  constexpr int kOrder = kStates + 2 * (kStates - 1);
  std::vector<Eigen::Triplet<double>> entries;
  for (int row = kStates; row < kOrder; ++row) {
    const int state = (row - kStates) / 2;
    entries.emplace_back(row, state, 1);
    entries.emplace_back(row, state + 1, row % 2 == 0 ? -1 : 0.5);
  }
  SparseSaddle lower(kOrder, kOrder);
  lower.setFromTriplets(entries.begin(), entries.end());
  const Factorised factors(lower, kStates, 1);
  CHECK(factors.inertia.singular);
  CHECK(factors.ldl->largest_front() < 100);
}

TEST_CASE("many nearly flat variables in one equation do not meet in one dense front") {
  constexpr int kVariables = 2000;
  SparseSaddle lower(kVariables + 1, kVariables + 1);
  for (int j = 0; j < kVariables; ++j) {
    lower.insert(j, j) = 1e-9;
    lower.insert(kVariables, j) = 1;
  }
  const Factorised factors(lower, kVariables, 1);
  CHECK(factors.ldl->largest_front() < 100);
  CHECK(factors.inertia.negative == 1);
  const Vector solution = factors.solve(Vector::Unit(kVariables + 1, kVariables));
  CHECK(solution.head(kVariables).isConstant(1.0 / kVariables, 1e-6));
}

TEST_CASE("a square system is solved as accurately as by an LU of its Jacobian") {
  Random random(19);
  for (const double smallest : {1e-6, 1e-9, 1e-10}) {
    constexpr Index kSize = 30;
    TestSystem test(random, kSize, kSize, 0, 1);
    Matrix left;
    Matrix right;
    Vector singular_values = eigenvalues(random.symmetric(kSize), &left).setOnes();
    eigenvalues(random.symmetric(kSize), &right);
    singular_values.head(3).setConstant(smallest);
    test.j = left * singular_values.asDiagonal() * right;
    test.jacobian = to_jacobian(test.j);
    FullSpaceSolver solver(test.hessian.matrix, test.jacobian);
    REQUIRE(solver.factorise(test.system) == Factors::definite);
    const Vector expected = random.vector(kSize);
    Vector dx(kSize);
    Vector dy(kSize);
    solver.solve(test.w * expected, test.j * expected, dx, dy, Accuracy::assured);
    CHECK(max_norm(Vector(dx - expected)) < 1e-12 / smallest);
  }
}

TEST_CASE("rows that contradict each other leave the multipliers modest") {
  Random random(20);
  for (const Index size : {15, 60}) {
    for (int round = 0; round < 8; ++round) {
      TestSystem test(random, size, 12, 0, 0.3);
      test.repeat_row(round);
      test.set_lowest_curvature(0.1);
      FullSpaceSolver solver(test.hessian.matrix, test.jacobian);
      REQUIRE(solver.factorise(test.system) == Factors::definite);
      const Vector b = random.vector(13);
      Vector dx(size);
      Vector dy(13);
      solver.solve(random.vector(size), b, dx, dy, Accuracy::assured);
      CHECK(max_norm(dy) < 1e4);
      CHECK(((test.j * dx - b).array().abs() > 1e-8).count() == 1);
    }
  }
}

TEST_CASE("inequalities that are all but active do not hide slight curvature") {
  Random random(21);
  for (const double stiffness : {1e10, 1e14, 1e18, 1e25}) {
    for (const double lowest : {-1e-6, 1e-6}) {
      // The reference takes the inequalities for equations.
      TestSystem test(random, 16, 10, 6, 1);
      const Matrix basis = kernel(test.j.leftCols(16));
      const double shift =
          lowest - eigenvalues(basis.transpose() * test.w.topLeftCorner(16, 16) * basis)[0];
      test.diagonal.head(16).array() += shift;
      test.diagonal.tail(6).setConstant(stiffness);
      FullSpaceSolver solver(test.hessian.matrix, test.jacobian);
      CHECK(solver.factorise(test.system) == (lowest > 0 ? Factors::definite : Factors::modified));
    }
  }
}

// The reference is the system without the variables that are held.
TEST_CASE("a huge diagonal entry holds its variable, and costs the others no accuracy") {
  Random random(18);
  for (const double huge : {1e20, 1e40, 1e100}) {
    for (const double density : {0.15, 1.0}) {
      constexpr Index kHeld = 8;
      TestSystem test(random, 40, 12, 0, density);
      test.set_lowest_curvature(0.1);
      std::vector<Index> kept(52);
      std::iota(kept.begin(), kept.end(), 0);
      kept.erase(kept.begin() + 40 - kHeld, kept.begin() + 40);
      const Vector right_side = random.vector(52);
      const Vector expected = solve_dense(saddle_matrix(test)(kept, kept), right_side(kept));

      test.diagonal.tail(kHeld).setConstant(huge);
      FullSpaceSolver solver(test.hessian.matrix, test.jacobian);
      REQUIRE(solver.factorise(test.system) == Factors::definite);
      Vector dx(40);
      Vector dy(12);
      solver.solve(right_side.head(40), right_side.tail(12), dx, dy, Accuracy::assured);
      CHECK(dx.head(40 - kHeld).isApprox(expected.head(40 - kHeld), 1e-8));
      CHECK(dy.isApprox(-expected.tail(12), 1e-8));
      CHECK(max_norm(dx.tail(kHeld)) * huge < 1e6);
    }
  }
}

TEST_CASE("the sparse step solves the Newton system, with slacks and with repeated rows") {
  Random random(16);
  for (int round = 0; round < 96; ++round) {
    const Index size = round < 88 ? 30 : 90;
    TestSystem test(random, size, 12, 4, round % 4 < 2 ? 0.1 : 1);
    if (round % 2 == 1) test.repeat_row(11);
    test.set_lowest_curvature(0.01);
    FullSpaceSolver solver(test.hessian.matrix, test.jacobian);
    REQUIRE(solver.factorise(test.system) == Factors::definite);
    const Vector a = random.vector(size + 4);
    const Vector b = test.j * random.vector(size + 4);
    Vector dx(a.size());
    Vector dy(b.size());
    solver.solve(a, b, dx, dy, Accuracy::assured);
    CHECK(test.residual(a, b, dx, dy) < 1e-6);
    CHECK(solver.dependent_rows() == (round % 2 == 1 ? std::vector{11, 12} : std::vector<int>{}));
  }
}

TEST_CASE("the sparse factors find LAPACK's lowest curvature along the constraints") {
  Random random(17);
  for (int round = 0; round < 20; ++round) {
    TestSystem test(random, 25, 8, 3, 0.2);
    const double lowest = -std::pow(10.0, -(round % 5));
    test.set_lowest_curvature(lowest);
    FullSpaceSolver refusing(test.hessian.matrix, test.jacobian,
                             FullSpaceSolver::WrongInertia::fail);
    CHECK(refusing.factorise(test.system) == Factors::failed);

    test.system.nearly_stationary = true;
    FullSpaceSolver solver(test.hessian.matrix, test.jacobian);
    REQUIRE(solver.factorise(test.system) == Factors::modified);
    Vector direction(28);
    const double curvature = solver.negative_curvature(direction);
    CHECK(curvature / lowest == doctest::Approx(1).epsilon(0.02));
    CHECK(curvature == doctest::Approx(direction.dot(test.w * direction)));
    CHECK(max_norm(Vector(test.j * direction)) < 1e-6);
  }
}

}  // namespace nadir::testing
