#include "cli/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "cli/ipopt_names.hpp"
#include "core/options/option_text.hpp"

namespace nadir::cli {
namespace {

using option_text::kNoOrYes, option_text::one_of, option_text::positive, option_text::whole;

struct NumberSetting {
  std::string_view name;
  std::string_view initial;
  option_text::Range range;
  std::string_view help;
  void (*set)(Settings&, double);
};

struct FileSetting {
  std::string_view name;
  std::string_view help;
  std::string Settings::*path;  ///< Null for the file that the command line has read already.
};

struct Synonym {
  std::string_view name;
  std::string_view ours;
};

constexpr auto kNumberSettings = std::to_array<NumberSetting>({
    {"threads", "1", whole(1, 64), "Threads of OpenBLAS, for dense and supernodal factors.",
     [](Settings& settings, double value) { settings.threads = static_cast<int>(value); }},
    {"relax_integers", "no", kNoOrYes, "Treat integer and binary variables as continuous.",
     [](Settings& settings, double value) { settings.relax_integers = value != 0; }},
    {"wantsol", "0", whole(0, 15),
     "Without -AMPL, a sum of: 1 write the .sol file, 2 print the variables, 4 print the "
     "multipliers, 8 do not print the message.",
     [](Settings& settings, double value) { settings.wanted = static_cast<unsigned>(value); }},
    {"print_level", "", whole(0, 12), "Ipopt's log_level: 0 is 0, 1 to 4 are 1, the rest are 2.",
     [](Settings& settings, double value) {
       constexpr int kLevelWithTable = 5;
       settings.options.log_level = value >= kLevelWithTable ? 2 : static_cast<int>(value > 0);
     }},
    {"max_cpu_time", "", positive(infinity), "A second time_limit, in wall-clock seconds too.",
     [](Settings& settings, double value) { settings.second_time_limit = value; }},
    {"hessian_approximation", "", one_of("exact, limited-memory"),
     "Ipopt's hessian: limited-memory is lbfgs.",
     [](Settings& settings, double value) {
       settings.options.hessian = value == 0 ? Hessian::exact : Hessian::lbfgs;
     }},
    {"nlp_scaling_method", "", one_of("gradient-based, none, user-scaling, equilibration-based"),
     "Ipopt's scaling: equilibration-based is gradient.",
     [](Settings& settings, double value) {
       constexpr std::array kRules{Scaling::gradient, Scaling::none, Scaling::user,
                                   Scaling::gradient};
       settings.options.scaling = kRules[static_cast<std::size_t>(value)];
     }},
});

constexpr auto kFileSettings = std::to_array<FileSetting>({
    {"option_file_name", "File of options to read in place of nadir.opt or ipopt.opt.", nullptr},
    {"output_file", "File that gets a copy of the log.", &Settings::output_file},
    {"json", "File that gets the result as JSON.", &Settings::json_file},
    {"plot", "File that gets a picture of the iterations, as SVG.", &Settings::plot_file},
});

constexpr auto kSynonyms = std::to_array<Synonym>({
    {"tol", "tolerance"},
    {"max_iter", "max_iterations"},
    {"max_wall_time", "time_limit"},
    {"acceptable_tol", "loose_tolerance"},
    {"constr_viol_tol", "max_violation"},
    {"dual_inf_tol", "max_dual_residual"},
    {"compl_inf_tol", "max_complementarity"},
    {"mu_init", "mu_start"},
    {"mu_strategy", "mu_rule"},
    {"warm_start_init_point", "warm_start"},
});

template <class Table>
auto find_named(const Table& table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &Table::value_type::name);
  return found == table.end() ? nullptr : &*found;
}

void notice_or_refuse(Settings& settings, const std::string& name) {
  std::vector<OptionDescription> ours = describe_options();
  std::ranges::move(describe_settings(), std::back_inserter(ours));
  std::vector<std::string_view> known(ours.size());
  std::ranges::transform(ours, known.begin(), &OptionDescription::name);
  for (std::string_view rest = kIpoptNames; !rest.empty();) {
    known.push_back(rest.substr(0, rest.find(' ')));
    rest.remove_prefix(known.back().size() + 1);
  }
  if (std::ranges::find(known, name) == known.end()) option_text::refuse_unknown(name, known);
  const std::string notice = fmt::format("Ipopt's option {} has no effect in nadir.", name);
  if (std::ranges::count(settings.notices, notice) == 0) settings.notices.push_back(notice);
}

}  // namespace

void set(Settings& settings, std::string_view name, std::string_view value) {
  const std::string key = option_text::normalised(name);
  if (const auto* number = find_named(kNumberSettings, key)) {
    number->set(settings, number->range.parse(key, value));
  } else if (const auto* file = find_named(kFileSettings, key)) {
    if (file->path != nullptr) settings.*(file->path) = option_text::unquoted(value);
  } else if (const auto* synonym = find_named(kSynonyms, key)) {
    try {
      set_option(settings.options, synonym->ours, value);
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(fmt::format("{} (given as {})", error.what(), key));
    }
  } else if (find_named(describe_options(), key) != nullptr) {
    set_option(settings.options, key, value);
  } else {
    notice_or_refuse(settings, key);
  }
}

std::vector<OptionDescription> describe_settings() {
  std::vector<OptionDescription> all;
  all.reserve(kFileSettings.size() + kNumberSettings.size() + kSynonyms.size());
  for (const FileSetting& file : kFileSettings) {
    all.push_back({std::string(file.name), "", "a path", std::string(file.help)});
  }
  for (const NumberSetting& number : kNumberSettings) {
    all.push_back({std::string(number.name), std::string(number.initial), number.range.describe(),
                   std::string(number.help)});
  }
  const std::vector<OptionDescription> library = describe_options();
  for (const Synonym& synonym : kSynonyms) {
    all.push_back({std::string(synonym.name), "", find_named(library, synonym.ours)->range,
                   fmt::format("Ipopt's name for {}.", synonym.ours)});
  }
  return all;
}

}  // namespace nadir::cli
