#include "cli/command_line.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <stdexcept>
#include <vector>

#include "core/options/option_text.hpp"
#include "ipopt/option_file.hpp"

namespace nadir::cli {
namespace {

using Assignments = std::vector<ipopt::Assignment>;

Assignments from_environment() {
  for (const char* variable : {"nadir_options", "ipopt_options"}) {
    if (const char* text = std::getenv(variable)) {
      return ipopt::split_assignments(text, fmt::format("${}: ", variable));
    }
  }
  return {};
}

std::string option_file(const Assignments& given) {
  std::optional<std::string> named;
  for (const ipopt::Assignment& pair : given) {
    if (option_text::normalised(pair.name) == "option_file_name") named = pair.value;
  }
  return ipopt::option_file_path(named);
}

void apply_all(const Assignments& assignments, Settings& settings) {
  for (const auto& [name, value, origin] : assignments) {
    try {
      set(settings, name, value);
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(origin + error.what());
    }
  }
}

}  // namespace

Command read_command(std::span<const std::string_view> arguments) {
  Command command;
  Assignments given;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string_view word = arguments[i];
    if (word == "--help" || word == "-h" || word == "-?") return {Action::help};
    if (word == "-=" || word == "--print-options") return {Action::list_options};
    if (word == "-v" || word == "--version") return {Action::version};
    const bool dashes = word.starts_with("--");
    const std::string_view text = word.substr(dashes ? 2 : 0);
    const std::size_t equals = text.find('=');
    const bool names_model =
        equals == std::string_view::npos || text.ends_with(".nl") || text.find('/') < equals;
    if (word == "-AMPL") {
      command.called_by_modeller = true;
    } else if (word == "-s") {
      given.push_back({"wantsol", "1"});
    } else if (word.starts_with('-') && !dashes) {
      throw std::invalid_argument(fmt::format("unknown flag {}; see nadir --help", word));
    } else if (!dashes && names_model && command.model.empty()) {
      command.model = word;
    } else if (equals != std::string_view::npos) {
      given.push_back({std::string(text.substr(0, equals)), std::string(text.substr(equals + 1))});
    } else if (i + 1 < arguments.size() && arguments[i + 1] != "-AMPL") {
      given.push_back({std::string(text), std::string(arguments[++i])});
    } else {
      throw std::invalid_argument(fmt::format(
          "\"{}\" has no value; nadir takes one model, then options as name=value", word));
    }
  }
  if (command.model.empty()) throw std::invalid_argument("no model given; see nadir --help");

  const Assignments environment = from_environment();
  given.insert(given.begin(), environment.begin(), environment.end());
  if (const std::string path = option_file(given); !path.empty()) {
    command.settings.solver.notices.push_back(fmt::format("Using the option file {}.", path));
    apply_all(ipopt::read_option_file(path), command.settings);
  }
  apply_all(given, command.settings);
  return command;
}

std::string usage() {
  return R"(Usage: nadir MODEL[.nl] [-AMPL] [name=value ...] [--json FILE] [--plot FILE.svg]

Finds a local minimum of a smooth model that Pyomo, JuMP or AMPL wrote.

  -AMPL, -s        write the answer to MODEL.sol
  --json FILE      write the result as JSON
  --plot FILE.svg  draw the objective, violation, mu and lowest curvature by iteration
  -=               list the options
  -v, --version    print the version
  -h, --help       print this text

Options come from nadir.opt or else ipopt.opt in the working folder, then from
$nadir_options or else $ipopt_options, then from the arguments. The last one counts.
Ctrl-C ends the solve and reports the best point so far.

)";
}

std::string option_list() {
  std::string text;
  for (const auto& group : {describe_options(Settings().solver.options), describe_settings(),
                            ipopt::describe_settings()}) {
    for (const auto& [name, value, range, help] : group) {
      text += fmt::format("{:22} {}\n{:22} ({}{}{})\n", name, help, "", range,
                          value.empty() ? "" : "; default ", value);
    }
  }
  return text;
}

}  // namespace nadir::cli
