// The three sources of settings. The environment overrides a file, and the arguments both.
// Under Ipopt's name the file overrides the other two, as it does in Ipopt.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "cli/settings.hpp"

namespace nadir::cli {

enum class Action : std::uint8_t { solve, help, list_options, version };

struct Command {
  Action action = Action::solve;
  std::string model{};
  bool called_by_modeller = false;  ///< -AMPL
  bool as_ipopt = false;            ///< Whether the executable was called under Ipopt's name.
  std::string sol_file{};           ///< -oFILE
  Settings settings{};
};

/// Throws std::invalid_argument for a wrong argument or option.
[[nodiscard]] Command read_command(std::span<const std::string_view> arguments, bool as_ipopt);

[[nodiscard]] std::string usage();
[[nodiscard]] std::string option_list();

}  // namespace nadir::cli
