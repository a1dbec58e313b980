#include "bench/measure.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <nadir/solver.hpp>
#include <system_error>

#include "bench/ipopt_solver.hpp"
#include "problems/verdict.hpp"
#include "text/files.hpp"

namespace nadir::bench {
namespace {

/// Loose enough for a badly scaled model, and the same for both solvers.
constexpr double kCheckedTolerance = 1e-4;
/// The tolerance that both solvers are given.
constexpr double kCheckedReach = 1e-8;
/// Objectives that differ by more than this, relatively, belong to different minima.
constexpr double kDistinctObjective = 1e-4;
constexpr double kKilobytesPerMegabyte = 1024;

// Quotes the text, and keeps a spreadsheet from taking it for a formula.
std::string csv_text(std::string_view text) {
  std::string field = text.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  return field + '"';
}

double cost(const Run& run) { return run.maximize ? -run.objective : run.objective; }

std::string outcome(const Run& run) {
  if (!run.claims_optimum()) return std::string(to_string(run.status));
  return run.solved ? fmt::format("{:.7g}", run.objective) : "not confirmed";
}

}  // namespace

Result solve_with(Entrant entrant, Problem& problem) {
  if (entrant == Entrant::nadir) return solve(problem);
  const MumpsReserve reserve = entrant == Entrant::ipopt ? MumpsReserve::lean : MumpsReserve::ample;
  return IpoptSolver(problem, reserve).solve();
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / kKilobytesPerMegabyte;
}

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

Run check(Problem& problem, const Result& result, double seconds) {
  Run run{.status = result.status,
          .maximize = problem.shape().maximize,
          .iterations = result.iterations,
          .objective = result.objective,
          .seconds = seconds};
  if (!run.claims_optimum()) return run;
  const problems::Conditions conditions =
      problems::check_conditions(problem, result, kCheckedTolerance, kCheckedReach);
  std::vector<double> gradient(result.x.size());
  problem.gradient(result.x, gradient);
  // Where the gradient vanishes, as with no objective, multipliers of 0 would meet the conditions.
  const bool level = std::ranges::all_of(gradient, [](double entry) { return entry == 0; });
  run.objective = problem.objective(result.x);
  run.feasible = conditions.feasible;
  run.solved = conditions.all() || (level && conditions.feasible);
  return run;
}

Run measure(Problem& problem, const std::function<Result()>& solve) {
  Result result;
  const double seconds = seconds_of([&] { result = solve(); });
  return check(problem, result, seconds);
}

Run isolate(const std::function<Run()>& work, unsigned limit) {
  std::array<int, 2> ends{};
  std::fflush(stdout);
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  Run run{.seconds = static_cast<double>(limit)};
  if (child == 0) {
    alarm(limit);
    try {
      run = work();
    } catch (const std::exception& error) {
      std::fprintf(stderr, "nadir-bench: %s\n", error.what());
    }
    _exit(write(ends[1], &run, sizeof run) == sizeof run ? 0 : 1);
  }
  close(ends[1]);
  const bool answered = read(ends[0], &run, sizeof run) == sizeof run;
  close(ends[0]);
  int ending = 0;
  waitpid(child, &ending, 0);
  if (!answered && WIFSIGNALED(ending) && WTERMSIG(ending) == SIGALRM)
    run.status = Status::time_limit;
  return run;
}

Comparison::Comparison(const std::string& csv_path) : csv_path_(csv_path), csv_("problem") {
  if (!csv_path.empty()) text::check_writable(csv_path);
  for (const char* solver : {"nadir", "ipopt"})
    for (const char* column : {"solved", "iterations", "seconds", "status", "cost", "megabytes"})
      csv_ += fmt::format(",{}_{}", solver, column);
  csv_ += '\n';
  fmt::print("{:<20}", "problem");
  for (const std::string& solver : {std::string("nadir"), fmt::format("Ipopt {}", ipopt_version())})
    fmt::print(" | {:<15} {:>5} {:>10} {:>5}", solver, "iter", "ms", "MB");
  fmt::print(" | speedup\n");
}

Run Comparison::add(const std::string& name, const std::function<Run(Entrant)>& run_with) {
  const Run nadir = run_with(Entrant::nadir);
  Run ipopt = run_with(Entrant::ipopt);
  if (ipopt.status == Status::stalled) ipopt = run_with(Entrant::ipopt_with_more_memory);
  runs_.emplace_back(nadir, ipopt);
  fmt::print("{:<20}", text::printable(name));
  csv_ += csv_text(name);
  for (const Run& run : {nadir, ipopt}) {
    fmt::print(" | {:<15} {:>5} {:>10.3f} {:>5}", outcome(run), run.iterations, 1e3 * run.seconds,
               run.megabytes > 0 ? fmt::format("{:.0f}", run.megabytes) : "");
    csv_ += fmt::format(",{:d},{},{:.3g},{},{:.8g},{:.1f}", run.solved, run.iterations, run.seconds,
                        to_string(run.status), cost(run), run.megabytes);
  }
  csv_ += '\n';
  fmt::print(" | {}\n", nadir.solved && ipopt.solved
                            ? fmt::format("{:7.1f}", ipopt.seconds / nadir.seconds)
                            : "");
  std::fflush(stdout);
  if (!csv_path_.empty()) text::write_file(csv_path_, csv_);
  return nadir;
}

std::string Comparison::totals() const {
  const auto count = [&](const auto& test) {
    return std::ranges::count_if(runs_,
                                 [&](const auto& pair) { return test(pair.first, pair.second); });
  };
  const auto is_below = [](const Run& low, const Run& high) {
    return low.solved && high.solved && low.claims_optimum() &&
           cost(high) - cost(low) > kDistinctObjective * std::max(1.0, std::abs(cost(high)));
  };
  const auto mean = [&](const auto& ratio) {
    double sum = 0;
    int terms = 0;
    for (const auto& [nadir, ipopt] : runs_) {
      if (!nadir.solved || !ipopt.solved) continue;
      sum += std::log(ratio(nadir, ipopt));
      ++terms;
    }
    return terms > 0 && std::isfinite(sum) ? fmt::format("{:.3f}", std::exp(sum / terms)) : "null";
  };
  return fmt::format(
      R"("problems": {}, "solved": {}, "ipopt_solved": {}, "lower": {}, "higher": {}, )"
      R"("iteration_ratio": {}, "memory_ratio": {}, "time_ratio": {}, "speedup": {})",
      runs_.size(), count([](const Run& nadir, const Run&) { return nadir.solved; }),
      count([](const Run&, const Run& ipopt) { return ipopt.solved; }), count(is_below),
      count([&](const Run& nadir, const Run& ipopt) { return is_below(ipopt, nadir); }),
      mean([](const Run& nadir, const Run& ipopt) {
        return (nadir.iterations + 1.0) / (ipopt.iterations + 1);
      }),
      mean([](const Run& nadir, const Run& ipopt) { return nadir.megabytes / ipopt.megabytes; }),
      mean([](const Run& nadir, const Run& ipopt) { return nadir.seconds / ipopt.seconds; }),
      mean([](const Run& nadir, const Run& ipopt) { return ipopt.seconds / nadir.seconds; }));
}

}  // namespace nadir::bench
