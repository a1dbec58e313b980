#include "bench/benchmarks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <nadir/solver.hpp>
#include <stdexcept>

#include "bench/ipopt_solver.hpp"
#include "bench/measure.hpp"
#include "cli/nl_problem.hpp"
#include "examples/cart_pole.hpp"
#include "problems/families.hpp"
#include "problems/hock_schittkowski.hpp"

namespace nadir::bench {
namespace {

constexpr int kRepeats = 7;
constexpr std::array kSizes{1'000, 10'000, 100'000};
/// A member of a family is solved again until it has had this long, or kRepeats solves.
constexpr double kRepeatSeconds = 3;
constexpr int kGrowthRounds = 5;
constexpr unsigned kFamilyLimit = 600;
constexpr unsigned kFileLimit = 30;
constexpr int kControlSteps = 200;

// The median time of repeated solves, which a cold first one does not disturb.
Run repeat(Problem& problem, Solve solve) {
  Run run;
  std::vector<double> times;
  for (double spent = 0; times.size() < kRepeats && spent < kRepeatSeconds; spent += run.seconds) {
    run = measure(problem, [&] { return solve(problem); });
    times.push_back(run.seconds);
  }
  run.seconds = median(times);
  return run;
}

Run run_member(const problems::Family& family, int size, Solve solve) {
  return isolate(
      [&] {
        Model model;
        family.write(model, size);
        return repeat(*model.problem(), solve);
      },
      kFamilyLimit);
}

// The time includes reading the file.
Run run_file(const std::string& path, Solve solve) {
  return isolate(
      [&] {
        std::optional<cli::NlFile> file;
        std::optional<cli::NlProblem> problem;
        const double reading = seconds_of([&] { problem.emplace(file.emplace(path), true); });
        Run run = measure(*problem, [&] { return solve(*problem); });
        run.seconds += reading;
        return run;
      },
      kFileLimit);
}

double seconds_per_iteration(Problem& problem, int solves) {
  int iterations = 0;
  const double seconds = seconds_of([&] {
    for (int i = 0; i < solves; ++i) iterations += solve_with_nadir(problem).iterations;
  });
  return seconds / std::max(1, iterations);
}

// A shared machine changes its speed by half within seconds. The two sizes therefore take turns of
// about equal length, and the result is the median over the rounds.
double time_growth(const problems::Family& family, int small_size, int large_size) {
  Model small_model, large_model;
  family.write(small_model, small_size);
  family.write(large_model, large_size);
  const auto small = small_model.problem();
  const auto large = large_model.problem();
  std::vector<double> ratios(kGrowthRounds);
  for (double& ratio : ratios) {
    const double small_seconds = seconds_per_iteration(*small, large_size / small_size);
    ratio = seconds_per_iteration(*large, 1) / small_seconds;
  }
  return median(ratios);
}

}  // namespace

void hock_schittkowski(const std::string& csv_path) {
  Comparison comparison(csv_path);
  for (const problems::TestProblem& test : problems::hock_schittkowski()) {
    Model model;
    test.write(model);
    const auto problem = model.problem();
    const Run nadir = repeat(*problem, solve_with_nadir);
    comparison.add(std::string(test.name), nadir, repeat(*problem, solve_with_ipopt));
  }
  fmt::print("{{{}}}\n", comparison.totals());
}

void scale(const std::string& csv_path) {
  Comparison comparison(csv_path);
  double growth = 0;
  for (const problems::Family& family : problems::families()) {
    if (family.sparsity == problems::Sparsity::dense) continue;
    Run smaller;
    for (const int size : kSizes) {
      const Run run = run_member(family, size, solve_with_nadir);
      comparison.add(fmt::format("{} {}", family.name, size), run,
                     run_member(family, size, solve_with_ipopt));
      if (size == kSizes.back() && family.sparsity == problems::Sparsity::banded)
        growth = std::max(growth, run.megabytes / smaller.megabytes);
      smaller = run;
    }
  }
  // Last, since the heap that this leaves would count towards the peak memory of later runs.
  for (const problems::Family& family : problems::families()) {
    if (family.sparsity != problems::Sparsity::banded) continue;
    const double factor = time_growth(family, kSizes[1], kSizes[2]);
    fmt::print("{}: an iteration takes {:.1f} times as long at {} variables as at {}\n",
               family.name, factor, kSizes[2], kSizes[1]);
    growth = std::max(growth, factor);
  }
  fmt::print("{{{}, \"growth\": {:.2f}}}\n", comparison.totals(), growth);
}

void nl_files(std::span<const std::string> paths, const std::string& csv_path) {
  Comparison comparison(csv_path);
  for (const std::string& path : paths) {
    const Run nadir = run_file(path, solve_with_nadir);
    comparison.add(std::filesystem::path(path).stem(), nadir, run_file(path, solve_with_ipopt));
  }
  fmt::print("{{{}}}\n", comparison.totals());
}

// Both solvers see the same states: nadir's force drives the cart.
void warm() {
  examples::CartPole control;
  const auto problem = control.model.problem();
  Solver nadir(*problem);
  IpoptSolver ipopt(*problem);
  std::vector<double> iterations, seconds, ipopt_iterations, ipopt_seconds;
  examples::CartState<double> state = examples::kTilted;
  for (int step = 0; step <= kControlSteps; ++step) {
    control.observe(state);
    Result result;
    const Run ours = measure(*problem, [&] { return result = nadir.solve(); });
    const Run theirs = measure(*problem, [&] { return ipopt.solve(); });
    if (!ours.solved || !theirs.solved)
      throw std::runtime_error(
          fmt::format("{} failed in step {}", ours.solved ? "Ipopt" : "nadir", step));
    state = examples::simulate(state, result.value(control.forces[0]), step);
    if (step == 0) continue;  // the cold solve
    iterations.push_back(ours.iterations);
    seconds.push_back(ours.seconds);
    ipopt_iterations.push_back(theirs.iterations);
    ipopt_seconds.push_back(theirs.seconds);
  }
  fmt::print("Medians of {} warm solves of {} stages: nadir {:.3f} ms, Ipopt {:.3f} ms\n",
             kControlSteps, examples::kStages, 1e3 * median(seconds), 1e3 * median(ipopt_seconds));
  fmt::print(R"({{"iterations": {}, "ipopt_iterations": {}, "speedup": {:.2f}}})"
             "\n",
             median(iterations), median(ipopt_iterations), median(ipopt_seconds) / median(seconds));
}

}  // namespace nadir::bench
