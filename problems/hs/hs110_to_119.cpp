// Hock-Schittkowski problems 110 to 119.
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "problems/declare.hpp"
#include "problems/hs/parts.hpp"

namespace nadir::problems {
namespace {

Minima hs110(Model& model) {
  Expression squares;
  Expression product = 1;
  for (const Variable& x : declare<10>(model, {.start = {9}, .lower = {2.001}, .upper = {9.999}})) {
    squares += pow(log(x - 2), 2) + pow(log(10 - x), 2);
    product *= x;
  }
  model.minimize(squares - pow(product, 0.2));
  return {.optimum = -45.77847};
}

// The unknowns are the amounts of ten compounds, or the logarithms of those.
void chemical_equilibrium(Model& model, const Box& box, bool logarithms) {
  constexpr std::array kEnergies{-6.089,  -17.164, -34.054, -5.914,  -24.721,
                                 -14.986, -24.1,   -10.708, -26.662, -22.179};
  const auto x = declare<10>(model, box);
  std::array<Expression, 10> n;
  for (std::size_t i = 0; i < n.size(); ++i) n[i] = logarithms ? exp(x[i]) : x[i];
  Expression energy;
  for (std::size_t i = 0; i < n.size(); ++i) {
    energy += n[i] * (kEnergies[i] + (logarithms ? x[i] - log(sum(n)) : log(n[i] / sum(n))));
  }
  model.minimize(energy);
  model.subject_to(n[0] + 2 * n[1] + 2 * n[2] + n[5] + n[9] == 2);
  model.subject_to(n[3] + 2 * n[4] + n[5] + n[6] == 1);
  model.subject_to(n[2] + n[6] + n[7] + 2 * n[8] + n[9] == 1);
}

Minima hs111(Model& model) {
  chemical_equilibrium(model, {.start = {-2.3}, .lower = {-100}, .upper = {100}}, true);
  return {.optimum = -47.76109};
}

Minima hs111lnp(Model& model) {
  chemical_equilibrium(model, {.start = {-2.3}}, true);
  return {.optimum = -47.76109};
}

Minima hs112(Model& model) {
  chemical_equilibrium(model, {.start = {0.1}, .lower = {1e-6}}, false);
  return {.optimum = -47.76109};
}

Minima hs113(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10] =
      declare<10>(model, {.start = {2, 3, 5, 5, 1, 2, 7, 3, 6, 10}});
  model.minimize(x1 * x1 + x2 * x2 + x1 * x2 + pow(x3 - 10, 2) + 4 * pow(x4 - 5, 2) +
                 pow(x5 - 3, 2) + 2 * pow(x6 - 1, 2) + 5 * x7 * x7 + 7 * pow(x8 - 11, 2) +
                 2 * pow(x9 - 10, 2) + pow(x10 - 7, 2) + 45 - 14 * x1 - 16 * x2);
  model.subject_to(-3 * pow(x1 - 2, 2) - 4 * pow(x2 - 3, 2) - 2 * x3 * x3 + 7 * x4 >= -120);
  model.subject_to(-5 * x1 * x1 - pow(x3 - 6, 2) - 8 * x2 + 2 * x4 >= -40);
  model.subject_to(-0.5 * pow(x1 - 8, 2) - 2 * pow(x2 - 4, 2) - 3 * x5 * x5 + x6 >= -30);
  model.subject_to(-x1 * x1 - 2 * pow(x2 - 2, 2) + 2 * x1 * x2 - 14 * x5 + 6 * x6 >= 0);
  model.subject_to(-12 * pow(x9 - 8, 2) + 3 * x1 - 6 * x2 + 7 * x10 >= 0);
  model.subject_to(-4 * x1 - 5 * x2 + 3 * x7 - 9 * x8 >= -105);
  model.subject_to(-10 * x1 + 8 * x2 + 17 * x7 - 2 * x8 >= 0);
  model.subject_to(8 * x1 - 2 * x2 - 5 * x9 + 2 * x10 >= -12);
  return {.optimum = 24.30621};
}

Minima hs114(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10] =
      declare<10>(model, {.start = {1745, 12000, 110, 3048, 1974, 89.2, 92.8, 8, 3.6, 145},
                          .lower = {1e-5, 1e-5, 1e-5, 1e-5, 1e-5, 85, 90, 3, 1.2, 145},
                          .upper = {2000, 16000, 120, 5000, 2000, 93, 95, 12, 4, 162}});
  const Expression v1 = 0.13167 * x1 * x8 - 0.00667 * x1 * x8 * x8;
  const Expression v2 = -0.038 * x8 * x8;
  model.minimize(-0.063 * x4 * x7 + 5.04 * x1 + 0.035 * x2 + 10 * x3 + 3.36 * x5);
  model.subject_to(v1 - 0.99 * x4 + 1.12 * x1 >= 0);
  model.subject_to(v2 + 1.098 * x8 - 0.99 * x7 + 0.325 * x6 >= -57.425);
  model.subject_to(-v1 + x4 / 0.99 - 1.12 * x1 >= 0);
  model.subject_to(-v2 - 1.098 * x8 + x7 / 0.99 - 0.325 * x6 >= 57.425);
  model.subject_to(98000 * x3 / (x4 * x9 + 1000 * x3) - x6 == 0);
  model.subject_to((x2 + x5) / x1 - x8 == 0);
  model.subject_to(-0.9 * x9 - 0.222 * x10 >= -35.82);
  model.subject_to(3 * x7 - 0.99 * x10 >= 133);
  model.subject_to(x9 / 0.9 + 0.222 * x10 >= 35.82);
  model.subject_to(x10 / 0.99 - 3 * x7 >= -133);
  model.subject_to(1.22 * x4 - x1 - x5 == 0);
  return {.optimum = -1768.807};
}

Minima hs116(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13] = declare<13>(
      model, {.start = {0.5, 0.8, 0.9, 0.1, 0.14, 0.5, 489, 80, 650, 450, 150, 150, 150},
              .lower = {0.1, 0.1, 0.1, 0.0001, 0.1, 0.1, 0.1, 0.1, 500, 0.1, 1, 0.0001, 0.0001},
              .upper = {1, 1, 1, 0.1, 0.9, 0.9, 1000, 1000, 1000, 500, 150, 150, 150}});
  model.minimize(x11 + x12 + x13);
  model.subject_to(1.231059 * x3 * x10 - 1.262626 * x10 + x13 >= 0);
  model.subject_to(0.00975 * x2 * x2 - 0.975 * x2 * x5 - 0.03475 * x2 + x5 >= 0);
  model.subject_to(0.00975 * x3 * x3 - 0.975 * x3 * x6 - 0.03475 * x3 + x6 >= 0);
  model.subject_to(0.00975 * x1 * x1 - 0.975 * x1 * x4 - 0.03475 * x1 + x4 >= 0);
  model.subject_to(1.231059 * x2 * x9 - 1.262626 * x9 + x12 >= 0);
  model.subject_to(1.231059 * x1 * x8 - 1.262626 * x8 + x11 >= 0);
  model.subject_to(x5 * x7 - x1 * x8 - x4 * x7 + x4 * x8 >= 0);
  model.subject_to(
      -0.002 * x2 * x9 - 0.002 * x5 * x8 + 0.002 * x1 * x8 + 0.002 * x6 * x9 - x5 - x6 >= -1);
  model.subject_to(x2 * x9 - x3 * x10 - x6 * x9 + x2 * x10 - 500 * x2 + 500 * x6 >= 0);
  model.subject_to(-0.002 * x2 * x10 + 0.002 * x3 * x10 + x2 >= 0.9);
  model.subject_to(x3 - x2 >= 0);
  model.subject_to(x2 - x1 >= 0);
  model.subject_to(0.002 * x8 - 0.002 * x7 >= -1);
  model.subject_to(x11 + x12 + x13 >= 50);
  model.subject_to(x11 + x12 + x13 <= 250);
  return {.optimum = 97.58751};
}

Minima hs117(Model& model) {
  const auto x = declare<15>(model, {.start = {0.001}, .lower = {0}});
  const auto& [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15] = x;
  model.set_start(x7, 60);
  model.minimize(colville_cost(std::span(x).last<5>(), 2) + 40 * x1 + 2 * x2 + 0.25 * x3 + 4 * x4 +
                 4 * x5 + x6 + 40 * x7 + 60 * x8 - 5 * x9 - x10);
  model.subject_to(12 * x11 * x11 + 60 * x11 - 40 * x12 - 20 * x13 + 64 * x14 - 20 * x15 + 16 * x1 +
                       3.5 * x3 - 2 * x6 + x7 + x8 - x9 - x10 >=
                   15);
  model.subject_to(24 * x12 * x12 - 40 * x11 + 78 * x12 - 12 * x13 - 62 * x14 + 64 * x15 - 2 * x1 +
                       2 * x2 + 2 * x4 + 9 * x5 + x7 + 2 * x8 - 2 * x9 - x10 >=
                   27);
  model.subject_to(30 * x13 * x13 - 20 * x11 - 12 * x12 + 20 * x13 - 12 * x14 - 20 * x15 - 2 * x3 +
                       2 * x5 + 4 * x6 + x7 + 3 * x8 - 3 * x9 - x10 >=
                   36);
  model.subject_to(18 * x14 * x14 + 64 * x11 - 62 * x12 - 12 * x13 + 78 * x14 - 40 * x15 - x1 -
                       4 * x2 + 4 * x4 - x5 + x7 + 2 * x8 - 4 * x9 - x10 >=
                   18);
  model.subject_to(6 * x15 * x15 - 20 * x11 + 64 * x12 - 20 * x13 - 40 * x14 + 60 * x15 - 2 * x2 +
                       x4 + 2.8 * x5 + x7 + x8 - 5 * x9 - x10 >=
                   12);
  return {.optimum = 32.34868};
}

Minima hs118(Model& model) {
  const auto x = declare<15>(
      model, {.start = {20, 55, 15, 20, 60, 20, 20, 60, 20, 20, 60, 20, 20, 60, 20},
              .lower = {8, 43, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0},
              .upper = {21, 57, 16, 90, 120, 60, 90, 120, 60, 90, 120, 60, 90, 120, 60}});
  constexpr std::array kLinear{2.3, 1.7, 2.2};
  constexpr std::array kQuadratic{0.0001, 0.0001, 0.00015};
  constexpr std::array kMostRise{6, 7, 6};
  constexpr std::array kDemands{60, 50, 70, 85, 100};
  Expression cost;
  for (std::size_t i = 0; i < x.size(); ++i) {
    cost += kLinear[i % 3] * x[i] + kQuadratic[i % 3] * x[i] * x[i];
    if (i >= 3) model.subject_to(-7 <= x[i] - x[i - 3] <= kMostRise[i % 3]);
  }
  model.minimize(cost);
  for (std::size_t period = 0; period < kDemands.size(); ++period) {
    model.subject_to(sum(std::span(x).subspan(3 * period, 3)) >= kDemands[period]);
  }
  return {.optimum = 664.8205};
}

Minima hs119(Model& model) {
  const auto x = declare<16>(model, {.start = {10}, .lower = {0}, .upper = {5}});
  const auto& [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15, x16] = x;
  const std::vector<std::vector<int>> partners{{1, 4, 7, 8, 16},
                                               {2, 3, 7, 10},
                                               {3, 7, 9, 10, 14},
                                               {4, 7, 11, 15},
                                               {5, 6, 10, 12, 16},
                                               {6, 8, 15},
                                               {7, 11, 13},
                                               {8, 10, 15},
                                               {9, 12, 16},
                                               {10, 14},
                                               {11, 12, 13},
                                               {14},
                                               {13, 14},
                                               {14},
                                               {15},
                                               {16}};
  const auto factor = [&x](int i) { return x[i - 1] * x[i - 1] + x[i - 1] + 1; };
  Expression total;
  for (int i = 1; i <= std::ssize(partners); ++i) {
    for (const int j : partners[i - 1]) total += factor(i) * factor(j);
  }
  model.minimize(total);
  model.subject_to(0.22 * x1 + 0.2 * x2 + 0.19 * x3 + 0.25 * x4 + 0.15 * x5 + 0.11 * x6 +
                       0.12 * x7 + 0.13 * x8 + x9 ==
                   2.5);
  model.subject_to(-1.46 * x1 - 1.3 * x3 + 1.82 * x4 - 1.15 * x5 + 0.8 * x7 + x10 == 1.1);
  model.subject_to(1.29 * x1 - 0.89 * x2 - 1.16 * x5 - 0.96 * x6 - 0.49 * x8 + x11 == -3.1);
  model.subject_to(-1.1 * x1 - 1.06 * x2 + 0.95 * x3 - 0.54 * x4 - 1.78 * x6 - 0.41 * x7 + x12 ==
                   -3.5);
  model.subject_to(-1.43 * x4 + 1.51 * x5 + 0.59 * x6 - 0.33 * x7 - 0.43 * x8 + x13 == 1.3);
  model.subject_to(-1.72 * x2 - 0.33 * x3 + 1.62 * x5 + 1.24 * x6 + 0.21 * x7 - 0.26 * x8 + x14 ==
                   2.1);
  model.subject_to(1.12 * x1 + 0.31 * x4 + 1.12 * x7 - 0.36 * x9 + x15 == 2.3);
  model.subject_to(0.45 * x2 + 0.26 * x3 - 1.1 * x4 + 0.58 * x5 - 1.03 * x7 + 0.1 * x8 + x16 ==
                   -1.5);
  return {.optimum = 244.8997};
}

}  // namespace

std::vector<TestProblem> hs110_to_119() {
  return {{"hs110", hs110}, {"hs111", hs111}, {"hs111lnp", hs111lnp}, {"hs112", hs112},
          {"hs113", hs113}, {"hs114", hs114}, {"hs116", hs116},       {"hs117", hs117},
          {"hs118", hs118}, {"hs119", hs119}};
}

}  // namespace nadir::problems
