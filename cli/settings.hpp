// What a run of the executable is asked to do: the solver's options, and its own.
#pragma once

#include <nadir/options.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "ipopt/settings.hpp"

namespace nadir::cli {

/// The bits of `wantsol`, as in every AMPL solver.
enum Wanted : unsigned { kSolFile = 1, kVariables = 2, kMultipliers = 4, kNoMessage = 8 };

struct Settings {
  ipopt::Settings solver{};
  bool relax_integers = false;
  bool finds_conflict = false;
  unsigned wanted = 0;
  std::string json_file{};
  std::string plot_file{};
};

/// Takes the library's names, the executable's and Ipopt's. Throws std::invalid_argument.
void set(Settings& settings, std::string_view name, std::string_view value);

/// The options that the executable alone has.
[[nodiscard]] std::vector<OptionDescription> describe_settings();

}  // namespace nadir::cli
