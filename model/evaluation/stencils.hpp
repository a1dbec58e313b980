// Finds the formulas that repeat, so that each is differentiated once and evaluated in a loop.
//
// In the sum of (y[i] - a * exp(b * t[i]))^2, each square is an *element*: a nonlinear term of a
// function. Elements that share a costly part form a *cluster* (terms.hpp); here each is alone in
// its own. All have the *stencil* (p0 - v0 * exp(v1 * p1))^2, whose leaves v and p are
// *placeholders* for variables and constants. Each cluster is an *instance* of that stencil.
#pragma once

#include <vector>

#include "model/evaluation/terms.hpp"
#include "model/tape/tape.hpp"

namespace nadir::expressions {

/// The placeholders are the variables and parameters of the stencil's own tape.
struct Stencil {
  [[nodiscard]] Formulas formulas() const {
    return {&tape, tape.size(), variables, constants, roots};
  }

  Tape tape;
  std::vector<int> roots;
  int differentiated = 0;  ///< The roots from this one on need no gradients.
  int variables = 0;
  int constants = 0;
  int instances = 0;
  // These list one instance after the other.
  std::vector<int> variable_indices;
  std::vector<int> constant_places;  ///< On the model's tape.
  std::vector<int> elements;         ///< For each root, the element that it computes.
};

/// Covers all elements. What does not repeat goes into one last stencil with a single instance.
/// There, the share of each row becomes one new element, so that one sweep gives its gradient.
std::vector<Stencil> find_stencils(const Formulas& formulas, Terms& terms);

}  // namespace nadir::expressions
