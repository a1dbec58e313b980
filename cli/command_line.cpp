#include "cli/command_line.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <stdexcept>
#include <utility>
#include <vector>

#include "cli/ipopt_dialect.hpp"
#include "ipopt/option_file.hpp"

namespace nadir::cli {
namespace {

using Assignments = std::vector<ipopt::Assignment>;

Assignments from_environment(bool as_ipopt) {
  std::array variables{"nadir_options", "ipopt_options"};
  if (as_ipopt) std::ranges::reverse(variables);
  for (const char* variable : variables) {
    if (const char* text = std::getenv(variable)) {
      return ipopt::split_assignments(text, fmt::format("${}: ", variable));
    }
  }
  return {};
}

void apply_all(const Assignments& assignments, Command& command) {
  for (const auto& [name, value, origin] : assignments) {
    try {
      if (command.as_ipopt) ipopt_dialect::check_option(name, value);
      set(command.settings, name, value);
    } catch (const std::invalid_argument& error) {
      if (command.as_ipopt) fmt::print("{}\n", ipopt_dialect::refusal(name));
      throw std::invalid_argument(origin + error.what());
    }
  }
}

void read_settings(Assignments given, Command& command) {
  const Assignments environment = from_environment(command.as_ipopt);
  given.insert(given.begin(), environment.begin(), environment.end());
  const Assignments from_file = ipopt::read_option_file(
      given, command.as_ipopt ? ipopt::MissingFile::warn : ipopt::MissingFile::refuse,
      command.settings.solver.notices);
  // Ipopt treats integer variables as continuous, and its clients rely on that for relaxations.
  command.settings.relax_integers = command.as_ipopt;
  apply_all(command.as_ipopt ? given : from_file, command);
  apply_all(command.as_ipopt ? from_file : given, command);
}

}  // namespace

Command read_command(std::span<const std::string_view> arguments, bool as_ipopt) {
  Command command{.as_ipopt = as_ipopt};
  Assignments given;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string_view word = arguments[i];
    if (word == "--help" || word == "-h" || word == "-?") return {Action::help};
    if (word == "-=" || word == "--print-options") return {Action::list_options};
    if (word == "-v" || word == "--version")
      return {.action = Action::version, .as_ipopt = as_ipopt};
    const bool dashes = word.starts_with("--");
    const std::string_view text = word.substr(dashes ? 2 : 0);
    const std::size_t equals = text.find('=');
    const bool names_model =
        equals == std::string_view::npos || text.ends_with(".nl") || text.find('/') < equals;
    if (word == "-AMPL") {
      command.called_by_modeller = true;
    } else if (word == "--conflict") {
      given.push_back({"conflict", "yes"});
    } else if (word == "-s") {
      given.push_back({"wantsol", "1"});
    } else if (word.starts_with("-o") && word != "-o") {
      command.sol_file = word.substr(2);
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
  read_settings(std::move(given), command);
  return command;
}

std::string usage() {
  return R"(Usage: nadir MODEL[.nl] [-AMPL] [name=value ...] [--json FILE] [--plot FILE.svg]

Finds a local minimum of a smooth model that Pyomo, JuMP or AMPL wrote.

  -AMPL, -s        write the answer to MODEL.sol
  -oFILE           write the answer to FILE
  --conflict       if the model is infeasible, name what cannot hold together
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
