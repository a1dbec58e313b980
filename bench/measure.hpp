// Timing solves, and putting the two solvers side by side.
#pragma once

#include <cstdint>
#include <functional>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <string>
#include <vector>

namespace nadir::bench {

struct Run {
  Status status = Status::stalled;  ///< The solver's own verdict.
  bool solved = false;              ///< That verdict has passed the benchmark's check.
  bool feasible = false;  ///< It claims an optimum, at a point that the check finds feasible.
  bool maximize = false;
  int iterations = 0;
  double objective = 0;
  double seconds = 0;
  double megabytes = 0;  ///< The peak of the process; 0 unless the run had one to itself.

  [[nodiscard]] bool claims_optimum() const { return status <= Status::loosely_optimal; }
};

enum class Entrant : std::uint8_t { nadir, ipopt, ipopt_with_more_memory };

/// Sets the solver up, and solves from the problem's start.
Result solve_with(Entrant entrant, Problem& problem);

/// The run counts as solved if its answer meets the first-order conditions of `problem`.
Run check(Problem& problem, const Result& result, double seconds);

/// Times `solve`, and checks its answer.
Run measure(Problem& problem, const std::function<Result()>& solve);

/// Does `work` in a process of its own. One that outlasts `limit` seconds, or crashes, is unsolved.
Run isolate(const std::function<Run()>& work, unsigned limit);

/// The most memory that this process has held so far.
[[nodiscard]] double peak_megabytes();
[[nodiscard]] double seconds_of(const std::function<void()>& work);
[[nodiscard]] double median(std::vector<double> values);

/// Prints a row for each problem, and keeps the rows for their totals.
class Comparison {
 public:
  /// Writes the rows as CSV too, unless the path is empty.
  explicit Comparison(const std::string& csv_path);
  /// Runs nadir and then Ipopt, and returns nadir's run. If Ipopt breaks down, it runs again with
  /// more memory, and that run alone counts.
  Run add(const std::string& name, const std::function<Run(Entrant)>& run_with);

  /// The members of a JSON object. The ratios are geometric means over what both have solved.
  [[nodiscard]] std::string totals() const;

 private:
  std::string csv_path_;
  std::string csv_;
  std::vector<std::pair<Run, Run>> runs_;
};

}  // namespace nadir::bench
