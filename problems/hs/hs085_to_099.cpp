// Hock-Schittkowski problems 85 to 99.
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

#include "problems/declare.hpp"
#include "problems/hs/parts.hpp"

namespace nadir::problems {
namespace {

using std::numbers::pi;

Minima hs085(Model& model) {
  const auto [x1, x2, x3, x4, x5] = declare<5>(model, {.start = {900, 80, 115, 267, 27}});
  const Expression v1 = 41.6 + x2 + x3;
  const Expression v2 = 0.024 * x4 - 4.62;
  const Expression v3 = 100 * x2;
  const Expression v4 = 12.5 / v2 + 12;
  const Expression v5 = 0.0003535 * x1 * x1 + 0.08705 * v4 * x1 + 0.5311 * x1;
  const Expression v6 = 0.002377 * v4 * x1 + 78 + 0.052 * x1;
  const Expression v7 = 0.995 * 1.75 * v4 * x1;
  const Expression v8 = v5 / v6;
  const Expression v9 = 19 * v8;
  const Expression v10 = 0.6376 * v9 + 1.54618 * v8 + 0.1956 * pow(x1 - v8, 2) / x2 + 0.04782 * x1;
  const Expression v11 = -v8 - v9 + x1;
  const Expression v12 = 0.58 * v8 - 0.452 * v9;
  const Expression v13 = 0.95 - v10 / v3;
  const Expression v14 = v11 * v13;
  const Expression v15 = -(v14 + v9 + v8);
  const Expression v16 = 0.995 * v14 + 0.995 * v9;
  const Expression v17 = 1.71 * v15 + 1.29 * v14 + 1.258 * v9 + 2.29 * v8;
  const Expression v18 = v16 / 3798;
  const Expression v19 = v16 / v1;
  const Expression v20 = 0.995 * v17;
  const Expression v21 = v20 + 1998 + 1.70145 * x1;
  const Expression v22 = 2324 * v17 - 28740000 * v4 + 3974.04 * x1;
  const Expression v23 = v19 - 0.0663 * v19 / v18 - 0.3153;
  const Expression v24 = v20 - 1.75 * v4;
  const Expression v25 = v24 + 1998 + 1.70145 * x1;
  const Expression v26 = v7 / v21;
  const Expression v27 = -1328 * v17 - 531 * v12 + v22 / v21;
  const Expression v28 = 96.82 / v23;
  const Expression v29 = v28 + 13.3536 + 0.321 * x2 + 0.321 * x3;
  const Expression v30 = 146312 / (v29 + x5);
  const Expression v31 = -0.1121 * v30 + 0.995 * v17 - 5501.1383 + 1.70145 * x1 + 53.58076 * x2 -
                         6.54664 * x3 + 48 * x4;
  const Expression v32 = v25 / v31;
  const Expression v33 = -331000 * v32 + 40 * v24 - 61 * v32 * v25;
  const Expression v34 = v28 + 13.3536 + 0.321 * x2 + 0.321 * x3 + x5;
  const Expression v35 = 1.104 - 0.72 * v32;
  const Expression v36 = -v24 / 0.52 + v25 / v32 - 1998 / 0.52 - 1.70145 / 0.52 * x1;
  model.minimize(1.502e-6 * v33 + 0.000117 * v30 - 5.843e-7 * v27 + 0.0321 * v26 + 2.358e-5 * v24 +
                 0.004324 * v14 + 0.0001 * v36 / v35 + 37.48 * v4 / v21 - 7.30631932 +
                 0.0025245992537394654 * x1 + 0.0075348 * x2 + 0.0068328 * x3);
  model.subject_to(v4 >= 17.505);
  model.subject_to(v8 >= 11.275);
  model.subject_to(v9 >= 214.228);
  model.subject_to(v14 >= 7.458);
  model.subject_to(v15 + x1 >= 0.961);
  model.subject_to(v19 >= 1.612);
  model.subject_to(v18 >= 0.146);
  model.subject_to(v28 + 0.321 * x2 + 0.321 * x3 >= 94.6364);
  model.subject_to(v17 + 1.71 * x1 >= 922.693);
  model.subject_to(v12 + 1.71 * x1 >= 926.832);
  model.subject_to(v26 + 0.016349860428020738 * x1 >= 18.766);
  model.subject_to(v24 + 1.70145 * x1 >= -925.837);
  model.subject_to(v30 + 64.4 * x2 + 58.4 * x3 >= 5338.448);
  model.subject_to(v32 >= 0.063);
  model.subject_to(v33 + 68.058 * x1 >= -156835.67);
  model.subject_to(v27 - 3178.89 * x1 >= -11327287);
  model.subject_to(-v4 >= -1053.6667);
  model.subject_to(-v8 >= -35.03);
  model.subject_to(-v9 >= -665.585);
  model.subject_to(-v14 >= -584.463);
  model.subject_to(-v15 - x1 >= -265.916);
  model.subject_to(-v19 >= -7.046);
  model.subject_to(-v18 >= -0.222);
  model.subject_to(-v28 - 0.321 * x2 - 0.321 * x3 >= -260.0124);
  model.subject_to(-v17 - 1.71 * x1 >= -1286.105);
  model.subject_to(-v12 - 1.71 * x1 >= -1444.046);
  model.subject_to(-v26 - 0.016349860428020738 * x1 >= -537.141);
  model.subject_to(-v24 - 1.70145 * x1 >= -1249.039);
  model.subject_to(-v30 - 64.4 * x2 - 58.4 * x3 >= -23221.086);
  model.subject_to(-v32 >= -0.386);
  model.subject_to(-v33 - 68.058 * x1 >= 87920);
  model.subject_to(3178.89 * x1 - v27 >= 1983892);
  model.subject_to(v9 - 0.28 / 0.72 * v14 >= 0);
  model.subject_to(-3496 * v4 / v21 >= -21);
  model.subject_to(62212 / v34 - x2 - x3 >= 152.2);
  model.subject_to(1.5 * x2 - x3 >= 0);
  model.subject_to(x2 + x3 >= 171.5);
  model.subject_to(-x2 - x3 >= -363.63);
  model.subject_to(x1 >= 704.4148);
  model.subject_to(x1 <= 906.3855);
  model.subject_to(x2 >= 68.6);
  model.subject_to(x2 <= 288.88);
  model.subject_to(x3 >= 0);
  model.subject_to(x3 <= 134.75);
  model.subject_to(x4 >= 193);
  model.subject_to(x4 <= 287.0966);
  model.subject_to(x5 >= 25);
  model.subject_to(x5 <= 84.1988);
  return {.optimum = -1.905155};
}

Minima hs086(Model& model) {
  const auto x = declare<5>(model, {.start = {0, 0, 0, 0, 1}, .lower = {0}});
  const auto& [x1, x2, x3, x4, x5] = x;
  model.minimize(colville_cost(x, 1) - 15 * x1 - 27 * x2 - 36 * x3 - 18 * x4 - 12 * x5);
  model.subject_to(2 * x3 - 3.5 * x1 >= -0.25);
  model.subject_to(-2 * x2 - 4 * x4 - x5 >= -4);
  model.subject_to(-9 * x2 - 2 * x3 + x4 - 2.8 * x5 >= -4);
  model.subject_to(2 * x1 - 4 * x3 >= -1);
  model.subject_to(x1 + 2 * x2 + 3 * x3 + 4 * x4 + 5 * x5 >= 5);
  model.subject_to(x1 + x2 + x3 + x4 + x5 >= 1);
  return {.optimum = -32.34868};
}

Minima hs087(Model& model) {
  const auto [p0, p1, q0, q1, q2, x3, x4, x5, x6] =
      declare<9>(model, {.start = {0, 0, 0, 0, 0, 419.5, 340.5, 198.175, 0.5},
                         .lower = {0, 0, 0, 0, 0, 340, 340, -1000, 0},
                         .upper = {300, 100, 100, 100, 800, 420, 420, 1000, 0.5236}});
  model.minimize(30 * p0 + 31 * p1 + 28 * q0 + 29 * q1 + 30 * q2);
  model.subject_to(
      x3 / 131.078 * x4 * cos(1.48477 - x6) - 0.0006565005618922932 * x3 * x3 + p0 + p1 == 300);
  model.subject_to(
      x3 / 131.078 * x4 * cos(x6 + 1.48477) - 0.0006565005618922932 * x4 * x4 + q0 + q1 + q2 == 0);
  model.subject_to(x3 / 131.078 * x4 * sin(x6 + 1.48477) - 0.006895840829735231 * x4 * x4 + x5 ==
                   0);
  model.subject_to(0.006895840829735231 * x3 * x3 - x3 / 131.078 * x4 * sin(1.48477 - x6) == -200);
  return {.optimum = 8827.598};
}

// The root of u tan(u) = 1 that lies above k pi: the fixed point of u = k pi + atan(1 / u).
double heat_frequency(int k) {
  constexpr int kIterations = 80;  // Each shrinks the error by 0.58 or more.
  double u = 1;
  for (int i = 0; i < kIterations; ++i) u = k * pi + std::atan(1 / u);
  return u;
}

void heat_conduction(Model& model, int size) {
  constexpr int kModes = 30;
  std::vector<Expression> tails(size + 1);  // tails[k] = x[k]^2 + ... + x[size - 1]^2
  const std::vector<Variable> x = model.variables(size, {.name = "x"});
  for (int k = size - 1; k >= 0; --k) {
    model.set_start(x[k], k % 2 == 0 ? 0.5 : -0.5);
    tails[k] = tails[k + 1] + x[k] * x[k];
  }
  Expression error = 2.0 / 15;
  for (int j = 0; j < kModes; ++j) {
    const double u = heat_frequency(j);
    const double sine = std::sin(u);
    const double cosine = std::cos(u);
    Expression decay = exp(-u * u * tails[0]) + (size % 2 == 0 ? 1 : -1);
    for (int k = 1; k < size; ++k) decay += (k % 2 == 0 ? 2 : -2) * exp(-u * u * tails[k]);
    const Expression w = -2 * sine / (u + sine * cosine) * decay;
    // Products of two modes add nothing: the functions cos(u t) are orthogonal on [0, 1].
    error += w * w * (sine * cosine / u + 1) / 2 - 2 * w * (sine / u - cosine) / (u * u);
  }
  model.minimize(tails[0]);
  model.subject_to(error <= 0.0001);
}

Minima hs088(Model& model) {
  heat_conduction(model, 2);
  return {.optimum = 1.362657};
}

Minima hs089(Model& model) {
  heat_conduction(model, 3);
  return {.optimum = 1.362657};
}

Minima hs090(Model& model) {
  heat_conduction(model, 4);
  return {.optimum = 1.362657};
}

Minima hs091(Model& model) {
  heat_conduction(model, 5);
  return {.optimum = 1.362657};
}

Minima hs092(Model& model) {
  heat_conduction(model, 6);
  return {.optimum = 1.362657};
}

Minima hs093(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6] =
      declare<6>(model, {.start = {5.54, 4.4, 12.02, 11.82, 0.702, 0.852}, .lower = {0}});
  model.minimize(0.0204 * x1 * x4 * (x1 + x2 + x3) + 0.0187 * x2 * x3 * (x1 + 1.57 * x2 + x4) +
                 0.0607 * x1 * x4 * x5 * x5 * (x1 + x2 + x3) +
                 0.0437 * x2 * x3 * x6 * x6 * (x1 + 1.57 * x2 + x4));
  model.subject_to(0.001 * x1 * x2 * x3 * x4 * x5 * x6 >= 2.07);
  model.subject_to(0.00062 * x1 * x4 * x5 * x5 * (x1 + x2 + x3) +
                       0.00058 * x2 * x3 * x6 * x6 * (x1 + 1.57 * x2 + x4) <=
                   1);
  return {.optimum = 135.076};
}

void bilinear_cover(Model& model, const std::array<double, 4>& least) {
  const auto [x1, x2, x3, x4, x5, x6] =
      declare<6>(model, {.lower = {0}, .upper = {0.31, 0.046, 0.068, 0.042, 0.028, 0.0134}});
  model.minimize(4.3 * x1 + 63.3 * x3 + 15.8 * x4 + 68.5 * x5 + 4.7 * x6 + 31.8 * x2);
  model.subject_to(
      -(169 * x1 * x3 + 3580 * x3 * x5 + 3810 * x4 * x5 + 18500 * x4 * x6 + 24300 * x5 * x6) +
          17.1 * x1 + 204.2 * x3 + 212.3 * x4 + 623.4 * x5 + 1495.5 * x6 + 38.2 * x2 >=
      least[0]);
  model.subject_to(-(139 * x1 * x3 + 2450 * x4 * x5 + 16600 * x4 * x6 + 17200 * x5 * x6) +
                       17.9 * x1 + 113.9 * x3 + 169.7 * x4 + 337.8 * x5 + 1385.2 * x6 + 36.8 * x2 >=
                   least[1]);
  model.subject_to(26000 * x4 * x5 - 70 * x4 - 819 * x5 - 273 * x2 >= least[2]);
  model.subject_to(-14000 * x1 * x6 + 159.9 * x1 + 587 * x4 + 391 * x5 + 2198 * x6 - 311 * x2 >=
                   least[3]);
}

Minima hs095(Model& model) {
  bilinear_cover(model, {4.97, -1.88, -29.08, -78.02});
  return {.optimum = 0.01561953};
}

Minima hs096(Model& model) {
  bilinear_cover(model, {4.97, -1.88, -69.08, -118.02});
  return {.optimum = 0.01561953};
}

Minima hs097(Model& model) {
  bilinear_cover(model, {32.97, 25.12, -29.08, -78.02});
  return {.optimum = 3.135809, .others = {4.071246}};
}

Minima hs098(Model& model) {
  bilinear_cover(model, {32.97, 25.12, -124.08, -173.02});
  return {.optimum = 3.135809, .others = {4.071246}};
}

Minima hs099(Model& model) {
  constexpr std::array kThrusts{50, 50, 75, 75, 75, 100, 100};
  constexpr std::array kDurations{25, 25, 50, 50, 50, 90, 90};
  constexpr double kGravity = 32;
  const auto angles =
      model.variables(7, {.lower = 0, .upper = 1.58, .start = 0.5, .name = "angle"});
  const auto heights = model.variables(6, {.name = "height"});
  const auto climbs = model.variables(6, {.name = "climb"});
  Expression speed;
  Expression height;
  Expression climb;
  for (std::size_t i = 0; i < angles.size(); ++i) {
    const bool last = i == heights.size();
    const Expression next_height = last ? Expression(100000) : heights[i];
    const Expression next_climb = last ? Expression(1000) : climbs[i];
    const double time = kDurations[i];
    const Expression lift = kThrusts[i] * sin(angles[i]) - kGravity;
    model.subject_to(next_height == height + time * climb + time * time / 2 * lift);
    model.subject_to(next_climb == climb + time * lift);
    speed += kThrusts[i] * time * cos(angles[i]);
    height = next_height;
    climb = next_climb;
  }
  model.minimize(-speed * speed);
  return {.optimum = -831079900};
}

}  // namespace

std::vector<TestProblem> hs085_to_099() {
  return {{"hs085", hs085}, {"hs086", hs086}, {"hs087", hs087}, {"hs088", hs088}, {"hs089", hs089},
          {"hs090", hs090}, {"hs091", hs091}, {"hs092", hs092}, {"hs093", hs093}, {"hs095", hs095},
          {"hs096", hs096}, {"hs097", hs097}, {"hs098", hs098}, {"hs099", hs099}};
}

}  // namespace nadir::problems
