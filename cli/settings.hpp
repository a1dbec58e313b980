// What a run of the executable is asked to do: the library's options, its own, and Ipopt's names.
#pragma once

#include <nadir/options.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace nadir::cli {

/// The bits of `wantsol`, as in every AMPL solver.
enum Wanted : unsigned { kSolFile = 1, kVariables = 2, kMultipliers = 4, kNoMessage = 8 };

struct Settings {
  Options options{.log_level = 2};
  double second_time_limit = infinity;  ///< Ipopt has two, and stops at the earlier.
  int threads = 1;
  bool relax_integers = false;
  unsigned wanted = 0;
  std::string output_file{};
  std::string json_file{};
  std::string plot_file{};
  /// Lines for the top of the log.
  std::vector<std::string> notices{};
};

/// Takes the library's names, the executable's and Ipopt's. Throws std::invalid_argument.
void set(Settings& settings, std::string_view name, std::string_view value);

/// The options that `set` takes beyond the library's. Ipopt's names have no default of their own.
[[nodiscard]] std::vector<OptionDescription> describe_settings();

}  // namespace nadir::cli
