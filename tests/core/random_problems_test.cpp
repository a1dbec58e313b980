// Problems that are built around their answer.
#include "tests/algebra/reference.hpp"
#include "tests/core/checks.hpp"

namespace nadir::testing {
namespace {

struct Recipe {
  bool convex;
  double decades;  // of the scales of variables and rows, either way
};

// In u = x / scale - answer, the objective is g^T u + u^T Q u / 2 + sum(u^4), with g = A^T y + z
// and Q positive definite. So u = 0 is the only minimum. The nonconvex form takes |A u|^2 away,
// over the equalities, and bends each of those into e + e^3: that changes nothing where they hold.
struct KnownProblem {
  KnownProblem(Random& random, Recipe recipe)
      : size(random.whole(3, 9)), answer(random.vector(size)), scales(size) {
    const auto draw_scale = [&] { return std::pow(10.0, recipe.decades * random.number()); };
    std::vector<Expression> u;
    Expression cost;
    for (int j = 0; j < size; ++j) {
      const double scale = scales[j] = draw_scale();
      const bool active = j == 0;
      const Variable x =
          model.variable({.lower = j % 2 == 0 ? scale * (answer[j] - (active ? 0 : 2)) : -infinity,
                          .upper = j % 3 == 0 ? scale * (answer[j] + 2) : infinity,
                          .start = scale * (answer[j] + random.number())});
      u.push_back(x / scale - answer[j]);
      cost += pow(u[j], 4) + pow(u[j], 2) / 2 + (active ? u[j] : 0);
    }
    const auto draw_row = [&] {
      Expression row;
      for (const Expression& term : u) row += random.number() * term;
      return row;
    };
    cost += pow(draw_row(), 2);
    for (int i = 0; i < size / 2; ++i) {
      const Expression row = draw_row();
      cost += random.number(0.5, 1) * row;
      if (i % 2 == 0 && !recipe.convex) cost -= 2 * row * row;
      const Expression body = i % 2 == 0 && !recipe.convex ? row + pow(row, 3) : row;
      for (int copies = random.whole(1, 2); copies > 0; --copies)
        model.subject_to(i % 2 == 0 ? draw_scale() * body == 0 : draw_scale() * body >= 0);
    }
    model.subject_to(draw_scale() * (pow(draw_row(), 2) - 1) <= 0);
    model.minimize(cost);
  }

  [[nodiscard]] double error(const Result& result) const {
    return max_norm(Vector(
        Eigen::Map<const Eigen::VectorXd>(result.x.data(), size).cwiseQuotient(scales) - answer));
  }

  int size;
  Vector answer, scales;
  Model model;
};

}  // namespace

TEST_CASE("random problems with repeated rows and wild scales end at their known answer") {
  for (unsigned seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const KnownProblem problem(random, {.convex = seed % 2 == 0, .decades = 3.0 * (seed % 3)});
    const Result result = solve(problem.model);
    CHECK(result.status == Status::optimal);
    CHECK(std::abs(result.objective) < 1e-5);
    CHECK(problem.error(result) < 1e-3);  // the root of the error in the objective
  }
}

}  // namespace nadir::testing
