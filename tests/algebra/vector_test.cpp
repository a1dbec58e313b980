#include <doctest/doctest.h>

#include <array>
#include <utility>

#include "tests/algebra/reference.hpp"

namespace nadir::testing {

TEST_CASE("a Vector follows Eigen's through copies, moves and swaps, short or long") {
  Random random(3);
  std::array<Vector, 3> ours;
  std::array<Eigen::VectorXd, 3> theirs;
  for (int round = 0; round < 300; ++round) {
    const int first = random.whole(0, 2);
    const int second = random.whole(0, 2);
    switch (random.whole(0, 3)) {
      case 0:
        theirs[first] = random.matrix(random.whole(0, 130), 1);
        ours[first] = 1 * theirs[first];
        break;
      case 1:
        theirs[first] = theirs[second];
        ours[first] = ours[second];
        break;
      case 2:
        theirs[first].swap(theirs[second]);
        ours[first].swap(ours[second]);
        break;
      default:
        Vector moved = std::move(ours[first]);
        ours[first] = std::move(moved);
    }
    for (int k = 0; k < 3; ++k) {
      REQUIRE(ours[k].size() == theirs[k].size());
      REQUIRE((ours[k] - theirs[k]).isZero(0));
    }
  }
}

}  // namespace nadir::testing
