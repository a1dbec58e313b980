// Hock-Schittkowski problems 100 to 109.
#include <array>
#include <cmath>
#include <numbers>

#include "problems/declare.hpp"
#include "problems/hs/parts.hpp"

namespace nadir::problems {
namespace {

using std::numbers::pi;

Minima hs100(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7] = declare<7>(model, {.start = {1, 2, 0, 4, 0, 1, 1}});
  model.minimize(pow(x1 - 10, 2) + 5 * pow(x2 - 12, 2) + pow(x3, 4) + 3 * pow(x4 - 11, 2) +
                 10 * pow(x5, 6) + 7 * x6 * x6 + pow(x7, 4) - 4 * x6 * x7 - 10 * x6 - 8 * x7);
  model.subject_to(2 * x1 * x1 + 3 * pow(x2, 4) + 4 * x4 * x4 + x3 + 5 * x5 <= 127);
  model.subject_to(10 * x3 * x3 + 7 * x1 + 3 * x2 + x4 - x5 <= 282);
  model.subject_to(x2 * x2 + 6 * x6 * x6 + 23 * x1 - 8 * x7 <= 196);
  model.subject_to(-4 * x1 * x1 - x2 * x2 + 3 * x1 * x2 - 2 * x3 * x3 - 5 * x6 + 11 * x7 >= 0);
  return {.optimum = 680.6301};
}

Minima hs100lnp(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7] = declare<7>(model, {.start = {1, 2, 0, 4, 0, 1, 1}});
  model.minimize(pow(x1 - 10, 2) + 5 * pow(x2 - 12, 2) + pow(x3, 4) + 3 * pow(x4 - 11, 2) +
                 10 * pow(x5, 6) + 7 * x6 * x6 + pow(x7, 4) - 4 * x6 * x7 - 10 * x6 - 8 * x7);
  model.subject_to(2 * x1 * x1 + 3 * pow(x2, 4) + 4 * x4 * x4 + x3 + 5 * x5 == 127);
  model.subject_to(-4 * x1 * x1 - x2 * x2 + 3 * x1 * x2 - 2 * x3 * x3 - 5 * x6 + 11 * x7 == 0);
  return {.optimum = 680.6301};
}

Minima hs100mod(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7] = declare<7>(model, {.start = {1, 2, 0, 4, 1, 0, 1}});
  model.minimize(pow(x1 - 10, 2) + 5 * pow(x2 - 12, 2) + pow(x3, 4) + 3 * pow(x4 - 11, 2) +
                 10 * pow(x6, 6) + 7 * x5 * x5 + pow(x7, 4) - 4 * x5 * x7 - 10 * x5 - 8 * x7);
  model.subject_to(2 * x1 * x1 + 3 * pow(x2, 4) + 4 * x4 * x4 + x3 + 5 * x6 <= 127);
  model.subject_to(10 * x3 * x3 + 7 * x1 + 3 * x2 + x4 - x6 <= 282);
  model.subject_to(x2 * x2 + 6 * x5 * x5 + 23 * x1 - 8 * x7 <= 196);
  model.subject_to(-4 * x1 * x1 - x2 * x2 + 3 * x1 * x2 - 2 * x3 * x3 + 587 * x4 - 2193 * x5 +
                       391 * x6 + 11 * x7 >=
                   0);
  return {.optimum = 678.7547};
}

void geometric_program(Model& model, double exponent, double least_x7) {
  const auto [x1, x2, x3, x4, x5, x6, x7] = declare<7>(
      model, {.start = {6}, .lower = {0.1, 0.1, 0.1, 0.1, 0.1, 0.1, least_x7}, .upper = {10}});
  const Expression cost = 10 * x1 * x4 * x4 * pow(x7, exponent) / (x2 * pow(x6, 3)) +
                          15 * x3 * x4 / (x1 * x2 * x2 * x5 * sqrt(x7)) +
                          20 * x2 * x6 / (x1 * x1 * x4 * x5 * x5) +
                          25 * x1 * x1 * x2 * x2 * sqrt(x5) * x7 / (x3 * x6 * x6);
  model.minimize(cost);
  model.subject_to(-(0.5 * sqrt(x1) * x7 / (x3 * x6 * x6) +
                     0.7 * pow(x1, 3) * x2 * x6 * sqrt(x7) / pow(x3, 2) +
                     0.2 * x3 * pow(x6, 2.0 / 3) * pow(x7, 0.25) / (x2 * sqrt(x4))) >= -1);
  model.subject_to(-(1.3 * x2 * x6 / (sqrt(x1) * x3 * x5) + 0.8 * x3 * x6 * x6 / (x4 * x5) +
                     3.1 * sqrt(x2) * pow(x6, 1.0 / 3) / (x1 * x4 * x4 * x5)) >= -1);
  model.subject_to(-(2 * x1 * x5 * pow(x7, 1.0 / 3) / (pow(x3, 1.5) * x6) +
                     0.1 * x2 * x5 / (sqrt(x3) * x6 * sqrt(x7)) + x2 * sqrt(x3) * x5 / x1 +
                     0.65 * x3 * x5 * x7 / (x2 * x2 * x6)) >= -1);
  model.subject_to(
      -(0.2 * x2 * sqrt(x5) * pow(x7, 1.0 / 3) / (x1 * x1 * x4) +
        0.3 * sqrt(x1) * x2 * x2 * x3 * pow(x4, 1.0 / 3) * pow(x7, 0.25) / pow(x5, 2.0 / 3) +
        0.4 * x3 * x5 * pow(x7, 0.75) / (pow(x1, 3) * x2 * x2) +
        0.5 * x4 * sqrt(x7) / pow(x3, 2)) >= -1);
  model.subject_to(cost >= 100);
  model.subject_to(cost <= 3000);
}

Minima hs101(Model& model) {
  geometric_program(model, -0.25, 0.001);
  return {.optimum = 1809.765};
}

Minima hs102(Model& model) {
  geometric_program(model, 0.125, 0.01);
  return {.optimum = 911.8806};
}

Minima hs103(Model& model) {
  geometric_program(model, 0.5, 0.01);
  return {.optimum = 543.668};
}

Minima hs104(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8] =
      declare<8>(model, {.start = {6, 3, 0.4, 0.2, 6, 6, 1, 0.5}, .lower = {0.1}, .upper = {10}});
  model.minimize(0.4 * pow(x1, 0.67) * pow(x7, -0.67) + 0.4 * pow(x2, 0.67) * pow(x8, -0.67) + 10 -
                 x1 - x2);
  model.subject_to(-0.0588 * x5 * x7 - 0.1 * x1 >= -1);
  model.subject_to(-0.0588 * x6 * x8 - 0.1 * x1 - 0.1 * x2 >= -1);
  model.subject_to(-(4 * x3 / x5 + 2 / (pow(x3, 0.71) * x5) + 0.0588 * x7 / pow(x3, 1.3)) >= -1);
  model.subject_to(-(4 * x4 / x6 + 2 / (pow(x4, 0.71) * x6) + 0.0588 * x8 / pow(x4, 1.3)) >= -1);
  model.subject_to(0.4 * pow(x1, 0.67) * pow(x7, -0.67) + 0.4 * pow(x2, 0.67) * pow(x8, -0.67) -
                       x1 - x2 >=
                   -9.9);
  model.subject_to(0.4 * pow(x1, 0.67) * pow(x7, -0.67) + 0.4 * pow(x2, 0.67) * pow(x8, -0.67) -
                       x1 - x2 <=
                   -5.8);
  return {.optimum = 3.951163};
}

Minima hs105(Model& model) {
  // How many of the 235 observations are 95, 100, ..., 250.
  constexpr std::array kCounts{1, 0, 1, 4, 4, 15, 15, 15, 13, 21, 12, 17, 4, 20, 8, 17,
                               8, 6, 6, 7, 4, 3,  3,  8,  1,  6,  0,  5,  1, 7,  1, 2};
  const auto [x1, x2, x3, x4, x5, x6, x7, x8] =
      declare<8>(model, {.start = {0.1, 0.2, 100, 125, 175, 11.2, 13.2, 15.8},
                         .lower = {0.001, 0.001, 100, 130, 170, 5, 5, 5},
                         .upper = {0.499, 0.449, 180, 210, 240, 25, 25, 25}});
  Expression likelihood;
  for (int i = 0; i < std::ssize(kCounts); ++i) {
    const double y = 95 + 5 * i;
    const auto component = [y](const Expression& share, const Variable& mean,
                               const Variable& deviation) {
      return share / (deviation * std::sqrt(2 * pi)) * exp(-pow((y - mean) / deviation, 2) / 2);
    };
    likelihood += kCounts[i] * log(component(x1, x3, x6) + component(x2, x4, x7) +
                                   component(1 - x1 - x2, x5, x8));
  }
  model.minimize(-likelihood);
  model.subject_to(x1 + x2 <= 1);
  return {.optimum = 1136.307, .others = {1136.361, 1137.96, 1151.689}};
}

Minima hs106(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8] =
      declare<8>(model, {.start = {5000, 5000, 5000, 200, 350, 150, 225, 425},
                         .lower = {100, 1000, 1000, 10, 10, 10, 10, 10},
                         .upper = {10000, 10000, 10000, 1000, 1000, 1000, 1000, 1000}});
  model.minimize(x1 + x2 + x3);
  model.subject_to(x1 * x6 - 100 * x1 - 833.3325 * x4 >= -83333.33);
  model.subject_to(x2 * x7 - x2 * x4 + 1250 * x4 - 1250 * x5 >= 0);
  model.subject_to(x3 * x8 - x3 * x5 + 2500 * x5 >= 1250000);
  model.subject_to(-0.0025 * x4 - 0.0025 * x6 >= -1);
  model.subject_to(0.0025 * x4 - 0.0025 * x5 - 0.0025 * x7 >= -1);
  model.subject_to(0.01 * x5 - 0.01 * x8 >= -1);
  return {.optimum = 7049.248};
}

Minima hs107(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9] =
      declare<9>(model, {.start = {1.0454, 1.0454, 0, 0, 0, 0.8, 0.8, 0.2, 0.2}});
  for (const Variable& voltage : {x1, x2, x3}) model.set_bounds(voltage, 0.90909, 1.0909);
  for (const Variable& power : {x6, x7}) model.set_bounds(power, 0, infinity);
  const double c = 48.4 / 50.176 * std::sin(0.25);
  const double d = 48.4 / 50.176 * std::cos(0.25);
  const auto active = [&](const Variable& from, const Variable& to, const Expression& angle) {
    return c * from * from - from * to * (d * sin(angle) + c * cos(angle));
  };
  const auto reactive = [&](const Variable& from, const Variable& to, const Expression& angle) {
    return d * from * from + from * to * (c * sin(angle) - d * cos(angle));
  };
  model.minimize(1000 * pow(x6, 3) + 666.667 * pow(x7, 3) + 3000 * x6 + 2000 * x7);
  model.subject_to(active(x1, x2, x4) + active(x1, x3, x5) - x6 == -0.4);
  model.subject_to(active(x2, x1, -x4) + active(x2, x3, x5 - x4) - x7 == -0.4);
  model.subject_to(active(x3, x1, -x5) + active(x3, x2, x4 - x5) == -0.8);
  model.subject_to(reactive(x1, x2, x4) + reactive(x1, x3, x5) - x8 == -0.2);
  model.subject_to(reactive(x2, x1, -x4) + reactive(x2, x3, x5 - x4) - x9 == -0.2);
  model.subject_to(reactive(x3, x1, -x5) + reactive(x3, x2, x4 - x5) == 0.337);
  return {.optimum = 5055.012};
}

Minima hs108(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9] =
      declare<9>(model, {.start = {1},
                         .lower = {-infinity, -infinity, -infinity, -infinity, -infinity, -infinity,
                                   -infinity, -infinity, 0}});
  model.minimize(-0.5 * x1 * x4 + 0.5 * x2 * x3 - 0.5 * x3 * x9 + 0.5 * x5 * x9 - 0.5 * x5 * x8 +
                 0.5 * x6 * x7);
  model.subject_to(-x4 * x4 - x3 * x3 >= -1);
  model.subject_to(-x6 * x6 - x5 * x5 >= -1);
  model.subject_to(-x9 * x9 >= -1);
  model.subject_to(-pow(x2 - x9, 2) - x1 * x1 >= -1);
  model.subject_to(-pow(x2 - x6, 2) - pow(x1 - x5, 2) >= -1);
  model.subject_to(-pow(x2 - x8, 2) - pow(x1 - x7, 2) >= -1);
  model.subject_to(-pow(x4 - x8, 2) - pow(x3 - x7, 2) >= -1);
  model.subject_to(-pow(x4 - x6, 2) - pow(x3 - x5, 2) >= -1);
  model.subject_to(-pow(x8 - x9, 2) - x7 * x7 >= -1);
  model.subject_to(x1 * x4 - x2 * x3 >= 0);
  model.subject_to(x3 * x9 >= 0);
  model.subject_to(-x5 * x9 >= 0);
  model.subject_to(x5 * x8 - x6 * x7 >= 0);
  // At -0.5 corners of the hexagon coincide. Starts within 0.05 of that point lead no lower.
  return {.optimum = -0.8660254, .others = {-0.6749814, -0.5}};
}

Minima hs109(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9] =
      declare<9>(model, {.lower = {0, 0, -0.55, -0.55, 196, 196, 196, -400, -400},
                         .upper = {infinity, infinity, 0.55, 0.55, 252, 252, 252, 800, 800}});
  model.minimize(1e-6 * pow(x1, 3) + 5.22074e-7 * pow(x2, 3) + 3 * x1 + 2 * x2);
  model.subject_to(-x8 * x8 - x1 * x1 >= -2250000);
  model.subject_to(-x9 * x9 - x2 * x2 >= -2250000);
  model.subject_to(x5 * x6 * sin(-x3 - 0.25) + x5 * x7 * sin(-x4 - 0.25) +
                       0.4948079185090459 * x5 * x5 - 50.176 * x1 ==
                   -20070.4);
  model.subject_to(x5 * x6 * sin(x3 - 0.25) + x6 * x7 * sin(x3 - x4 - 0.25) +
                       0.4948079185090459 * x6 * x6 - 50.176 * x2 ==
                   -20070.4);
  model.subject_to(x5 * x7 * sin(x4 - 0.25) + x6 * x7 * sin(x4 - x3 - 0.25) +
                       0.4948079185090459 * x7 * x7 ==
                   -44244.143104);
  model.subject_to(x5 * x6 * cos(-x3 - 0.25) + x5 * x7 * cos(-x4 - 0.25) -
                       1.9378248434212895 * x5 * x5 + 0.0377975808 * x5 * x5 + 50.176 * x8 ==
                   10035.2);
  model.subject_to(x5 * x6 * cos(x3 - 0.25) + x6 * x7 * cos(x3 - x4 - 0.25) -
                       1.9378248434212895 * x6 * x6 + 0.0377975808 * x6 * x6 + 50.176 * x9 ==
                   10035.2);
  model.subject_to(x5 * x7 * cos(x4 - 0.25) + x6 * x7 * cos(x4 - x3 - 0.25) -
                       1.9378248434212895 * x7 * x7 + 0.0377975808 * x7 * x7 ==
                   -1150.937088);
  model.subject_to(x4 - x3 >= -0.55);
  model.subject_to(x3 - x4 >= -0.55);
  return {.optimum = 5326.851};
}

}  // namespace

std::vector<TestProblem> hs100_to_109() {
  return {{"hs100", hs100}, {"hs100lnp", hs100lnp}, {"hs100mod", hs100mod}, {"hs101", hs101},
          {"hs102", hs102}, {"hs103", hs103},       {"hs104", hs104},       {"hs105", hs105},
          {"hs106", hs106}, {"hs107", hs107},       {"hs108", hs108},       {"hs109", hs109}};
}

}  // namespace nadir::problems
