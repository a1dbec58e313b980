#include "ipopt/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "core/options/option_text.hpp"
#include "ipopt/names.hpp"

namespace nadir::ipopt {
namespace {

using option_text::kNoOrYes, option_text::one_of, option_text::positive, option_text::whole;

/// An option that has no exact counterpart in Options.
struct Translation {
  std::string_view name;
  std::string_view initial;
  option_text::Range range;
  std::string_view help;
  void (*set)(Settings&, double);
};

struct Synonym {
  std::string_view name;
  std::string_view ours;
};

constexpr option_text::Range kPrintLevels = whole(0, 12);
constexpr option_text::Range kAnyNumber{.low = -infinity, .high = infinity};
constexpr option_text::Range kExactOrDifferences = one_of("exact, finite-difference-values");
constexpr std::string_view kRestorationPrefix = "resto.";
/// With this bound_push the start is midway between two bounds, so no larger one can do more.
constexpr double kLargestPush = 0.5;

int log_level_of(double print_level) {
  constexpr int kLevelWithTable = 5;
  return print_level >= kLevelWithTable ? 2 : static_cast<int>(print_level > 0);
}

void set_print_level(Settings& settings, double value) {
  settings.options.log_level = log_level_of(value);
}

void set_objective_factor(Settings& settings, double value) {
  if (value == 0 || std::isinf(value)) {
    throw std::invalid_argument("option obj_scaling_factor must be finite, and must not be 0");
  }
  settings.objective_factor = value;
}

constexpr auto kTranslations = std::to_array<Translation>({
    {"print_level", "", kPrintLevels, "Ipopt's log_level: 0 is 0, 1 to 4 are 1, the rest are 2.",
     set_print_level},
    {"outlev", "", kPrintLevels, "Another name for print_level.", set_print_level},
    {"file_print_level", "", kPrintLevels, "The print_level of the output_file, if it differs.",
     [](Settings& settings, double value) { settings.file_log_level = log_level_of(value); }},
    {"file_append", "no", kNoOrYes, "Add to the output_file, and keep what it holds.",
     [](Settings& settings, double value) { settings.append_to_file = value != 0; }},
    {"suppress_all_output", "no", kNoOrYes, "Write no log, whatever the levels.",
     [](Settings& settings, double value) { settings.silent = value != 0; }},
    {"max_cpu_time", "", positive(infinity), "A second time_limit, in wall-clock seconds too.",
     [](Settings& settings, double value) { settings.second_time_limit = value; }},
    {"hessian_approximation", "", one_of("exact, limited-memory"),
     "Ipopt's hessian: limited-memory is lbfgs.",
     [](Settings& settings, double value) {
       settings.options.hessian = value == 0 ? Hessian::exact : Hessian::lbfgs;
     }},
    {"gradient_approximation", "exact", kExactOrDifferences,
     "With differences, the C interface calls no function for a derivative.",
     [](Settings& settings, double value) { settings.approximates_gradient = value != 0; }},
    {"jacobian_approximation", "exact", kExactOrDifferences,
     "Has the same effect as gradient_approximation.",
     [](Settings& settings, double value) { settings.approximates_jacobian = value != 0; }},
    {"nlp_scaling_method", "", one_of("gradient-based, none, user-scaling, equilibration-based"),
     "Ipopt's scaling: equilibration-based is gradient.",
     [](Settings& settings, double value) {
       constexpr std::array kRules{Scaling::gradient, Scaling::none, Scaling::user,
                                   Scaling::gradient};
       settings.options.scaling = kRules[static_cast<std::size_t>(value)];
     }},
    {"obj_scaling_factor", "1", kAnyNumber,
     "If negative, swaps minimising and maximising. Its size counts only with scaling=user.",
     set_objective_factor},
    {"nlp_lower_bound_inf", "-1e+19", kAnyNumber, "A lower bound at or below this is missing.",
     [](Settings& settings, double value) { settings.no_lower_bound = value; }},
    {"nlp_upper_bound_inf", "1e+19", kAnyNumber, "An upper bound at or above this is missing.",
     [](Settings& settings, double value) { settings.no_upper_bound = value; }},
});

constexpr auto kSynonyms = std::to_array<Synonym>({
    {"tol", "tolerance"},
    {"max_iter", "max_iterations"},
    {"maxit", "max_iterations"},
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

std::vector<std::string_view> ipopt_names() {
  std::vector<std::string_view> names;
  for (std::string_view rest = kNames; !rest.empty();) {
    names.push_back(rest.substr(0, rest.find(' ')));
    rest.remove_prefix(names.back().size() + 1);
  }
  return names;
}

/// Most of Ipopt's options steer its path alone. These two move its answer as well.
std::string_view consequence_of_ignoring(std::string_view name) {
  if (name == "mu_target") return " The answer is that of the model, with no barrier term left.";
  if (name == "bound_relax_factor") return " The answer keeps the bounds as they are written.";
  return "";
}

void notice_or_refuse(Settings& settings, std::string_view name,
                      std::span<const std::string_view> own_names) {
  std::vector<std::string_view> known = ipopt_names();
  const std::size_t prefix = name.starts_with(kRestorationPrefix) ? kRestorationPrefix.size() : 0;
  if (std::ranges::find(known, name.substr(prefix)) == known.end()) {
    // Among equally near names, nadir's own come first.
    const std::vector<OptionDescription> ours = describe_options();
    known.insert(known.begin(), own_names.begin(), own_names.end());
    for (const OptionDescription& option : ours) known.insert(known.begin(), option.name);
    option_text::refuse_unknown(name, known);
  }
  const std::string notice = fmt::format("Ipopt's option {} has no effect in nadir.{}", name,
                                         consequence_of_ignoring(name));
  if (std::ranges::count(settings.notices, notice) == 0) settings.notices.push_back(notice);
}

}  // namespace

Options Settings::solver_options() const {
  Options result = options;
  result.time_limit = std::min(options.time_limit, second_time_limit);
  return result;
}

bool Settings::reverses_sense(double user_factor) const {
  return (objective_factor < 0) != (options.scaling == Scaling::user && user_factor < 0);
}

// As in Ipopt, two equal bounds make an equation whatever their size.
void Settings::adjust_bounds(double& lower, double& upper) const {
  if (lower == upper) return;
  if (lower <= no_lower_bound) lower = -infinity;
  if (upper >= no_upper_bound) upper = infinity;
  for (const double outward : {-lower, upper}) {
    if (outward < kMissingBound || outward == infinity) continue;
    throw std::runtime_error(
        fmt::format("nlp_lower_bound_inf or nlp_upper_bound_inf makes a bound of size {} count, "
                    "but nadir holds bounds below {} only; write the model in larger units",
                    outward, kMissingBound));
  }
}

void set(Settings& settings, std::string_view name, std::string_view value,
         std::span<const std::string_view> own_names) {
  const std::string key = option_text::normalised(name);
  if (const auto* translation = find_named(kTranslations, key)) {
    translation->set(settings, translation->range.parse(key, value));
  } else if (key == "output_file") {
    settings.output_file = option_text::unquoted(value);
  } else if (key == "bound_push") {
    settings.options.bound_push = std::min(positive().parse(key, value), kLargestPush);
  } else if (const auto* synonym = find_named(kSynonyms, key)) {
    try {
      set_option(settings.options, synonym->ours, value);
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(fmt::format("{} (given as {})", error.what(), key));
    }
  } else if (find_named(describe_options(), key) != nullptr) {
    set_option(settings.options, key, value);
  } else {
    notice_or_refuse(settings, key, own_names);
    if (key == "bound_relax_factor") settings.has_strict_bounds = kAnyNumber.parse(key, value) == 0;
  }
}

std::vector<OptionDescription> describe_settings() {
  std::vector<OptionDescription> all{{"output_file", "", "a path", "File that gets the log too."}};
  for (const auto& [name, initial, range, help, set] : kTranslations) {
    const std::string values = range.low == -infinity ? "a number" : range.describe();
    all.push_back({std::string(name), std::string(initial), values, std::string(help)});
  }
  const std::vector<OptionDescription> library = describe_options();
  for (const Synonym& synonym : kSynonyms) {
    all.push_back({std::string(synonym.name), "", find_named(library, synonym.ours)->range,
                   fmt::format("Ipopt's name for {}.", synonym.ours)});
  }
  return all;
}

}  // namespace nadir::ipopt
