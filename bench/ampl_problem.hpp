// An .nl file as the AMPL Solver Library evaluates it. That is how Ipopt's users solve one, and it
// lets the benchmark check nadir's answers without nadir's reader.
#pragma once

#include <memory>
#include <nadir/problem.hpp>
#include <string>

namespace nadir::bench {

/// `derivatives` is first or second. The library is not reentrant, and it ends the process on a
/// damaged file.
[[nodiscard]] std::unique_ptr<Problem> read_with_ampl_library(const std::string& path,
                                                              Derivatives derivatives);

}  // namespace nadir::bench
