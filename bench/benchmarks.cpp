#include "bench/benchmarks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <nadir/solver.hpp>
#include <stdexcept>

#include "bench/allocations.hpp"
#include "bench/ampl_problem.hpp"
#include "bench/expected.hpp"
#include "bench/ipopt_solver.hpp"
#include "bench/measure.hpp"
#include "bench/rescaled.hpp"
#include "examples/cart_pole.hpp"
#include "nl/read.hpp"
#include "problems/families.hpp"
#include "problems/hock_schittkowski.hpp"
#include "text/files.hpp"

namespace nadir::bench {
namespace {

constexpr int kRepeats = 7;
constexpr std::array kSizes{1'000, 10'000, 100'000};
/// A member of a family is solved again until it has had this long, or kRepeats solves.
constexpr double kRepeatSeconds = 3;
constexpr int kGrowthRounds = 5;
constexpr int kThreadedSize = 250'000;
constexpr int kDenseSize = 600;
constexpr unsigned kFamilyLimit = 600;
constexpr int kControlSteps = 200;
constexpr double kUnitDecades = 3;

// The last of the runs, with the median time and iterations of them all.
Run typical(const std::vector<Run>& runs) {
  std::vector<double> seconds, iterations;
  for (const Run& run : runs) {
    seconds.push_back(run.seconds);
    iterations.push_back(run.iterations);
  }
  Run run = runs.back();
  run.seconds = median(seconds);
  run.iterations = static_cast<int>(std::lround(median(iterations)));
  return run;
}

// Solves several times, so that cold caches in the first solve do not count.
Run repeat(Problem& problem, const std::function<Result()>& solve) {
  std::vector<Run> runs;
  for (double spent = 0; runs.size() < kRepeats && spent < kRepeatSeconds;
       spent += runs.back().seconds)
    runs.push_back(measure(problem, solve));
  return typical(runs);
}

Run run_member(const problems::Family& family, int size, Entrant entrant) {
  Model model;
  family.write(model, size);
  const auto problem = model.problem();
  Run run = repeat(*problem, [&] { return solve_with(entrant, *problem); });
  run.megabytes = peak_megabytes();
  return run;
}

// Each solver reads the file in the way that its users would, and that is part of its time.
Run run_file(const std::string& path, Entrant entrant) {
  Result result;
  std::optional<nl::File> ours;
  std::unique_ptr<Problem> theirs;
  const double seconds = seconds_of([&] {
    if (entrant == Entrant::nadir) {
      result = solve(ours.emplace(nl::read(path)).model);
    } else {
      theirs = read_with_ampl_library(path, Derivatives::second);
      result = solve_with(entrant, *theirs);
    }
  });
  const double megabytes = peak_megabytes();
  theirs.reset();
  Run run = check(*read_with_ampl_library(path, Derivatives::first), result, seconds);
  run.megabytes = megabytes;
  return run;
}

// A folder stands for its .nl files, in the order of their names.
std::vector<std::filesystem::path> list_models(std::span<const std::string> names) {
  std::vector<std::filesystem::path> paths;
  for (const std::string& name : names) {
    const auto first = std::ssize(paths);
    if (std::filesystem::is_regular_file(name)) paths.emplace_back(name);
    if (std::filesystem::is_directory(name))
      for (const auto& entry : std::filesystem::directory_iterator(name))
        if (entry.path().extension() == ".nl") paths.push_back(entry.path());
    if (std::ssize(paths) == first)
      throw std::runtime_error(
          fmt::format("{} is no file, and no folder with .nl files", text::printable(name)));
    std::sort(paths.begin() + first, paths.end());
  }
  return paths;
}

double seconds_per_iteration(Problem& problem, int solves) {
  int iterations = 0;
  const double seconds = seconds_of([&] {
    for (int i = 0; i < solves; ++i) iterations += solve(problem).iterations;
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
    comparison.add(std::string(test.name), [&](Entrant entrant) {
      return repeat(*problem, [&] { return solve_with(entrant, *problem); });
    });
  }
  fmt::print("{{{}}}\n", comparison.totals());
}

void units(const std::string& csv_path) {
  Comparison comparison(csv_path);
  std::mt19937 random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): every run draws the same units.
  for (const problems::TestProblem& test : problems::hock_schittkowski()) {
    Model model;
    test.write(model);
    const auto problem = model.problem();
    Rescaled rescaled(*problem, kUnitDecades, random);
    comparison.add(std::string(test.name), [&](Entrant entrant) {
      return repeat(*problem, [&] { return rescaled.restore(solve_with(entrant, rescaled)); });
    });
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
      const Run run = comparison.add(fmt::format("{} {}", family.name, size), [&](Entrant entrant) {
        return isolate([&] { return run_member(family, size, entrant); }, kFamilyLimit);
      });
      if (size == kSizes.back() && family.sparsity == problems::Sparsity::banded)
        growth = std::max(growth, run.megabytes / smaller.megabytes);
      smaller = run;
    }
  }
  // This comes last, because the heap that it leaves would count towards later runs' memory.
  for (const problems::Family& family : problems::families()) {
    if (family.sparsity != problems::Sparsity::banded) continue;
    const double factor = time_growth(family, kSizes[1], kSizes[2]);
    fmt::print("{}: an iteration takes {:.1f} times as long at {} variables as at {}\n",
               family.name, factor, kSizes[2], kSizes[1]);
    growth = std::max(growth, factor);
  }
  fmt::print("{{{}, \"growth\": {:.2f}}}\n", comparison.totals(), growth);
}

void threads() {
  fmt::print("{:<20} | {:>12} | {:>12} | speedup\n", "problem", "1 thread, ms", "2, ms");
  for (const problems::Family& family : problems::families()) {
    const int size = family.sparsity == problems::Sparsity::dense ? kDenseSize : kThreadedSize;
    Model model;
    family.write(model, size);
    const auto problem = model.problem();
    std::array<std::vector<double>, 2> seconds;
    for (int round = 0; round < kGrowthRounds; ++round)
      for (const int count : {1, 2})
        seconds.at(count - 1).push_back(solve(*problem, {.threads = count}).seconds);
    fmt::print("{:<20} | {:12.1f} | {:12.1f} | {:7.2f}\n", fmt::format("{} {}", family.name, size),
               1e3 * median(seconds[0]), 1e3 * median(seconds[1]),
               median(seconds[0]) / median(seconds[1]));
  }
}

void nl_files(std::span<const std::string> names, unsigned limit, const std::string& csv_path) {
  const std::vector<std::filesystem::path> paths = list_models(names);
  Comparison comparison(csv_path);
  for (const std::filesystem::path& path : paths) {
    comparison.add(path.stem(), [&](Entrant entrant) {
      return hold_to_expected(isolate([&] { return run_file(path, entrant); }, limit), path);
    });
  }
  fmt::print("{{{}}}\n", comparison.totals());
}

// Both solvers see the same states: nadir's force drives the cart.
void warm(const std::string& csv_path) {
  Comparison comparison(csv_path);
  examples::CartPole control;
  const auto problem = control.model.problem();
  Solver nadir(*problem);
  IpoptSolver ipopt(*problem, MumpsReserve::lean);
  std::vector<Run> our_runs, their_runs;
  long most_allocations = 0;  // in one warm solve, after the first
  examples::CartState<double> state = examples::kTilted;
  for (int step = 0; step <= kControlSteps; ++step) {
    control.observe(state);
    const long before = allocations();
    const double seconds = seconds_of([&] { nadir.solve_in_place(); });
    if (step > 1) most_allocations = std::max(most_allocations, allocations() - before);
    const Result& result = nadir.last_result();
    const Run ours = check(*problem, result, seconds);
    const Run theirs = measure(*problem, [&] { return ipopt.solve(); });
    if (!ours.solved || !theirs.solved)
      throw std::runtime_error(
          fmt::format("{} failed in step {}", ours.solved ? "Ipopt" : "nadir", step));
    state = examples::simulate(state, result.value(control.forces[0]), step);
    if (step == 0) continue;  // The first solve is cold.
    our_runs.push_back(ours);
    their_runs.push_back(theirs);
  }
  const Run ours = typical(our_runs);
  const Run theirs = typical(their_runs);
  comparison.add("cart-pole",
                 [&](Entrant entrant) { return entrant == Entrant::nadir ? ours : theirs; });
  fmt::print(R"({{"iterations": {}, "ipopt_iterations": {}, "allocations": {}, "speedup": {:.2f}}})"
             "\n",
             ours.iterations, theirs.iterations, most_allocations, theirs.seconds / ours.seconds);
}

}  // namespace nadir::bench
