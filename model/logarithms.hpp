// A model of products of powers, stated anew in the logarithms of its variables.
#pragma once

#include <memory>

#include "core/form/patterns.hpp"
#include "model/tape/interpreter.hpp"

namespace nadir::expressions {

/// As Patterns::in_logarithms. `constants` gives the present values of the parameters.
std::unique_ptr<Logarithms> restate_in_logarithms(const Formulas& formulas, bool maximize,
                                                  const Limits& limits, Problem::Input start,
                                                  Interpreter& constants);

}  // namespace nadir::expressions
