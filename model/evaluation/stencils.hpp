// Finds the clusters of elements that differ only in their variables and constants.
#pragma once

#include <vector>

#include "model/evaluation/terms.hpp"
#include "model/tape/tape.hpp"

namespace nadir::expressions {

/// Formulas with blanks, which are the variables and parameters of their own tape. Each instance
/// fills the blanks with variables and constants of the model.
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
