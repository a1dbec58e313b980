#include "cli/run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <nadir/solver.hpp>
#include <stdexcept>
#include <system_error>

#include "cli/files.hpp"
#include "cli/json.hpp"
#include "cli/nl_problem.hpp"
#include "cli/plot.hpp"
#include "cli/process.hpp"
#include "cli/sol.hpp"

namespace nadir::cli {
namespace {

/// Standard output, and the copy that output_file asks for. Each line shows at once.
class Log {
 public:
  explicit Log(const std::string& path) {
    if (path.empty()) return;
    copy_.reset(std::fopen(path.c_str(), "w"));
    if (!copy_) throw std::system_error(errno, std::generic_category(), "cannot write " + path);
  }

  void line(std::string_view text) const {
    for (std::FILE* stream : {stdout, copy_.get()}) {
      if (stream == nullptr) continue;
      std::fprintf(stream, "%.*s\n", static_cast<int>(text.size()),
                   text.empty() ? "" : text.data());
      std::fflush(stream);
    }
  }

 private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };
  std::unique_ptr<std::FILE, Close> copy_;
};

/// Finds a bad path before the solve, and not after it.
void check_outputs(const Settings& settings, const NlFile& file, const std::string& sol_path) {
  for (const auto& path :
       {sol_path, settings.json_file, settings.plot_file, settings.output_file}) {
    if (path.empty()) continue;
    check_writable(path);
    if (std::error_code absent; std::filesystem::equivalent(path, file.path(), absent)) {
      throw std::runtime_error(fmt::format("cannot write {}: it is the model", path));
    }
  }
}

std::vector<std::string> notices(const Settings& settings, const NlFile& file) {
  std::vector<std::string> lines = settings.notices;
  const NlFacts& facts = file.facts();
  if (facts.integers > 0) {
    if (!settings.relax_integers) {
      throw std::runtime_error(
          fmt::format("{} has integer variables ({}), and nadir solves continuous models; "
                      "relax_integers=yes treats them as continuous",
                      file.path(), facts.integers));
    }
    lines.push_back(fmt::format("Integer variables treated as continuous: {}.", facts.integers));
  }
  if (facts.objectives > 1) {
    lines.push_back(fmt::format("Using the first of {} objectives.", facts.objectives));
  }
  return lines;
}

void print_answer(const Log& log, unsigned wanted, const Problem& problem, const Result& result) {
  if ((wanted & kNoMessage) == 0) log.line(headline(result));
  if ((wanted & kVariables) != 0) {
    log.line(fmt::format("\n{:24} value", "variable"));
    for (int j = 0; j < std::ssize(result.x); ++j) {
      log.line(fmt::format("{:24} {}", problem.variable_name(j), result.x[j]));
    }
  }
  if ((wanted & kMultipliers) != 0) {
    log.line(fmt::format("\n{:24} multiplier", "constraint"));
    for (int i = 0; i < std::ssize(result.multipliers); ++i) {
      log.line(fmt::format("{:24} {}", problem.constraint_name(i), result.multipliers[i]));
    }
  }
}

bool needs_hessian_pattern(Hessian source) {
  return source == Hessian::automatic || source == Hessian::exact || source == Hessian::differences;
}

}  // namespace

void run(const Command& command) {
  const Settings& settings = command.settings;
  use_threads(settings.threads);
  enlarge_stack();
  NlFile file(command.model);
  const bool wants_sol = command.called_by_modeller || (settings.wanted & kSolFile) != 0;
  const std::string sol_path = wants_sol ? file.sibling(".sol") : "";
  check_outputs(settings, file, sol_path);
  const std::vector<std::string> opening = notices(settings, file);
  NlProblem problem(file, needs_hessian_pattern(settings.options.hessian));

  const Log log(settings.output_file);
  if (settings.options.log_level > 0) {
    for (const std::string& notice : opening) log.line(notice);
  }
  Options options = settings.options;
  options.time_limit = std::min(options.time_limit, settings.second_time_limit);
  std::vector<Iterate> history;
  options.log = [&log](std::string_view line) { log.line(line); };
  options.callback = [&history](const Iterate& iterate) {
    history.push_back(iterate);
    return !interrupted();
  };
  catch_interrupts();
  const auto start = std::chrono::steady_clock::now();
  Result result = solve(problem, options);
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();

  if (wants_sol) write_file(sol_path, sol_text(result, file.facts(), problem.maximizes()));
  if (!command.called_by_modeller) print_answer(log, settings.wanted, problem, result);
  if (!settings.json_file.empty()) {
    write_file(settings.json_file, json_text(file.path(), problem, result));
  }
  if (!settings.plot_file.empty()) {
    const std::string name = std::filesystem::path(file.path()).filename();
    write_file(settings.plot_file, plot_svg(name + " - " + headline(result), history));
  }
}

}  // namespace nadir::cli
