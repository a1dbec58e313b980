#include "cli/settings.hpp"

#include <algorithm>
#include <array>

#include "core/options/option_text.hpp"

namespace nadir::cli {
namespace {

using option_text::kNoOrYes, option_text::unquoted;

constexpr option_text::Range kSumsOfWanted = option_text::whole(0, 15);

struct OwnSetting {
  std::string_view name;
  std::string_view initial;
  const option_text::Range* range;  ///< Null for a path.
  std::string_view help;
  void (*set)(Settings&, std::string_view value);
};

constexpr auto kOwnSettings = std::to_array<OwnSetting>({
    // The command line has read this file already.
    {"option_file_name", "", nullptr, "File of options to read in place of nadir.opt or ipopt.opt.",
     [](Settings&, std::string_view) {}},
    {"json", "", nullptr, "File that gets the result as JSON.",
     [](Settings& settings, std::string_view path) { settings.json_file = unquoted(path); }},
    {"plot", "", nullptr, "File that gets a picture of the iterations, as SVG.",
     [](Settings& settings, std::string_view path) { settings.plot_file = unquoted(path); }},
    {"relax_integers", "no", &kNoOrYes, "Treat integer and binary variables as continuous.",
     [](Settings& settings, std::string_view value) {
       settings.relax_integers = kNoOrYes.parse("relax_integers", value) != 0;
     }},
    {"conflict", "no", &kNoOrYes,
     "After \"infeasible\", find constraints and bounds that cannot hold together.",
     [](Settings& settings, std::string_view value) {
       settings.finds_conflict = kNoOrYes.parse("conflict", value) != 0;
     }},
    {"wantsol", "0", &kSumsOfWanted,
     "Without -AMPL, a sum of: 1 write the .sol file, 2 print the variables, 4 print the "
     "multipliers, 8 do not print the message.",
     [](Settings& settings, std::string_view value) {
       settings.wanted = static_cast<unsigned>(kSumsOfWanted.parse("wantsol", value));
     }},
});

}  // namespace

void set(Settings& settings, std::string_view name, std::string_view value) {
  const auto* own =
      std::ranges::find(kOwnSettings, option_text::normalised(name), &OwnSetting::name);
  if (own != kOwnSettings.end()) return own->set(settings, value);
  std::array<std::string_view, kOwnSettings.size()> own_names;
  std::ranges::transform(kOwnSettings, own_names.begin(), &OwnSetting::name);
  ipopt::set(settings.solver, name, value, own_names);
}

std::vector<OptionDescription> describe_settings() {
  std::vector<OptionDescription> all;
  all.reserve(kOwnSettings.size());
  for (const OwnSetting& setting : kOwnSettings) {
    all.push_back({std::string(setting.name), std::string(setting.initial),
                   setting.range != nullptr ? setting.range->describe() : "a path",
                   std::string(setting.help)});
  }
  return all;
}

}  // namespace nadir::cli
