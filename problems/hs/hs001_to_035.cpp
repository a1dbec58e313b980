// Hock-Schittkowski problems 1 to 35.
#include <cmath>
#include <numbers>

#include "problems/declare.hpp"
#include "problems/hs/parts.hpp"

namespace nadir::problems {
namespace {

using std::numbers::sqrt3;

Expression rosenbrock(const Variable& x1, const Variable& x2) {
  return 100 * pow(x2 - x1 * x1, 2) + pow(1 - x1, 2);
}

Minima hs001(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {-2, 1}, .lower = {-infinity, -1.5}});
  model.minimize(rosenbrock(x1, x2));
  return {.optimum = 0};
}

Minima hs002(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {-2, 1}, .lower = {-infinity, 1.5}});
  model.minimize(rosenbrock(x1, x2));
  return {.optimum = 0.05042619, .others = {4.941229}};
}

Minima hs003(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {10, 1}, .lower = {-infinity, 0}});
  model.minimize(1e-5 * pow(x2 - x1, 2) + x2);
  return {.optimum = 0};
}

Minima hs004(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {1.125, 0.125}, .lower = {1, 0}});
  model.minimize(pow(1 + x1, 3) / 3 + x2);
  return {.optimum = 2.666667};
}

Minima hs005(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.lower = {-1.5, -3}, .upper = {4, 3}});
  model.minimize(sin(x1 + x2) + pow(x1 - x2, 2) + 1 - 1.5 * x1 + 2.5 * x2);
  return {.optimum = -1.913223, .others = {1.22837}};
}

Minima hs006(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {-1.2, 1}});
  model.minimize(pow(1 - x1, 2));
  model.subject_to(10 * x2 - 10 * x1 * x1 == 0);
  return {.optimum = 0};
}

Minima hs007(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {2}});
  model.minimize(log(1 + x1 * x1) - x2);
  model.subject_to(pow(1 + x1 * x1, 2) + x2 * x2 == 4);
  return {.optimum = -1.732051};
}

Minima hs008(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {2, 1}});
  model.minimize(-1);
  model.subject_to(x1 * x1 + x2 * x2 == 25);
  model.subject_to(x1 * x2 == 9);
  return {.optimum = -1};
}

Minima hs009(Model& model) {
  const auto [x1, x2] = declare<2>(model, {});
  model.minimize(sin(3.14159 / 12 * x1) * cos(3.14159 / 16 * x2));
  model.subject_to(4 * x1 - 3 * x2 == 0);
  return {.optimum = -0.5};
}

Minima hs010(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {-10, 10}});
  model.minimize(x1 - x2);
  model.subject_to(-3 * x1 * x1 + 2 * x1 * x2 - x2 * x2 >= -1);
  return {.optimum = -1};
}

Minima hs011(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {4.9, 0.1}});
  model.minimize(pow(x1 - 5, 2) + x2 * x2 - 25);
  model.subject_to(x1 * x1 - x2 <= 0);
  return {.optimum = -8.498464};
}

Minima hs012(Model& model) {
  const auto [x1, x2] = declare<2>(model, {});
  model.minimize(0.5 * x1 * x1 + x2 * x2 - x1 * x2 - 7 * x1 - 7 * x2);
  model.subject_to(4 * x1 * x1 + x2 * x2 <= 25);
  return {.optimum = -30};
}

// The constraints' gradients are parallel at the minimum (1, 0). A violation v there lowers the
// objective by 2 v^(1/3), hence the wide tolerance.
Minima hs013(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {-2}, .lower = {0}});
  model.minimize(pow(x1 - 2, 2) + x2 * x2);
  model.subject_to(pow(1 - x1, 3) - x2 >= 0);
  return {.optimum = 1, .tolerance = 1e-2, .has_multipliers = false};
}

Minima hs014(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {2}});
  model.minimize(pow(x1 - 2, 2) + pow(x2 - 1, 2));
  model.subject_to(0.25 * x1 * x1 + x2 * x2 <= 1);
  model.subject_to(x1 - 2 * x2 == -1);
  return {.optimum = 1.393465};
}

Minima hs015(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {-2, 1}, .upper = {0.5, infinity}});
  model.minimize(rosenbrock(x1, x2));
  model.subject_to(x1 * x2 >= 1);
  model.subject_to(x2 * x2 + x1 >= 0);
  return {.optimum = 306.5, .others = {360.3798}};
}

Minima hs016(Model& model) {
  const auto [x1, x2] =
      declare<2>(model, {.start = {-2, 1}, .lower = {-0.5, -infinity}, .upper = {0.5, 1}});
  model.minimize(rosenbrock(x1, x2));
  model.subject_to(x1 * x1 + x2 >= 0);
  model.subject_to(x2 * x2 + x1 >= 0);
  return {.optimum = 0.25, .others = {23.14466}};
}

Minima hs017(Model& model) {
  const auto [x1, x2] =
      declare<2>(model, {.start = {-2, 1}, .lower = {-0.5, -infinity}, .upper = {0.5, 1}});
  model.minimize(rosenbrock(x1, x2));
  model.subject_to(x2 * x2 - x1 >= 0);
  model.subject_to(x1 * x1 - x2 >= 0);
  return {.optimum = 1};
}

Minima hs018(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {2}, .lower = {2, 0}, .upper = {50}});
  model.minimize(0.01 * x1 * x1 + x2 * x2);
  model.subject_to(x1 * x2 >= 25);
  model.subject_to(x1 * x1 + x2 * x2 >= 25);
  return {.optimum = 5};
}

Minima hs019(Model& model) {
  const auto [x1, x2] =
      declare<2>(model, {.start = {20.1, 5.84}, .lower = {13, 0}, .upper = {100}});
  model.minimize(pow(x1 - 10, 3) + pow(x2 - 20, 3));
  model.subject_to(pow(x1 - 5, 2) + pow(x2 - 5, 2) >= 100);
  model.subject_to(pow(x2 - 5, 2) + pow(x1 - 6, 2) <= 82.81);
  return {.optimum = -6961.814};
}

Minima hs020(Model& model) {
  const auto [x1, x2] =
      declare<2>(model, {.start = {-2, 1}, .lower = {-0.5, -infinity}, .upper = {0.5, infinity}});
  model.minimize(rosenbrock(x1, x2));
  model.subject_to(x2 * x2 + x1 >= 0);
  model.subject_to(x1 * x1 + x2 >= 0);
  model.subject_to(x1 * x1 + x2 * x2 >= 1);
  return {.optimum = 38.19873, .others = {40.19873}};
}

Minima hs021(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {-1}, .lower = {2, -50}, .upper = {50}});
  model.minimize(0.01 * x1 * x1 + x2 * x2 - 100);
  model.subject_to(10 * x1 - x2 >= 10);
  return {.optimum = -99.96};
}

Minima hs022(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {2}});
  model.minimize(pow(x1 - 2, 2) + pow(x2 - 1, 2));
  model.subject_to(x2 - x1 * x1 >= 0);
  model.subject_to(x1 + x2 <= 2);
  return {.optimum = 1};
}

Minima hs023(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {3, 1}, .lower = {-50}, .upper = {50}});
  model.minimize(x1 * x1 + x2 * x2);
  model.subject_to(x1 * x1 + x2 * x2 >= 1);
  model.subject_to(9 * x1 * x1 + x2 * x2 >= 9);
  model.subject_to(x1 * x1 - x2 >= 0);
  model.subject_to(x2 * x2 - x1 >= 0);
  model.subject_to(x1 + x2 >= 1);
  return {.optimum = 2, .others = {9.472136}};
}

Minima hs024(Model& model) {
  const auto [x1, x2] = declare<2>(model, {.start = {1, 0.5}, .lower = {0}});
  model.minimize((pow(x1 - 3, 2) - 9) / (27 * sqrt3) * pow(x2, 3));
  model.subject_to(x1 / sqrt3 - x2 >= 0);
  model.subject_to(-x1 - sqrt3 * x2 >= -6);
  return {.optimum = -1};
}

Minima hs025(Model& model) {
  const auto [x1, x2, x3] =
      declare<3>(model, {.start = {100, 12.5, 3}, .lower = {0.1, 0, 0}, .upper = {100, 25.6, 5}});
  Expression squares;
  for (int i = 1; i <= 99; ++i) {
    const double u = 25 + std::pow(-50 * std::log(i / 100.0), 2.0 / 3);
    squares += pow(exp(-pow(u - x2, x3) / x1) - i / 100.0, 2);
  }
  model.minimize(squares);
  return {.optimum = 0};
}

Minima hs026(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {.start = {-2.6, 2, 2}});
  model.minimize(pow(x1 - x2, 2) + pow(x2 - x3, 4));
  model.subject_to((1 + x2 * x2) * x1 + pow(x3, 4) == 3);
  return {.optimum = 0};
}

Minima hs027(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {.start = {2}});
  model.minimize(0.01 * pow(x2 - 1, 2) + pow(x3 - x2 * x2, 2));
  model.subject_to(x1 * x1 + x2 == -1);
  return {.optimum = 0.04};
}

Minima hs028(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {.start = {-4, 1, 1}});
  model.minimize(pow(x1 + x2, 2) + pow(x2 + x3, 2));
  model.subject_to(x1 + 2 * x2 + 3 * x3 == 1);
  return {.optimum = 0};
}

Minima hs029(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {.start = {1}});
  model.minimize(-x1 * x2 * x3);
  model.subject_to(x1 * x1 + 2 * x2 * x2 + 4 * x3 * x3 <= 48);
  return {.optimum = -22.62742};
}

Minima hs030(Model& model) {
  const auto [x1, x2, x3] =
      declare<3>(model, {.start = {1}, .lower = {1, -10, -10}, .upper = {10}});
  model.minimize(x1 * x1 + x2 * x2 + x3 * x3);
  model.subject_to(x1 * x1 + x2 * x2 <= 1);
  return {.optimum = 1};
}

Minima hs031(Model& model) {
  const auto [x1, x2, x3] =
      declare<3>(model, {.start = {1}, .lower = {-10, 1, -10}, .upper = {10, 10, 1}});
  model.minimize(9 * x1 * x1 + x2 * x2 + 9 * x3 * x3);
  model.subject_to(x1 * x2 >= 1);
  return {.optimum = 6};
}

Minima hs032(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {.start = {0.1, 0.7, 0.2}, .lower = {0}});
  model.minimize(pow(x1 + 3 * x2 + x3, 2) + 4 * pow(x1 - x2, 2));
  model.subject_to(-pow(x1, 3) + 6 * x2 + 4 * x3 >= 3);
  model.subject_to(x1 + x2 + x3 == 1);
  return {.optimum = 1};
}

Minima hs033(Model& model) {
  const auto [x1, x2, x3] =
      declare<3>(model, {.start = {0, 0, 3}, .lower = {0}, .upper = {infinity, infinity, 5}});
  model.minimize((x1 - 1) * (x1 - 2) * (x1 - 3) + x3);
  model.subject_to(x1 * x1 + x2 * x2 - x3 * x3 <= 0);
  model.subject_to(x1 * x1 + x2 * x2 + x3 * x3 >= 4);
  return {.optimum = -4.585786};
}

Minima hs034(Model& model) {
  const auto [x1, x2, x3] =
      declare<3>(model, {.start = {0, 1.05, 2.9}, .lower = {0}, .upper = {100, 100, 10}});
  model.minimize(-x1);
  model.subject_to(x2 - exp(x1) >= 0);
  model.subject_to(x3 - exp(x2) >= 0);
  return {.optimum = -0.8340324};
}

Minima hs035(Model& model) {
  const auto [x1, x2, x3] = declare<3>(model, {.start = {0.5}, .lower = {0}});
  model.minimize(2 * x1 * x1 + 2 * x2 * x2 + x3 * x3 + 2 * x1 * x2 + 2 * x1 * x3 + 9 - 8 * x1 -
                 6 * x2 - 4 * x3);
  model.subject_to(x1 + x2 + 2 * x3 <= 3);
  return {.optimum = 0.1111111};
}

}  // namespace

std::vector<TestProblem> hs001_to_035() {
  return {{"hs001", hs001}, {"hs002", hs002}, {"hs003", hs003}, {"hs004", hs004}, {"hs005", hs005},
          {"hs006", hs006}, {"hs007", hs007}, {"hs008", hs008}, {"hs009", hs009}, {"hs010", hs010},
          {"hs011", hs011}, {"hs012", hs012}, {"hs013", hs013}, {"hs014", hs014}, {"hs015", hs015},
          {"hs016", hs016}, {"hs017", hs017}, {"hs018", hs018}, {"hs019", hs019}, {"hs020", hs020},
          {"hs021", hs021}, {"hs022", hs022}, {"hs023", hs023}, {"hs024", hs024}, {"hs025", hs025},
          {"hs026", hs026}, {"hs027", hs027}, {"hs028", hs028}, {"hs029", hs029}, {"hs030", hs030},
          {"hs031", hs031}, {"hs032", hs032}, {"hs033", hs033}, {"hs034", hs034}, {"hs035", hs035}};
}

}  // namespace nadir::problems
