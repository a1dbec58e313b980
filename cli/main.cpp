// The nadir executable. docs/ampl.md describes it.
#include <fmt/format.h>

#include <cstdio>
#include <exception>
#include <nadir/solver.hpp>
#include <new>
#include <vector>

#include "cli/command_line.hpp"
#include "cli/ipopt_dialect.hpp"
#include "cli/run.hpp"
#include "text/files.hpp"

namespace {

constexpr int kBadModelOrFile = 1;
constexpr int kBadCommand = 2;

void perform(const nadir::cli::Command& command) {
  using nadir::cli::Action;
  switch (command.action) {
    case Action::help:
      return fmt::print("{}Options:\n{}", nadir::cli::usage(), nadir::cli::option_list());
    case Action::list_options:
      return fmt::print("{}", nadir::cli::option_list());
    case Action::version:
      if (command.as_ipopt) return fmt::print("{}\n", nadir::cli::ipopt_dialect::version_line());
      return fmt::print("nadir {}\n", nadir::version());
    case Action::solve:
      return nadir::cli::run(command);
  }
}

}  // namespace

int main(int argc, char** argv) {
  int failure = kBadCommand;
  try {
    const std::vector<std::string_view> arguments(argv + 1, argv + argc);
    const nadir::cli::Command command =
        nadir::cli::read_command(arguments, nadir::cli::ipopt_dialect::is_asked_for(argv[0]));
    failure = kBadModelOrFile;
    perform(command);
    return 0;
  } catch (const std::bad_alloc&) {
    std::fputs("nadir: out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "nadir: %s\n", nadir::text::printable(error.what()).c_str());
  }
  return failure;
}
