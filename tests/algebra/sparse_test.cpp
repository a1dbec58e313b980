#include <doctest/doctest.h>

#include "tests/algebra/reference.hpp"

namespace nadir::testing {

TEST_CASE("set_pattern gives repeated places one slot, and absent places none") {
  Random random(1);
  std::vector<Place> places(60);
  for (Place& place : places) place = {random.whole(kAbsent, 4), random.whole(0, 6)};
  Jacobian sparse(5, 7);
  const std::vector<int> slots = set_pattern(sparse, places);
  Matrix expected = Matrix::Zero(5, 7);
  Vector list = random.vector(std::ssize(places), 1, 2);
  for (int k = 0; k < list.size(); ++k) {
    REQUIRE((slots[k] == kAbsent) == (places[k].outer == kAbsent));
    if (slots[k] == kAbsent) continue;
    sparse.valuePtr()[slots[k]] += list[k];
    expected(places[k].outer, places[k].inner) += list[k];
  }
  CHECK(sparse.nonZeros() == (expected.array() > 0).count());
  CHECK(Matrix(sparse) == expected);

  const Gatherer gatherer(slots, sparse.nonZeros());
  gatherer.fold(list);
  gatherer.fold(list);
  for (Index slot = 0; slot < sparse.nonZeros(); ++slot)
    CHECK(list[gatherer.source(slot)] == sparse.valuePtr()[slot]);
}

TEST_CASE("the sparse products equal the dense ones") {
  Random random(2);
  const TestSystem test(random, 9, 4, 2, 0.4);
  const Vector x = random.vector(11);
  const Vector y = random.vector(4);
  Vector product(11);
  test.system.multiply(x, product);
  CHECK(product.isApprox(test.w * x));
  add_transposed(test.jacobian, -2, y, product);
  CHECK(product.isApprox(test.w * x - 2 * test.j.transpose() * y));
  Vector rows(4);
  multiply(test.jacobian, x, rows);
  CHECK(rows.isApprox(test.j * x));
}

}  // namespace nadir::testing
