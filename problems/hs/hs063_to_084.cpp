// Hock-Schittkowski problems 63 to 84.
#include <array>
#include <cmath>
#include <numbers>

#include "problems/declare.hpp"
#include "problems/hs/parts.hpp"

namespace nadir::problems {
namespace {

using std::numbers::sqrt2;

Minima hs063(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {.start = {2}, .lower = {0}});
  model.minimize(1000 - x1 * x1 - 2 * x2 * x2 - x3 * x3 - x1 * x2 - x1 * x3);
  model.subject_to(x1 * x1 + x2 * x2 + x3 * x3 == 25);
  model.subject_to(8 * x1 + 14 * x2 + 7 * x3 == 56);
  return {.optimum = 961.7152};
}

Minima hs064(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {.start = {1}, .lower = {1e-5}});
  model.minimize(50000 / x1 + 72000 / x2 + 144000 / x3 + 5 * x1 + 20 * x2 + 10 * x3);
  model.subject_to(4 / x1 + 32 / x2 + 120 / x3 <= 1);
  return {.optimum = 6299.842};
}

Minima hs065(Model& model) {
  const auto [x1, x2, x3] =
      declare<3>(model, {.start = {-5, 5, 0}, .lower = {-4.5, -4.5, -5}, .upper = {4.5, 4.5, 5}});
  model.minimize(pow(x1 - x2, 2) + pow(x1 + x2 - 10, 2) / 9 + pow(x3 - 5, 2));
  model.subject_to(x1 * x1 + x2 * x2 + x3 * x3 <= 48);
  return {.optimum = 0.9535289};
}

Minima hs066(Model& model) {
  const auto [x1, x2, x3] =
      declare<3>(model, {.start = {0, 1.05, 2.9}, .lower = {0}, .upper = {100, 100, 10}});
  model.minimize(0.2 * x3 - 0.8 * x1);
  model.subject_to(x2 - exp(x1) >= 0);
  model.subject_to(x3 - exp(x2) >= 0);
  return {.optimum = 0.5181633};
}

Minima hs067(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10] = declare<10>(
      model, {.start = {3048.2897017272794, 1745, 12000, 110, 1973.9131654646967, 8.007973160724754,
                        3.560779555148116, 92.77060126854636, 89.1983247743, 145.3118038056391},
              .lower = {0, 1e-5, 1e-5, 1e-5, 0, 3, 0.01, 90, 85, 145},
              .upper = {5000, 2000, 16000, 120, 2000, 12, 4, 95, 93, 162}});
  model.minimize(-0.063 * x1 * x8 + 5.04 * x2 + 0.035 * x3 + 10 * x4 + 3.36 * x5);
  model.subject_to(x6 - (x3 + x5) / x2 == 0);
  model.subject_to(x1 - 0.01 * x2 * (112 + 13.167 * x6 - 0.6667 * x6 * x6) == 0);
  model.subject_to(0.038 * x6 * x6 - 1.098 * x6 + x8 - 0.325 * x9 == 57.425);
  model.subject_to(x9 - 98000 * x4 / (x1 * x7 + 1000 * x4) == 0);
  model.subject_to(-1.22 * x1 + x2 + x5 == 0);
  model.subject_to(x10 - 3 * x8 == -133);
  model.subject_to(x7 + 0.222 * x10 == 35.82);
  return {.optimum = -1162.027};
}

void inspection_plan(Model& model, double a, double b, double samples) {
  const auto [x1, x2, x3, x4] =
      declare<4>(model, {.start = {1}, .lower = {0.0001, 0, 0, 0}, .upper = {100, 100, 2, 2}});
  const auto normal = [](const Expression& z) { return erfc(-z / sqrt2) / 2; };
  model.minimize((a * samples - (b * expm1(x1) - x3) * x4 / (expm1(x1) + x4)) / x1);
  model.subject_to(x3 == 2 * normal(-x2));
  model.subject_to(x4 == normal(-x2 + std::sqrt(samples)) + normal(-x2 - std::sqrt(samples)));
}

Minima hs068(Model& model) {
  inspection_plan(model, 0.0001, 1, 24);
  return {.optimum = -0.920425};
}

Minima hs069(Model& model) {
  inspection_plan(model, 0.1, 1000, 4);
  return {.optimum = -956.7129};
}

Minima hs070(Model& model) {
  constexpr std::array kObserved{0.00189, 0.1038, 0.268,  0.506,   0.577,  0.604, 0.725,
                                 0.898,   0.947,  0.845,  0.702,   0.528,  0.385, 0.257,
                                 0.159,   0.0869, 0.0453, 0.01509, 0.00189};
  const auto [x1, x2, x3, x4] =
      declare<4>(model, {.start = {2, 4, 0.04, 2}, .lower = {1e-5}, .upper = {100, 100, 1, 100}});
  const Expression b = x3 + (1 - x3) * x4;
  const Expression first = (1 + 1 / (12 * x2)) * x3 * pow(b, x2) * sqrt(x2 / 6.2832);
  const Expression second = (1 + 1 / (12 * x1)) * (1 - x3) * pow(b / x4, x1) * sqrt(x1 / 6.2832);
  Expression squares;
  for (int i = 0; i < std::ssize(kObserved); ++i) {
    const double c = i == 0 ? 0.1 : i;
    // This variant has 7.685 in one place.
    const Expression y = first * pow(c / 7.685, x2 - 1) * exp(x2 - b * c * x2 / 7.658) +
                         second * pow(c / 7.658, x1 - 1) * exp(x1 - b * c * x1 / (7.658 * x4));
    squares += pow(y - kObserved[i], 2);
  }
  model.minimize(squares);
  model.subject_to(b >= 0);
  return {.optimum = 0.008923177,
          .others = {0.009401973, 0.1680912, 0.1730661, 0.1751745, 0.1795702, 0.2797096}};
}

Minima hs071(Model& model) {
  const auto [x1, x2, x3, x4] =
      declare<4>(model, {.start = {1, 5, 5, 1}, .lower = {1}, .upper = {5}});
  model.minimize(x1 * x4 * (x1 + x2 + x3) + x3);
  model.subject_to(x1 * x2 * x3 * x4 >= 25);
  model.subject_to(x1 * x1 + x2 * x2 + x3 * x3 + x4 * x4 == 40);
  return {.optimum = 17.01402};
}

Minima hs072(Model& model) {
  const auto [x1, x2, x3, x4] = declare<4>(
      model, {.start = {1}, .lower = {0.001}, .upper = {400000, 300000, 200000, 100000}});
  model.minimize(1 + x1 + x2 + x3 + x4);
  model.subject_to(4 / x1 + 2.25 / x2 + 1 / x3 + 0.25 / x4 <= 0.0401);
  model.subject_to(0.16 / x1 + 0.36 / x2 + 0.64 / x3 + 0.64 / x4 <= 0.010085);
  return {.optimum = 727.6794};
}

Minima hs073(Model& model) {
  const auto [x1, x2, x3, x4] = declare<4>(model, {.start = {1}, .lower = {0}});
  model.minimize(24.55 * x1 + 26.75 * x2 + 39 * x3 + 40.5 * x4);
  model.subject_to(-1.645 *
                           sqrt(0.28 * x1 * x1 + 0.19 * x2 * x2 + 20.5 * x3 * x3 + 0.62 * x4 * x4) +
                       12 * x1 + 11.9 * x2 + 41.8 * x3 + 52.1 * x4 >=
                   21);
  model.subject_to(2.3 * x1 + 5.6 * x2 + 11.1 * x3 + 1.3 * x4 >= 5);
  model.subject_to(x1 + x2 + x3 + x4 == 1);
  return {.optimum = 29.89438};
}

void dispatch(Model& model, double angle) {
  const auto [x1, x2, x3, x4] =
      declare<4>(model, {.lower = {0, 0, -angle, -angle}, .upper = {1200, 1200, angle, angle}});
  model.minimize(1e-6 * pow(x1, 3) + 2e-6 / 3 * pow(x2, 3) + 3 * x1 + 2 * x2);
  model.subject_to(x1 - 1000 * sin(-x3 - 0.25) - 1000 * sin(-x4 - 0.25) == 894.8);
  model.subject_to(x2 - 1000 * sin(x3 - 0.25) - 1000 * sin(x3 - x4 - 0.25) == 894.8);
  model.subject_to(1000 * sin(x4 - 0.25) + 1000 * sin(x4 - x3 - 0.25) == -1294.8);
  model.subject_to(-angle <= x4 - x3 <= angle);
}

Minima hs074(Model& model) {
  dispatch(model, 0.55);
  return {.optimum = 5126.498};
}

Minima hs075(Model& model) {
  dispatch(model, 0.48);
  return {.optimum = 5174.413};
}

Minima hs076(Model& model) {
  const auto [x1, x2, x3, x4] = declare<4>(model, {.start = {0.5}, .lower = {0}});
  model.minimize(x1 * x1 + 0.5 * x2 * x2 + x3 * x3 + 0.5 * x4 * x4 - x1 * x3 + x3 * x4 - x1 -
                 3 * x2 + x3 - x4);
  model.subject_to(x1 + 2 * x2 + x3 + x4 <= 5);
  model.subject_to(3 * x1 + x2 + 2 * x3 - x4 <= 4);
  model.subject_to(x2 + 4 * x3 >= 1.5);
  return {.optimum = -4.681818};
}

Minima hs077(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.start = {2}});
  model.minimize(pow(x1 - 1, 2) + pow(x1 - x2, 2) + pow(x3 - 1, 2) + pow(x4 - 1, 4) +
                 pow(x5 - 1, 6));
  model.subject_to(x1 * x1 * x4 + sin(x4 - x5) == 2 * sqrt2);
  model.subject_to(pow(x3, 4) * x4 * x4 + x2 == 8 + sqrt2);
  return {.optimum = 0.2415051, .others = {4.602562, 5.533357}};
}

// Returns the product of the variables, and the body of the last constraint.
std::array<Expression, 2> powell_constraints(Model& model, const Box& box) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, box);
  const Expression cubes = pow(x1, 3) + pow(x2, 3);
  model.subject_to(x1 * x1 + x2 * x2 + x3 * x3 + x4 * x4 + x5 * x5 == 10);
  model.subject_to(x2 * x3 - 5 * x4 * x5 == 0);
  model.subject_to(cubes == -1);
  return {x1 * x2 * x3 * x4 * x5, cubes};
}

Minima hs078(Model& model) {
  const auto [product, cubes] = powell_constraints(model, {.start = {-2, 1.5, 2, -1, -1}});
  model.minimize(product);
  return {.optimum = -2.9197, .others = {-0.8235948}};
}

Minima hs079(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.start = {2}});
  model.minimize(pow(x1 - 1, 2) + pow(x1 - x2, 2) + pow(x2 - x3, 2) + pow(x3 - x4, 4) +
                 pow(x4 - x5, 4));
  model.subject_to(x2 * x2 + pow(x3, 3) + x1 == 2 + 3 * sqrt2);
  model.subject_to(-x3 * x3 + x2 + x4 == 2 * sqrt2 - 2);
  model.subject_to(x1 * x5 == 2);
  return {.optimum = 0.07877682, .others = {13.96682, 27.452, 27.52196}};
}

void powell_exponential(Model& model, double weight) {
  const auto [product, cubes] = powell_constraints(model, {.start = {-2, 2, 2, -1, -1},
                                                           .lower = {-2.3, -2.3, -3.2, -3.2, -3.2},
                                                           .upper = {2.3, 2.3, 3.2, 3.2, 3.2}});
  model.minimize(exp(product) - weight * pow(cubes + 1, 2));
}

Minima hs080(Model& model) {
  powell_exponential(model, 0);
  return {.optimum = 0.05394985, .others = {0.4388512}};
}

Minima hs081(Model& model) {
  powell_exponential(model, 0.5);
  return {.optimum = 0.05394985, .others = {0.4388512}};
}

Minima hs083(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.start = {78, 33, 27, 27, 27},
                                                       .lower = {78, 33, 27, 27, 27},
                                                       .upper = {102, 45, 45, 45, 45}});
  model.minimize(5.3578547 * x3 * x3 + 0.8356891 * x1 * x5 - 40792.141 + 37.293239 * x1);
  model.subject_to(-85.334407 <= 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5 <=
                   6.665593);
  model.subject_to(9.48751 <= 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3 * x3 <=
                   29.48751);
  model.subject_to(10.699039 <= 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4 <=
                   15.699039);
  return {.optimum = -30665.54};
}

Minima hs084(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.start = {2.52, 2, 37.5, 9.25, 6.8},
                                                       .lower = {0, 1.2, 20, 9, 6.5},
                                                       .upper = {1000, 2.4, 60, 9.3, 7}});
  model.minimize(8720288.849 * x1 - (150512.5253 * x1 * x2 - 156.6950325 * x1 * x3 +
                                     476470.3222 * x1 * x4 + 729482.8271 * x1 * x5 - 24345));
  model.subject_to(0 <= 2931.1506 * x1 * x2 - 40.427932 * x1 * x3 + 5106.192 * x1 * x4 +
                            15711.36 * x1 * x5 - 145421.402 * x1 <=
                   294000);
  model.subject_to(0 <= 4360.53352 * x1 * x2 + 12.9492344 * x1 * x3 + 10236.884 * x1 * x4 +
                            13176.786 * x1 * x5 - 155011.1084 * x1 <=
                   294000);
  model.subject_to(0 <= 7390.68412 * x1 * x2 - 27.8986976 * x1 * x3 + 16643.076 * x1 * x4 +
                            30988.146 * x1 * x5 - 326669.5104 * x1 <=
                   277200);
  return {.optimum = -5280335};
}

}  // namespace

std::vector<TestProblem> hs063_to_084() {
  return {{"hs063", hs063}, {"hs064", hs064}, {"hs065", hs065}, {"hs066", hs066}, {"hs067", hs067},
          {"hs068", hs068}, {"hs069", hs069}, {"hs070", hs070}, {"hs071", hs071}, {"hs072", hs072},
          {"hs073", hs073}, {"hs074", hs074}, {"hs075", hs075}, {"hs076", hs076}, {"hs077", hs077},
          {"hs078", hs078}, {"hs079", hs079}, {"hs080", hs080}, {"hs081", hs081}, {"hs083", hs083},
          {"hs084", hs084}};
}

}  // namespace nadir::problems
