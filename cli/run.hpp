// One solve, from the model's file to the answer's.
#pragma once

#include "cli/command_line.hpp"

namespace nadir::cli {

/// Throws where the model cannot be read or solved, or an answer cannot be written.
void run(const Command& command);

}  // namespace nadir::cli
