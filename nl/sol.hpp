// The answer as AMPL, Pyomo and JuMP read it. Gay, "Hooking Your Solver to AMPL" has the format.
#pragma once

#include <nadir/conflict.hpp>
#include <nadir/result.hpp>
#include <optional>
#include <string>

#include "nl/read.hpp"

namespace nadir::nl {

/// AMPL's solve_result_num.
[[nodiscard]] int result_code(Status status);

/// As in "nadir 0.3.0: optimal; 12 iterations; 0.000231 seconds".
[[nodiscard]] std::string headline(const Result& result);

/// The parts of a .sol file that each solver words in its own way.
struct Wording {
  std::string message{};  ///< Whole lines, of which none is empty.
  std::optional<int> code{};
  bool upper_bounds_first = false;  ///< The order of the two suffixes of multipliers.
};

[[nodiscard]] Wording own_wording(const Result& result);

/// The content of the .sol file. It is text for a binary model too: every client reads that.
[[nodiscard]] std::string sol_text(const File& file, const Result& result, const Wording& wording);

/// What to add to that for a conflict: the suffix iis of its variables and its constraints.
[[nodiscard]] std::string conflict_suffixes(const Conflict& conflict);

}  // namespace nadir::nl
