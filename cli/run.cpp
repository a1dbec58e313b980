#include "cli/run.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <filesystem>
#include <limits>
#include <nadir/solver.hpp>
#include <optional>
#include <stdexcept>
#include <system_error>
#include <utility>
#include <vector>

#include "cli/ipopt_dialect.hpp"
#include "cli/json.hpp"
#include "cli/plot.hpp"
#include "cli/process.hpp"
#include "cli/progress.hpp"
#include "core/report/log.hpp"
#include "ipopt/log.hpp"
#include "ipopt/table.hpp"
#include "model/recorder.hpp"
#include "nl/read.hpp"
#include "nl/sol.hpp"
#include "text/files.hpp"

namespace nadir::cli {
namespace {

/// Reads the model, and applies the options that change the problem itself.
nl::File read_model(const std::string& name, const Settings& settings) {
  const ipopt::Settings& solver = settings.solver;
  const auto adjust = [&solver](double& low, double& high) { solver.adjust_bounds(low, high); };
  nl::File file = nl::read(name, {.relax_integers = settings.relax_integers,
                                  .report_crossed_bounds = true,
                                  .adjust_bounds = adjust});
  if (solver.reverses_sense(file.objective_factor)) {
    file.maximize = !file.maximize;
    file.maximize ? file.model.maximize(file.objective) : file.model.minimize(file.objective);
  }
  file.model.set_objective_scaling(std::abs(solver.objective_factor * file.objective_factor));
  // The answer is written by position and no formula is added, so the solve can have the memory of
  // the handles and of the tape's index.
  expressions::Recorder::data(file.model).tape.forget_index();
  file.variables = std::vector<Variable>();
  file.constraints = std::vector<Constraint>();
  return file;
}

/// Finds a bad path before the solve, and not after it.
void check_outputs(const Settings& settings, const std::string& model, const std::string& sol) {
  for (const auto& path :
       {sol, settings.json_file, settings.plot_file, settings.solver.output_file}) {
    if (path.empty()) continue;
    text::check_writable(path);
    if (std::error_code absent; std::filesystem::equivalent(path, model, absent)) {
      throw std::runtime_error(fmt::format("cannot write {}: it is the model", path));
    }
  }
}

/// Fits the settings to the model and the process, with a notice for each departure.
ipopt::Settings fitted(ipopt::Settings settings, const nl::Header& header) {
  std::vector<std::string>& notices = settings.notices;
  if (header.integers > 0) {
    notices.push_back(fmt::format("Integer variables treated as continuous: {}.", header.integers));
  }
  if (header.objectives > 1) {
    notices.push_back(fmt::format("Using the first of {} objectives.", header.objectives));
  }
  if (const int most = affordable_threads(); settings.options.threads > most) {
    settings.options.threads = most;
    notices.push_back(fmt::format("Using threads={}, to stay within the limit on memory.", most));
  }
  return settings;
}

/// The verdict on bounds that leave no value. Its point is the start, where nothing is evaluated.
Result crossed_bounds_result(const nl::File& file, const Conflict& crossing,
                             const Options& options) {
  constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();
  const std::vector<double>& start = file.data().variables.values;
  const int rows = file.data().constraints.size();
  Result result{.status = Status::infeasible,
                .message = crossing.message,
                .objective = kUnknown,
                .x = start,
                .constraints = std::vector<double>(rows, kUnknown),
                .multipliers = std::vector<double>(rows),
                .bound_multipliers = std::vector<double>(start.size()),
                .violation = kUnknown,
                .stationarity = kUnknown,
                .lowest_curvature = kUnknown};
  if (options.log_level >= kSummaryLevel) log_summary(options, result);
  return result;
}

/// In the terms of the file, without the model's hidden variables and rows.
struct Answer {
  Result result;
  std::optional<Conflict> conflict{};
};

Conflict find_conflict(Solver& solver, const nl::File& file) {
  Options options = solver.options();
  options.callback = [](const Iterate&) { return !interrupted(); };
  solver.set_options(std::move(options));
  return nl::own_conflict(file, solver.conflict());
}

/// Solves until the end or an interrupt. For a plot, `history` gets the first start's iterates.
Answer watched_solve(const Command& command, const nl::File& file, const ipopt::Settings& settings,
                     const ipopt::Log& log, std::vector<Iterate>& history) {
  Progress progress(settings.options);
  Options options = log.attach(settings.solver_options());
  std::optional<ipopt_dialect::Transcript> transcript;
  if (command.as_ipopt) {
    transcript.emplace(log, file);
    options.log_level = 0;
  }
  // Pyomo reads the table, and knows Ipopt's columns alone.
  const bool ipopt_table = command.called_by_modeller && options.log_level >= kTableLevel;
  if (ipopt_table) options.log_level = kSummaryLevel;
  options.log = [&progress, write = options.log](std::string_view line) {
    progress.erase();
    write(line);
  };
  options.callback = [&](const Iterate& iterate) {
    progress.show(iterate);
    if (transcript) transcript->show(iterate);
    if (iterate.start == 0 && ipopt_table) log.line(ipopt::table_row(iterate), kTableLevel);
    if (iterate.start == 0 && !command.settings.plot_file.empty()) history.push_back(iterate);
    return !interrupted();
  };
  catch_interrupts();
  const auto start = std::chrono::steady_clock::now();
  std::optional<Solver> solver;
  Result result = file.crossed_bounds ? crossed_bounds_result(file, *file.crossed_bounds, options)
                                      : solver.emplace(file.model, options).solve();
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (ipopt_table) log.line(ipopt::table_end(result), kTableLevel);
  progress.erase();
  transcript ? transcript->finish(result, settings) : log.finish(result);
  if (transcript && settings.has_strict_bounds) ipopt_dialect::move_off_bounds(file, result.x);

  Answer answer{nl::own_result(file, std::move(result))};
  if (command.settings.finds_conflict && answer.result.status == Status::infeasible) {
    answer.conflict = solver ? find_conflict(*solver, file) : file.crossed_bounds;
  }
  return answer;
}

void print_answer(const ipopt::Log& log, unsigned wanted, const nl::Names& names,
                  const Result& result) {
  if ((wanted & kNoMessage) == 0) log.line(nl::headline(result));
  if ((wanted & kVariables) != 0) {
    log.line(fmt::format("\n{:24} value", "variable"));
    for (int j = 0; j < std::ssize(result.x); ++j) {
      log.line(fmt::format("{:24} {}", names.variable(j), result.x[j]));
    }
  }
  if ((wanted & kMultipliers) != 0) {
    log.line(fmt::format("\n{:24} multiplier", "constraint"));
    for (int i = 0; i < std::ssize(result.multipliers); ++i) {
      log.line(fmt::format("{:24} {}", names.constraint(i), result.multipliers[i]));
    }
  }
}

std::string sol_content(const Command& command, const nl::File& file, const Answer& answer) {
  const auto& [result, conflict] = answer;
  nl::Wording wording = command.as_ipopt ? ipopt_dialect::wording(result, command.settings.solver)
                                         : nl::own_wording(result);
  // The AMPL library gives no code to a client that takes no suffixes. CasADi, which passes -o,
  // relies on that to find the values from the end.
  if (!command.sol_file.empty() && !file.header.takes_suffixes) wording.code.reset();
  if (conflict && !command.as_ipopt) wording.message += text::printable(conflict->message) + '\n';
  const bool marks_conflict = conflict && file.header.takes_suffixes;
  return nl::sol_text(file, result, wording) +
         (marks_conflict ? nl::conflict_suffixes(*conflict) : "");
}

}  // namespace

void run(const Command& command) {
  const Settings& settings = command.settings;
  keep_libraries_to_one_thread();
  keep_freed_memory();
  const nl::File file = read_model(command.model, settings);
  const auto [path, stub] = nl::Location(command.model);
  const bool wants_sol = command.called_by_modeller || (settings.wanted & kSolFile) != 0;
  const std::string sol_path =
      command.sol_file.empty() && wants_sol ? stub + ".sol" : command.sol_file;
  check_outputs(settings, path, sol_path);

  const ipopt::Settings solver = fitted(settings.solver, file.header);
  const ipopt::Log log(solver);
  std::vector<Iterate> history;
  const Answer answer = watched_solve(command, file, solver, log, history);
  const auto& [result, conflict] = answer;

  // Whoever asks for a conflict by hand wants it at any level of the log.
  if (conflict)
    log.line("conflict          " + text::printable(conflict->message),
             command.called_by_modeller ? kSummaryLevel : 0);
  if (!sol_path.empty()) text::write_file(sol_path, sol_content(command, file, answer));
  if (!command.called_by_modeller) print_answer(log, settings.wanted, file.names, result);
  if (!settings.json_file.empty()) {
    text::write_file(settings.json_file, json_text(path, file.names, result, conflict));
  }
  if (!settings.plot_file.empty()) {
    const std::string name = std::filesystem::path(path).filename();
    const char* part = solver.options.starts > 1 ? "; the first start is shown" : "";
    const std::string title = fmt::format("{} - {}{}", name, nl::headline(result), part);
    text::write_file(settings.plot_file, plot_svg(title, history));
  }
}

}  // namespace nadir::cli
