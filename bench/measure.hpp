// Timing solves, and putting the two solvers side by side.
#pragma once

#include <functional>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <string>
#include <vector>

namespace nadir::bench {

struct Run {
  bool solved = false;
  int iterations = 0;
  double objective = 0;
  double seconds = 0;
  double megabytes = 0;  ///< The peak of the process; 0 unless the run had one to itself.
};

/// Each sets its solver up, and solves from the problem's start.
using Solve = Result (*)(Problem&);
Result solve_with_nadir(Problem& problem);
Result solve_with_ipopt(Problem& problem);

/// Times `solve`. The run counts as solved if the answer passes a check of its own.
Run measure(Problem& problem, const std::function<Result()>& solve);

/// Does `work` in a process of its own. One that outlasts `limit` seconds, or crashes, is unsolved.
Run isolate(const std::function<Run()>& work, unsigned limit);

[[nodiscard]] double seconds_of(const std::function<void()>& work);
[[nodiscard]] double median(std::vector<double> values);

/// Prints a row for each problem, and keeps the rows for their totals.
class Comparison {
 public:
  /// Writes the rows as CSV too, unless the path is empty.
  explicit Comparison(const std::string& csv_path);
  void add(const std::string& name, const Run& nadir, const Run& ipopt);

  /// The members of a JSON object. The ratios are geometric means over what both have solved.
  [[nodiscard]] std::string totals() const;

 private:
  std::string csv_path_;
  std::string csv_;
  std::vector<std::pair<Run, Run>> runs_;
};

}  // namespace nadir::bench
