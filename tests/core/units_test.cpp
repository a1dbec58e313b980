// The same verdict and the same answer, in whatever units a model is written.
#include "tests/algebra/reference.hpp"
#include "tests/core/checks.hpp"

namespace nadir::testing {
namespace {

// An unoptimised build takes a hundred times as long for each seed.
#ifdef NDEBUG
constexpr unsigned kThinning = 1;
#else
constexpr unsigned kThinning = 10;
#endif

/// Writes a model that was meant in variables u of size 1 in x = scale * (u + shift), and
/// multiplies each row and the objective by a factor of its own.
struct Disguise {
  /// By the seed, in turn: scales, shifts, a constant and a costly idle slack, and all their pairs.
  explicit Disguise(unsigned seed) : random(seed + 1000), kind(seed % 8) {}

  double factor() { return std::pow(10.0, (kind % 2 == 0 ? 9 : 2) * random.number()); }

  Expression variable(double lower, double upper, double start) {
    const double scale = factor();
    const double shift = kind / 2 == 1 ? std::pow(10.0, random.number(0, 6)) : 0;
    scales.push_back(scale);
    shifts.push_back(shift);
    return model.variable({.lower = scale * (lower + shift),
                           .upper = scale * (upper + shift),
                           .start = scale * (start + shift)}) /
               scale -
           shift;
  }
  void at_least_zero(const Expression& row) { model.subject_to(factor() * row >= 0); }
  void zero(const Expression& row) { model.subject_to(factor() * row == 0); }
  void minimize(Expression cost) {
    if (kind / 2 == 2) cost += std::pow(10.0, random.number(0, 6));
    if (kind / 2 == 3) cost += std::pow(10.0, random.number(3, 12)) * model.variable({.lower = 0});
    model.minimize(factor() * cost);
  }

  [[nodiscard]] double undisguised(const Result& result, int j) const {
    return result.x[j] / scales[j] - shifts[j];
  }

  Random random;
  unsigned kind;
  Model model;
  std::vector<double> scales, shifts;
};

Expression random_row(Random& random, const std::vector<Expression>& u) {
  Expression row;
  for (const Expression& term : u) row += random.number() * term;
  return row;
}

std::string status_of(const Result& result) { return std::string(to_string(result.status)); }

}  // namespace

// The objective is convex, and its gradient at u = 0 is a combination of the active rows and the
// first bound with the right signs. So u = 0 is the only minimum.
TEST_CASE("a disguised problem keeps its answer") {
  for (unsigned seed = 0; seed < 400 / kThinning; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Disguise disguise(seed);
    const int size = random.whole(3, 8);
    std::vector<Expression> u;
    Expression cost;
    for (int j = 0; j < size; ++j) {
      const double answer = random.number(1, 2);
      const double lower = j == 0 ? answer : j % 2 == 0 ? answer - 2 : -infinity;
      const double upper = j % 3 == 0 ? answer + 2 : infinity;
      u.push_back(disguise.variable(lower, upper, answer + random.number()) - answer);
      cost += pow(u[j], 4) + pow(u[j], 2) / 2 + (j == 0 ? u[j] : 0);
    }
    for (int i = 0; i < size / 2; ++i) {
      const Expression row = random_row(random, u);
      cost += random.number(0.5, 1) * row;
      i % 2 == 0 ? disguise.zero(row + pow(row, 3)) : disguise.at_least_zero(row);
    }
    disguise.at_least_zero(1 - pow(random_row(random, u), 2));
    disguise.minimize(cost);

    const Result result = solve(disguise.model);
    CHECK(status_of(result) == "optimal");
    CHECK(max_norm(VectorView(values(result, u).data(), size)) < 1e-6);
  }
}

TEST_CASE("a disguised contradiction stays infeasible") {
  for (unsigned seed = 0; seed < 160 / kThinning; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Disguise disguise(seed);
    std::vector<Expression> u(3);
    for (Expression& entry : u) entry = disguise.variable(-5, infinity, random.number(1, 2));
    if (seed % 3 == 0) {  // two discs of radius 1, whose centres are 3 apart
      disguise.at_least_zero(1 - pow(u[0], 2) - pow(u[1], 2));
      disguise.at_least_zero(1 - pow(u[0] - 3, 2) - pow(u[1], 2));
    } else {
      const Expression row = random_row(random, u);
      disguise.at_least_zero(row - 1);
      seed % 3 == 1 ? disguise.zero(row) : disguise.at_least_zero(-row);
    }
    disguise.minimize(pow(u[0] - 1, 2) + pow(u[1], 2) + pow(u[2], 2));
    CHECK(status_of(solve(disguise.model)) == "infeasible");
  }
}

TEST_CASE("a disguised ray is unbounded within 50 iterations") {
  for (unsigned seed = 0; seed < 160 / kThinning; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Disguise disguise(seed);
    const Expression a = disguise.variable(seed % 3 == 0 ? -infinity : 0.5, infinity, 1);
    const Expression b = disguise.variable(0, infinity, random.number(1, 2));
    const Expression c = disguise.variable(-infinity, infinity, random.number(1, 2));
    if (seed % 5 < 2) disguise.at_least_zero(a - b);
    if (seed % 5 == 2) disguise.zero(a - b + c);
    disguise.minimize((seed % 3 == 1 ? -log(a) : -a) + pow(c - 1, 2));
    const Result result = solve(disguise.model);
    CHECK(status_of(result) == "unbounded");
    CHECK(result.iterations <= 50);
  }
}

// On the unit sphere, sum(d_j u_j^2) is least on the axis of the least d_j, and the other axes are
// saddles. The start lies in a plane that holds only saddles.
TEST_CASE("a quadratic on a stretched sphere ends at its minimum, never on a saddle") {
  for (unsigned seed = 0; seed < 600 / kThinning; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const int size = random.whole(3, 6);
    Model model;
    Expression cost;
    Expression squares;
    for (int j = 0; j < size; ++j) {
      const double scale = std::pow(10.0, 4 * random.number());
      const double start = j == 0 && seed % 2 == 0 ? 0 : random.number();
      const Expression u = model.variable({.start = scale * start}) / scale;
      cost += (j == 0 ? 1 : random.number(1.5, 5)) * u * u;
      squares += u * u;
    }
    model.minimize(cost);
    model.subject_to(squares == 1);
    const Result result = solve(model);
    CHECK(status_of(result) == "optimal");
    CHECK(result.objective == near(1));
  }
}

}  // namespace nadir::testing
