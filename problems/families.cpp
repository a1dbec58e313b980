#include "problems/families.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

namespace nadir::problems {
namespace {

using std::numbers::pi;

// Brings a Van der Pol oscillator to rest, with a bounded force and a floor under its velocity:
// position' = velocity, velocity' = (1 - position^2) velocity - position + force. The dynamics
// follow the trapezoidal rule. The cost is a sum over the stages, not their mean, so that the
// multipliers of the bounds, and with them the meaning of a tolerance, stay the same at any size.
void control(Model& model, int size) {
  constexpr double kDuration = 10;
  const int stages = size / 3;
  const double step = kDuration / stages;
  const auto positions = model.variables(stages, {.name = "position"});
  const auto velocities = model.variables(stages, {.lower = -0.4, .name = "velocity"});
  const auto forces = model.variables(stages, {.lower = -1, .upper = 1, .name = "force"});
  const auto pull = [](const Expression& position, const Expression& velocity) {
    return (1 - position * position) * velocity - position;
  };
  Expression position = 1;
  Expression velocity = 0;
  Expression cost;
  for (int k = 0; k < stages; ++k) {
    const Expression mean_pull = (pull(position, velocity) + pull(positions[k], velocities[k])) / 2;
    model.subject_to(positions[k] - position == step / 2 * (velocity + velocities[k]));
    model.subject_to(velocities[k] - velocity == step * (mean_pull + forces[k]));
    position = positions[k];
    velocity = velocities[k];
    cost += position * position + velocity * velocity + forces[k] * forces[k];
  }
  model.minimize(cost);
}

// The surface of least area over the unit square that is 0 on its edge and clears a dome. The area
// is counted in cells of the grid.
void obstacle(Model& model, int size) {
  const int side = static_cast<int>(std::lround(std::sqrt(size)));
  const double spacing = 1.0 / (side + 1);
  const auto heights = model.variables(side * side, {.name = "height"});
  const auto height = [&](int i, int j) {
    const bool inside = i >= 0 && i < side && j >= 0 && j < side;
    return inside ? Expression(heights[i * side + j]) : 0;
  };
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < side; ++j) {
      const double x = (i + 1) * spacing;
      const double y = (j + 1) * spacing;
      const double dome = 0.2 - 2 * ((x - 0.5) * (x - 0.5) + (y - 0.5) * (y - 0.5));
      model.set_bounds(heights[i * side + j], dome, infinity);
      model.set_start(heights[i * side + j], 0.3 * std::sin(pi * x) * std::sin(pi * y));
    }
  }
  Expression area;
  for (int i = -1; i < side; ++i) {
    for (int j = -1; j < side; ++j) {
      const Expression rises =
          pow(height(i + 1, j) - height(i, j), 2) + pow(height(i, j + 1) - height(i, j), 2);
      area += sqrt(1 + rises / (spacing * spacing));
    }
  }
  model.minimize(area);
}

// A banded, indefinite quadratic over a box, with a linear equation for every four variables. It
// has very many local minima. Sines of the index stand in for random data.
void nonconvex_qp(Model& model, int size) {
  const auto x = model.variables(size, {.lower = -1, .upper = 1});
  Expression cost;
  for (int i = 0; i < size; ++i) {
    cost += (0.5 + std::sin(1.7 * i)) * x[i] * x[i] + std::cos(0.9 * i) * x[i];
    if (i >= 1) cost += 0.5 * std::sin(2.3 * i) * x[i] * x[i - 1];
    if (i >= 5) cost += 0.25 * std::cos(3.7 * i) * x[i] * x[i - 5];
    if (i % 4 == 3) model.subject_to(x[i - 3] + 2 * x[i - 2] - x[i - 1] + x[i] == std::sin(i));
  }
  model.minimize(cost);
}

// Thomson's problem: equal charges on the unit sphere, at the least Coulomb energy. They start on
// a spiral. Every rotation of a minimum is one too.
void charges(Model& model, int size) {
  constexpr double kGoldenAngle = 2 * pi / (std::numbers::phi * std::numbers::phi);
  const int count = size / 3;
  std::vector<std::array<Variable, 3>> points;
  Expression energy;
  for (int i = 0; i < count; ++i) {
    const double level = 1 - (2.0 * i + 1) / count;
    const double radius = std::sqrt(1 - level * level);
    const Variable x = model.variable({.start = radius * std::cos(i * kGoldenAngle)});
    const Variable y = model.variable({.start = radius * std::sin(i * kGoldenAngle)});
    const Variable z = model.variable({.start = level});
    model.subject_to(x * x + y * y + z * z == 1);
    for (const auto& other : points) {
      energy += 1 / sqrt(pow(x - other[0], 2) + pow(y - other[1], 2) + pow(z - other[2], 2));
    }
    points.push_back({x, y, z});
  }
  model.minimize(energy);
}

// The chained Rosenbrock function, with the trigonometric-exponential equations of Luksan and
// Vlcek between each three neighbours.
void rosenbrock(Model& model, int size) {
  const auto x = model.variables(size, {.start = 1});
  Expression cost;
  for (int i = 0; i < size; ++i) {
    if (i % 2 == 0) model.set_start(x[i], -1.2);
    if (i >= 1) cost += 100 * pow(x[i - 1] * x[i - 1] - x[i], 2) + pow(x[i - 1] - 1, 2);
    if (i < 2) continue;
    const Variable& a = x[i - 2];
    const Variable& b = x[i - 1];
    const Variable& c = x[i];
    model.subject_to(3 * pow(b, 3) + 2 * c + sin(b - c) * sin(b + c) + 4 * b - a * exp(a - b) == 8);
  }
  model.minimize(cost);
}

constexpr std::array kFamilies{
    Family{"control", Sparsity::banded, 3000, control},
    Family{"obstacle", Sparsity::grid, 2500, obstacle},
    Family{"nonconvex-qp", Sparsity::banded, 1000, nonconvex_qp},
    Family{"charges", Sparsity::dense, 75, charges},
    Family{"rosenbrock", Sparsity::banded, 1000, rosenbrock},
};

}  // namespace

std::span<const Family> families() { return kFamilies; }

}  // namespace nadir::problems
