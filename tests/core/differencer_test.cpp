// Differences and the estimate of noise, against known slopes and known noise.
#include "core/form/differencer.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <random>

namespace nadir::testing {
namespace {

/// Differences a function of one variable that has no bounds.
class SlopeTaker {
 public:
  explicit SlopeTaker(const std::function<double(double)>& function)
      : differencer([function](const Vector& x, Vector& values) { values[0] = function(x[0]); },
                    Differencer::Outputs::separate),
        function_(function) {
    differencer.begin_solve(Vector::Constant(1, -kInfinity), Vector::Constant(1, kInfinity));
  }
  double at(double x) {
    double slope = kUnknown;
    differencer.evaluations = 0;
    differencer.take(Vector::Constant(1, x), Vector::Constant(1, function_(x)),
                     [&](Index /*variable*/, const Vector& slopes) { slope = slopes[0]; });
    return slope;
  }

  Differencer differencer;

 private:
  std::function<double(double)> function_;
};

}  // namespace

TEST_CASE("differences find their own step in any units") {
  for (const double unit : {1e-9, 1e-3, 1.0, 1e6}) {
    CAPTURE(unit);
    SlopeTaker taker([unit](double x) { return std::cos(x / unit); });
    CHECK(std::abs(taker.at(unit) * unit + std::sin(1.0)) < 1e-6);
    CHECK(!taker.differencer.is_noisy());
  }
}

TEST_CASE("differences are forward while x moves, and of second order once it rests") {
  SlopeTaker taker([](double x) { return std::exp(x); });
  taker.at(0.5);
  const auto error_at = [&](double x) { return std::abs(taker.at(x) / std::exp(x) - 1); };
  CHECK(error_at(1) < 1e-6);
  CHECK(taker.differencer.evaluations == 1);
  CHECK(error_at(1 + 1e-6) < 3e-10);
  CHECK(taker.differencer.evaluations == 2);
  CHECK(error_at(1 + 2e-6) < 3e-10);
  CHECK(taker.differencer.evaluations == 1);
}

TEST_CASE("what differences learn at a kink does not mislead them beside it") {
  SlopeTaker taker([](double x) { return 1 + std::abs(x - 1); });
  taker.at(1);
  CHECK(taker.at(1 + 2e-5) == doctest::Approx(1));
}

TEST_CASE("noise is measured, and the slope is as good as it allows") {
  std::mt19937 engine(4);  // NOLINT(cert-msc32-c,cert-msc51-cpp): a test must repeat exactly
  std::normal_distribution<double> normal;
  for (const double noise : {1e-9, 1e-7, 1e-5}) {
    CAPTURE(noise);
    SlopeTaker taker([&](double x) { return std::exp(x) + noise * normal(engine); });
    CHECK(std::abs(taker.at(1) - std::exp(1.0)) < 20 * std::pow(noise, 2.0 / 3));
    CHECK(taker.differencer.noise() > noise / 5);
    CHECK(taker.differencer.noise() < noise * 5);
  }
}

}  // namespace nadir::testing
