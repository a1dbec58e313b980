// The data and the certified values are from NIST's Statistical Reference Datasets.
#include <doctest/doctest.h>

#include <functional>
#include <nadir/nadir.hpp>

#include "evaluation.hpp"

namespace nadir::testing {
namespace {

struct CertifiedFit {
  std::function<Expression(const std::vector<Variable>& b, double x)> curve;
  Numbers x;
  Numbers y;
  Numbers start;
  Numbers estimates;
  Numbers standard_errors;
};

void check_certified(const CertifiedFit& fit) {
  Model model;
  std::vector<Variable> b;
  for (const double start : fit.start) b.push_back(model.variable({.start = start}));
  Expression squares;
  for (std::size_t k = 0; k < fit.x.size(); ++k)
    squares += pow(fit.curve(b, fit.x[k]) - fit.y[k], 2);
  model.minimize(squares);
  Solver solver(model);
  const Result result = solver.solve();
  REQUIRE(result.status == Status::optimal);
  const Covariance covariance = solver.covariance(b);
  REQUIRE(covariance.exists);
  for (std::size_t j = 0; j < b.size(); ++j) {
    CHECK(result.value(b[j]) / fit.estimates[j] == doctest::Approx(1).epsilon(1e-6));
    CHECK(covariance.standard_errors[j] / fit.standard_errors[j] ==
          doctest::Approx(1).epsilon(1e-5));
  }
}

TEST_CASE("Misra1a has NIST's standard errors") {
  check_certified({.curve = [](const auto& b, double x) { return b[0] * (1 - exp(-b[1] * x)); },
                   .x = {77.6, 114.9, 141.1, 190.8, 239.9, 289.0, 332.8, 378.4, 434.8, 477.3, 536.8,
                         593.1, 689.1, 760.0},
                   .y = {10.07, 14.73, 17.94, 23.93, 29.61, 35.18, 40.02, 44.82, 50.76, 55.05,
                         61.01, 66.4, 75.47, 81.78},
                   .start = {250, 0.0005},
                   .estimates = {238.94212918, 0.00055015643181},
                   .standard_errors = {2.7070075241, 7.2668688436e-06}});
}

TEST_CASE("DanWood has NIST's standard errors") {
  check_certified({.curve = [](const auto& b, double x) { return b[0] * pow(x, b[1]); },
                   .x = {1.309, 1.471, 1.49, 1.565, 1.611, 1.68},
                   .y = {2.138, 3.421, 3.597, 4.34, 4.882, 5.66},
                   .start = {0.7, 4},
                   .estimates = {0.76886226176, 3.8604055871},
                   .standard_errors = {0.01828197386, 0.051726610913}});
}

TEST_CASE("Rat42 has NIST's standard errors") {
  check_certified(
      {.curve = [](const auto& b, double x) { return b[0] / (1 + exp(b[1] - b[2] * x)); },
       .x = {9, 14, 21, 28, 42, 57, 63, 70, 79},
       .y = {8.93, 10.8, 18.59, 22.33, 39.35, 56.11, 61.73, 64.62, 67.08},
       .start = {75, 2.5, 0.07},
       .estimates = {72.462237576, 2.6180768402, 0.067359200066},
       .standard_errors = {1.7340283401, 0.088295217536, 0.0034465663377}});
}

}  // namespace
}  // namespace nadir::testing
