// The answer as AMPL, Pyomo and JuMP read it. Gay, "Hooking Your Solver to AMPL" has the format.
#pragma once

#include <nadir/result.hpp>
#include <string>

#include "nl/header.hpp"

namespace nadir::nl {

/// AMPL's solve_result_num.
[[nodiscard]] int result_code(Status status);

/// As in "nadir 0.2.0: optimal; 12 iterations; 0.000231 seconds".
[[nodiscard]] std::string headline(const Result& result);

/// The content of the .sol file. It is text for a binary model too: every client reads that.
[[nodiscard]] std::string sol_text(const Result& result, const Header& header, bool maximize);

}  // namespace nadir::nl
