// The first ten lines of an .nl file, which are text in a binary file too.
#pragma once

#include <vector>

#include "nl/scanner.hpp"

namespace nadir::nl {

struct Header {
  // The .sol file repeats these two.
  std::vector<int> ampl_options{};
  double bound_tolerance = 0;
  /// Whether the program that wrote the file reads suffixes from the .sol file.
  bool takes_suffixes = false;

  int variables = 0;
  int constraints = 0;
  int objectives = 0;
  int integers = 0;
  int defined_variables = 0;
  int imported_functions = 0;
  int jacobian_entries = 0;
  int gradient_entries = 0;
  // The nonlinear items of each kind come before the linear ones.
  int nonlinear_variables = 0;
  int nonlinear_constraints = 0;
  int nonlinear_objectives = 0;
};

/// A suffix's kind is one of these, plus kRealSuffix if its values need not be whole.
enum SuffixKind { kOfVariables, kOfConstraints, kOfObjectives, kOfProblem, kRealSuffix };

/// Leaves `scanner` at the first segment, and in the file's format.
[[nodiscard]] Header read_header(Scanner& scanner);

}  // namespace nadir::nl
