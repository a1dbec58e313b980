// Model-predictive control of a pole that balances on a cart.
#pragma once

#include <array>
#include <cmath>
#include <nadir/nadir.hpp>
#include <vector>

namespace nadir::examples {

/// The cart's position, the pole's angle from upright, and the rates of both.
template <class Number>
using CartState = std::array<Number, 4>;

inline constexpr int kStages = 50;
inline constexpr double kTimeStep = 0.04;
inline constexpr CartState<double> kTilted{-0.5, 0.35, 0, 0};

/// One step of the semi-implicit Euler method, for numbers and for expressions alike.
template <class Number>
CartState<Number> advance(const CartState<Number>& state, const Number& force) {
  using std::cos;
  using std::sin;
  constexpr double kCartMass = 1;
  constexpr double kPoleMass = 0.3;
  constexpr double kLength = 0.5;
  constexpr double kGravity = 9.81;
  const auto& [position, angle, speed, spin] = state;
  const Number acceleration =
      (force + kPoleMass * sin(angle) * (kLength * spin * spin - kGravity * cos(angle))) /
      (kCartMass + kPoleMass * sin(angle) * sin(angle));
  const Number next_speed = speed + kTimeStep * acceleration;
  const Number next_spin =
      spin + kTimeStep / kLength * (kGravity * sin(angle) - acceleration * cos(angle));
  return {position + kTimeStep * next_speed, angle + kTimeStep * next_spin, next_speed, next_spin};
}

/// The real cart also feels a wind that the controller does not know of.
inline CartState<double> simulate(const CartState<double>& state, double force, int step) {
  return advance(state, force + 1.5 * std::sin(0.15 * step));
}

/// Plans the next two seconds, with a limited force on a track of limited length.
struct CartPole {
  CartPole() : forces(model.variables(kStages, {.lower = -8, .upper = 8, .name = "force"})) {
    CartState<Expression> state;
    for (int i = 0; i < 4; ++i) state[i] = measured[i] = model.parameter(0);
    Expression cost;
    for (const Variable& force : forces) {
      const CartState<Expression> next = advance<Expression>(state, force);
      state = {model.variable({.lower = -1, .upper = 1}), model.variable(), model.variable(),
               model.variable()};
      for (int i = 0; i < 4; ++i) model.subject_to(state[i] == next[i]);
      const auto& [position, angle, speed, spin] = state;
      cost += 2 * position * position + 10 * angle * angle + 0.1 * (speed * speed + spin * spin) +
              0.01 * force * force;
    }
    model.minimize(cost);
  }

  void observe(const CartState<double>& state) {
    for (int i = 0; i < 4; ++i) model.set(measured[i], state[i]);
  }

  Model model;
  std::vector<Variable> forces;
  CartState<Parameter> measured;
};

}  // namespace nadir::examples
