// A short way to declare all the variables of a small problem.
#pragma once

#include <array>
#include <cstddef>
#include <initializer_list>
#include <nadir/model.hpp>
#include <span>

namespace nadir::problems {

/// Each list has a number for every variable, one number for all, or none for the default.
struct Box {
  std::initializer_list<double> start{};
  std::initializer_list<double> lower{};
  std::initializer_list<double> upper{};
};

/// Names them x1, x2, ...
void declare(Model& model, const Box& box, std::span<Variable> variables);

template <std::size_t Count>
std::array<Variable, Count> declare(Model& model, const Box& box) {
  std::array<Variable, Count> variables;
  declare(model, box, variables);
  return variables;
}

}  // namespace nadir::problems
