// Finds the kinks that can be made smooth, and names those that a point lies on.
#pragma once

#include <span>
#include <vector>

#include "model/tape/interpreter.hpp"
#include "model/tape/tape.hpp"

namespace nadir::expressions {

/// Whether the tape holds any abs, min, max or norm.
bool may_have_kinks(const Formulas& formulas, Interpreter& constants);

/// The places, in order, of each abs, max and Euclidean norm that the problem only ever gains from
/// lowering, and of each min that it only gains from raising. A variable that merely bounds such a
/// node can take its place, since the minimisation closes the gap. `lower` and `upper` bound the
/// constraints.
std::vector<int> find_convex_kinks(const Formulas& formulas, bool maximize, const Items& variables,
                                   std::span<const double> lower, std::span<const double> upper,
                                   Interpreter& constants);

struct Kink {
  int place;
  int function;  ///< The first that uses it.
};

/// The nodes of the functions that can have a kink or a jump, for some value of the parameters.
std::vector<Kink> list_kinks(const Formulas& formulas);

/// "abs", "a norm", "if_else" and so on.
const char* name_of_kink(Operation operation);
/// Whether this node has a kink or a jump at the interpreter's point, or very near it.
bool is_on_kink(const Tape& tape, int place, Interpreter& value);

}  // namespace nadir::expressions
