#include "bench/measure.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <nadir/solver.hpp>
#include <system_error>

#include "bench/ipopt_solver.hpp"
#include "cli/files.hpp"
#include "problems/verdict.hpp"

namespace nadir::bench {
namespace {

/// Loose enough for a badly scaled model, and the same for both solvers.
constexpr double kCheckedTolerance = 1e-4;
/// Objectives that differ by more than this, relatively, belong to different minima.
constexpr double kDistinctObjective = 1e-4;
constexpr double kKilobytesPerMegabyte = 1024;

// Quoted, and never the start of a spreadsheet's formula.
std::string csv_text(std::string_view text) {
  std::string field = text.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  return field + '"';
}

}  // namespace

Result solve_with_nadir(Problem& problem) { return solve(problem); }
Result solve_with_ipopt(Problem& problem) { return IpoptSolver(problem).solve(); }

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

Run measure(Problem& problem, const std::function<Result()>& solve) {
  Result result;
  const double seconds = seconds_of([&] { result = solve(); });
  return {.solved = result.status <= Status::loosely_optimal &&
                    problems::meets_first_order_conditions(problem, result, kCheckedTolerance),
          .iterations = result.iterations,
          .objective = problem.shape().maximize ? -result.objective : result.objective,
          .seconds = seconds};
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
  if (read(ends[0], &run, sizeof run) != sizeof run) run.solved = false;
  close(ends[0]);
  rusage usage{};
  wait4(child, nullptr, 0, &usage);
  run.megabytes = static_cast<double>(usage.ru_maxrss) / kKilobytesPerMegabyte;
  return run;
}

Comparison::Comparison(const std::string& csv_path)
    : csv_path_(csv_path),
      csv_(
          "problem,nadir_solved,nadir_iterations,nadir_seconds,"
          "ipopt_solved,ipopt_iterations,ipopt_seconds\n") {
  if (!csv_path.empty()) cli::check_writable(csv_path);
  fmt::print("{:<20}", "problem");
  for (const char* solver : {"nadir", "Ipopt"})
    fmt::print(" | {:<13} {:>5} {:>10} {:>5}", solver, "iter", "ms", "MB");
  fmt::print(" | speedup\n");
}

void Comparison::add(const std::string& name, const Run& nadir, const Run& ipopt) {
  runs_.emplace_back(nadir, ipopt);
  fmt::print("{:<20}", cli::printable(name));
  csv_ += csv_text(name);
  for (const Run& run : {nadir, ipopt}) {
    fmt::print(" | {:<13} {:>5} {:>10.3f} {:>5}",
               run.solved ? fmt::format("{:.7g}", run.objective) : "unsolved", run.iterations,
               1e3 * run.seconds, run.megabytes > 0 ? fmt::format("{:.0f}", run.megabytes) : "");
    csv_ += fmt::format(",{:d},{},{:.3g}", run.solved, run.iterations, run.seconds);
  }
  csv_ += '\n';
  fmt::print(" | {}\n", nadir.solved && ipopt.solved
                            ? fmt::format("{:7.1f}", ipopt.seconds / nadir.seconds)
                            : "");
  std::fflush(stdout);
  if (!csv_path_.empty()) cli::write_file(csv_path_, csv_);
}

std::string Comparison::totals() const {
  const auto count = [&](const auto& test) {
    return std::ranges::count_if(runs_,
                                 [&](const auto& pair) { return test(pair.first, pair.second); });
  };
  const auto is_below = [](const Run& low, const Run& high) {
    return low.solved && high.solved &&
           high.objective - low.objective >
               kDistinctObjective * std::max(1.0, std::abs(high.objective));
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
      R"("iteration_ratio": {}, "memory_ratio": {}, "speedup": {})",
      runs_.size(), count([](const Run& nadir, const Run&) { return nadir.solved; }),
      count([](const Run&, const Run& ipopt) { return ipopt.solved; }), count(is_below),
      count([&](const Run& nadir, const Run& ipopt) { return is_below(ipopt, nadir); }),
      mean([](const Run& nadir, const Run& ipopt) {
        return (nadir.iterations + 1.0) / (ipopt.iterations + 1);
      }),
      mean([](const Run& nadir, const Run& ipopt) { return nadir.megabytes / ipopt.megabytes; }),
      mean([](const Run& nadir, const Run& ipopt) { return ipopt.seconds / nadir.seconds; }));
}

}  // namespace nadir::bench
