// Hock-Schittkowski problems 36 to 62.
#include <array>
#include <cstddef>
#include <numbers>

#include "problems/declare.hpp"
#include "problems/hs/parts.hpp"

namespace nadir::problems {
namespace {

using std::numbers::sqrt2;

Minima hs036(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {.start = {10}, .lower = {0}, .upper = {20, 11, 42}});
  model.minimize(-x1 * x2 * x3);
  model.subject_to(x1 + 2 * x2 + 2 * x3 <= 72);
  return {.optimum = -3300};
}

Minima hs037(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {.start = {10}, .lower = {0}, .upper = {42}});
  model.minimize(-x1 * x2 * x3);
  model.subject_to(x1 + 2 * x2 + 2 * x3 <= 72);
  return {.optimum = -3456};
}

Minima hs038(Model& model) {
  const auto [x1, x2, x3, x4] =
      declare<4>(model, {.start = {-3, -1, -3, -1}, .lower = {-10}, .upper = {10}});
  model.minimize(100 * pow(x2 - x1 * x1, 2) + pow(1 - x1, 2) + 90 * pow(x4 - x3 * x3, 2) +
                 pow(1 - x3, 2) + 10.1 * pow(x2 - 1, 2) + 10.1 * pow(x4 - 1, 2) +
                 19.8 * (x2 - 1) * (x4 - 1));
  return {.optimum = 0};
}

Minima hs039(Model& model) {
  const auto [x1, x2, x3, x4] = declare<4>(model, {.start = {2}});
  model.minimize(-x1);
  model.subject_to(-x2 * x2 - pow(x1, 3) + x4 == 0);
  model.subject_to(x1 * x1 - x3 * x3 - x4 == 0);
  return {.optimum = -1};
}

Minima hs040(Model& model) {
  const auto [x1, x2, x3, x4] = declare<4>(model, {.start = {0.8}});
  model.minimize(-x1 * x2 * x4 * x3);
  model.subject_to(pow(x1, 3) + x2 * x2 == 1);
  model.subject_to(x1 * x1 * x3 - x4 == 0);
  model.subject_to(x3 * x3 - x2 == 0);
  return {.optimum = -0.25};
}

Minima hs041(Model& model) {
  const auto [x1, x2, x3, x4] =
      declare<4>(model, {.start = {2}, .lower = {0}, .upper = {1, 1, 1, 2}});
  model.minimize(2 - x1 * x2 * x3);
  model.subject_to(x1 + 2 * x2 + 2 * x3 - x4 == 0);
  return {.optimum = 1.925926};
}

Minima hs042(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {.start = {1}, .lower = {0}});
  model.minimize(pow(x3 - 2, 2) + pow(x1 - 3, 2) + pow(x2 - 4, 2) + 1);
  model.subject_to(x1 * x1 + x2 * x2 == 2);
  return {.optimum = 13.85786};
}

Minima hs043(Model& model) {
  const auto [x1, x2, x3, x4] = declare<4>(model, {});
  model.minimize(x1 * x1 + x2 * x2 + 2 * x3 * x3 + x4 * x4 - 5 * x1 - 5 * x2 - 21 * x3 + 7 * x4);
  model.subject_to(x1 * x1 + x2 * x2 + x3 * x3 + x4 * x4 + x1 - x2 + x3 - x4 <= 8);
  model.subject_to(x1 * x1 + 2 * x2 * x2 + x3 * x3 + 2 * x4 * x4 - x1 - x4 <= 10);
  model.subject_to(2 * x1 * x1 + x2 * x2 + x3 * x3 + 2 * x1 - x2 - x4 <= 5);
  return {.optimum = -44};
}

Minima hs044(Model& model) {
  const auto [x1, x2, x3, x4] = declare<4>(model, {.lower = {0}});
  model.minimize(-x1 * x3 + x1 * x4 + x2 * x3 - x2 * x4 + x1 - x2 - x3);
  model.subject_to(x1 + 2 * x2 <= 8);
  model.subject_to(4 * x1 + x2 <= 12);
  model.subject_to(3 * x1 + 4 * x2 <= 12);
  model.subject_to(2 * x3 + x4 <= 8);
  model.subject_to(x3 + 2 * x4 <= 8);
  model.subject_to(x3 + x4 <= 5);
  return {.optimum = -15, .others = {-13}};
}

Minima hs045(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.lower = {0}, .upper = {1, 2, 3, 4, 5}});
  model.minimize(2 - x1 / 120 * x2 * x3 * x4 * x5);
  return {.optimum = 1};
}

Minima hs046(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.start = {sqrt2 / 2, 0.5, 2, 2, 1.75}});
  model.minimize(pow(x1 - x5, 2) + pow(x2 - 1, 2) + pow(x3 - 1, 4) + pow(x4 - 1, 6));
  model.subject_to(x1 * x1 * x3 + sin(x3 - x4) == 1);
  model.subject_to(pow(x2, 4) * x3 * x3 + x5 == 2);
  return {.optimum = 0, .others = {0.02108893}};
}

Minima hs047(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.start = {2, sqrt2, -1, 0.5, 2 - sqrt2}});
  model.minimize(pow(x1 - x2, 2) + pow(x2 - x3, 3) + pow(x3 - x5, 4) + pow(x5 - x4, 4));
  model.subject_to(x2 * x2 + pow(x3, 3) + x1 == 3);
  model.subject_to(-x3 * x3 + x2 + x5 == 1);
  model.subject_to(x1 * x4 == 1);
  // 0 is an inflection of the cubic term: it meets the second-order conditions, and no more.
  return {.optimum = -0.02671418, .others = {0}};
}

Minima hs048(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.start = {3, 5, -3, 2, -2}});
  model.minimize(pow(x1 - 1, 2) + pow(x2 - x3, 2) + pow(x4 - x5, 2));
  model.subject_to(x1 + x2 + x3 + x4 + x5 == 5);
  model.subject_to(x3 - 2 * x4 - 2 * x5 == -3);
  return {.optimum = 0};
}

Minima hs049(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.start = {10, 7, 2, -3, 0.8}});
  model.minimize(pow(x1 - x2, 2) + pow(x3 - 1, 2) + pow(x4 - 1, 4) + pow(x5 - 1, 6));
  model.subject_to(x1 + x2 + x3 + 4 * x4 == 7);
  model.subject_to(x3 + 5 * x5 == 6);
  return {.optimum = 0};
}

Minima hs050(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.start = {35, -31, 11, 5, -5}});
  model.minimize(pow(x1 - x2, 2) + pow(x2 - x3, 2) + pow(x3 - x4, 4) + pow(x4 - x5, 2));
  model.subject_to(x1 + 2 * x2 + 3 * x3 == 6);
  model.subject_to(x2 + 2 * x3 + 3 * x4 == 6);
  model.subject_to(x3 + 2 * x4 + 3 * x5 == 6);
  return {.optimum = 0};
}

Minima hs051(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.start = {2.5, 0.5, 2, -1, 0.5}});
  model.minimize(pow(x1 - x2, 2) + pow(x2 + x3 - 2, 2) + pow(x4 - 1, 2) + pow(x5 - 1, 2));
  model.subject_to(x1 + 3 * x2 == 4);
  model.subject_to(x3 + x4 - 2 * x5 == 0);
  model.subject_to(x2 - x5 == 0);
  return {.optimum = 0};
}

Minima hs052(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.start = {2}});
  model.minimize(pow(4 * x1 - x2, 2) + pow(x2 + x3 - 2, 2) + pow(x4 - 1, 2) + pow(x5 - 1, 2));
  model.subject_to(x1 + 3 * x2 == 0);
  model.subject_to(x3 + x4 - 2 * x5 == 0);
  model.subject_to(x2 - x5 == 0);
  return {.optimum = 5.326648};
}

Minima hs053(Model& model) {
  const auto [x1, x2, x3, x4, x5] =
      declare<5>(model, {.start = {2}, .lower = {-10}, .upper = {10}});
  model.minimize(pow(x1 - x2, 2) + pow(x2 + x3 - 2, 2) + pow(x4 - 1, 2) + pow(x5 - 1, 2));
  model.subject_to(x1 + 3 * x2 == 0);
  model.subject_to(x3 + x4 - 2 * x5 == 0);
  model.subject_to(x2 - x5 == 0);
  return {.optimum = 4.093023};
}

Minima hs054(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6] =
      declare<6>(model, {.start = {-0.5, 0.5, 2.0 / 7, -0.16, 0.04, -0.1},
                         .lower = {-1.25, -11, -2.0 / 7, -0.2, -20.02, -0.2},
                         .upper = {1.25, 9, 8.0 / 7, 0.2, 19.98, 0.2}});
  model.minimize((x1 * x1 + 0.4 * x1 * x2 + x2 * x2) / 0.96 + x3 * x3 + x4 * x4 + x5 * x5 +
                 x6 * x6);
  model.subject_to(x1 + 0.5 * x2 == 0.45);
  return {.optimum = 0.1928571};
}

Minima hs055(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6] =
      declare<6>(model, {.start = {1, 2, 0, 0, 0, 2},
                         .lower = {0},
                         .upper = {1, infinity, infinity, 1, infinity, infinity}});
  model.minimize(exp(x1 * x4) + x1 + 2 * x2 + 4 * x5);
  model.subject_to(x1 + 2 * x2 + 5 * x5 == 6);
  model.subject_to(x1 + x2 + x3 == 3);
  model.subject_to(x4 + x5 + x6 == 2);
  model.subject_to(x1 + x4 == 1);
  model.subject_to(x2 + x5 == 2);
  model.subject_to(x3 + x6 == 2);
  return {.optimum = 6.333333, .others = {6.666667}};
}

Minima hs056(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7] =
      declare<7>(model, {.start = {1, 1, 1, 0.509739678831507, 0.509739678831507, 0.509739678831507,
                                   0.9851107833377457},
                         .lower = {0}});
  model.minimize(-x1 * x2 * x3);
  model.subject_to(x1 - 4.2 * pow(sin(x4), 2) == 0);
  model.subject_to(x2 - 4.2 * pow(sin(x5), 2) == 0);
  model.subject_to(x3 - 4.2 * pow(sin(x6), 2) == 0);
  model.subject_to(-7.2 * pow(sin(x7), 2) + x1 + 2 * x2 + 2 * x3 == 0);
  return {.optimum = -3.456};
}

Minima hs057(Model& model) {
  constexpr std::array kAges{8,  8,  10, 10, 10, 10, 12, 12, 12, 12, 14, 14, 14, 16, 16,
                             16, 18, 18, 20, 20, 20, 22, 22, 22, 24, 24, 24, 26, 26, 26,
                             28, 28, 30, 30, 30, 32, 32, 34, 36, 36, 38, 38, 40, 42};
  constexpr std::array kPercent{49, 49, 48, 47, 48, 47, 46, 46, 45, 43, 45, 43, 43, 44, 43,
                                43, 46, 45, 42, 42, 43, 41, 41, 40, 42, 40, 40, 41, 40, 41,
                                41, 40, 40, 40, 38, 41, 40, 40, 41, 38, 40, 40, 39, 39};
  const auto [x1, x2] = declare<2>(model, {.start = {0.42, 5}, .lower = {0.4, -4}});
  Expression squares;
  for (std::size_t i = 0; i < kAges.size(); ++i) {
    squares += pow(kPercent[i] / 100.0 - x1 - (0.49 - x1) * exp(-x2 * (kAges[i] - 8)), 2);
  }
  model.minimize(squares);
  model.subject_to(0.49 * x2 - x1 * x2 >= 0.09);
  return {.optimum = 0.02845967, .others = {0.03064762}};
}

Minima hs059(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {90, 10}, .lower = {0}, .upper = {75, 65}});
  model.minimize(0.0020567 * pow(x1, 3) - 1.0345e-5 * pow(x1, 4) - 0.030234 * x1 * x2 +
                 0.00128134 * x2 * x1 * x1 + 2.266e-7 * pow(x1, 4) * x2 - 0.25645 * x2 * x2 +
                 0.0034604 * pow(x2, 3) - 1.3514e-5 * pow(x2, 4) + 28.106 / (x2 + 1) +
                 5.2375e-6 * x1 * x1 * x2 * x2 + 6.3e-8 * pow(x1, 3) * x2 * x2 -
                 7e-10 * pow(x1, 3) * pow(x2, 3) - 0.0003405 * x1 * x2 * x2 +
                 1.6638e-6 * x1 * pow(x2, 3) + 2.8673 * exp(0.0005 * x1 * x2) -
                 3.5256e-5 * pow(x1, 3) * x2 - 0.12694 * x1 * x1 - 75.196 + 3.8112 * x1 +
                 6.8306 * x2);
  model.subject_to(x1 * x2 >= 700);
  model.subject_to(x2 - 0.008 * x1 * x1 >= 0);
  model.subject_to(pow(x2 - 50, 2) - 5 * x1 >= -275);
  return {.optimum = -7.802789, .others = {-6.749505}};
}

Minima hs060(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {.start = {2}, .lower = {-10}, .upper = {10}});
  model.minimize(pow(x1 - 1, 2) + pow(x1 - x2, 2) + pow(x2 - x3, 4));
  model.subject_to(x1 * (x2 * x2 + 1) + pow(x3, 4) == 4 + 3 * sqrt2);
  return {.optimum = 0.0325682, .others = {2.189661}};
}

Minima hs061(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {});
  model.minimize(4 * x1 * x1 + 2 * x2 * x2 + 2 * x3 * x3 + 16 * x2 - 24 * x3 - 33 * x1);
  model.subject_to(3 * x1 - 2 * x2 * x2 == 7);
  model.subject_to(4 * x1 - x3 * x3 == 11);
  return {.optimum = -143.6461, .others = {-81.9191}};
}

Minima hs062(Model& model) {
  const auto [x1, x2, x3] =
      declare<3>(model, {.start = {0.7, 0.2, 0.1}, .lower = {0}, .upper = {1}});
  model.minimize(-8204.37 * log((x1 + x2 + x3 + 0.03) / (0.09 * x1 + x2 + x3 + 0.03)) -
                 9008.72 * log((x2 + x3 + 0.03) / (0.07 * x2 + x3 + 0.03)) -
                 9330.46 * log((x3 + 0.03) / (0.13 * x3 + 0.03)));
  model.subject_to(x1 + x2 + x3 == 1);
  return {.optimum = -26272.51};
}

}  // namespace

std::vector<TestProblem> hs036_to_062() {
  return {{"hs036", hs036}, {"hs037", hs037}, {"hs038", hs038}, {"hs039", hs039}, {"hs040", hs040},
          {"hs041", hs041}, {"hs042", hs042}, {"hs043", hs043}, {"hs044", hs044}, {"hs045", hs045},
          {"hs046", hs046}, {"hs047", hs047}, {"hs048", hs048}, {"hs049", hs049}, {"hs050", hs050},
          {"hs051", hs051}, {"hs052", hs052}, {"hs053", hs053}, {"hs054", hs054}, {"hs055", hs055},
          {"hs056", hs056}, {"hs057", hs057}, {"hs059", hs059}, {"hs060", hs060}, {"hs061", hs061},
          {"hs062", hs062}};
}

}  // namespace nadir::problems
