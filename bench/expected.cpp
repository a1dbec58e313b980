#include "bench/expected.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <stdexcept>

#include "text/files.hpp"

namespace nadir::bench {
namespace {

constexpr double kExpectedTolerance = 1e-5;

bool reaches(double objective, const std::string& goal) {
  const bool is_ceiling = goal.starts_with('<');
  std::istringstream text(goal.substr(is_ceiling ? 1 : 0));
  double value = 0;
  if (!(text >> value) || !text.eof())
    throw std::runtime_error(
        fmt::format("expected.csv: \"{}\" is no objective", text::printable(goal)));
  if (is_ceiling) return objective < value;
  return std::abs(objective - value) <= kExpectedTolerance * std::max(1.0, std::abs(value));
}

}  // namespace

Run hold_to_expected(Run run, const std::filesystem::path& model) {
  const std::filesystem::path table = model.parent_path() / "expected.csv";
  if (!exists(table)) return run;
  for (const std::string& line : text::read_lines(table)) {
    std::istringstream row(line);
    std::string name, verdict, goal;
    for (std::string* field : {&name, &verdict, &goal}) std::getline(row, *field, ',');
    if (name != model.stem()) continue;
    if (verdict == "solved")
      run.solved = goal.empty() ? run.solved : reaches(run.objective, goal) && run.feasible;
    else if (verdict == "infeasible" || verdict == "unbounded")
      run.solved = to_string(run.status) == verdict;
    else
      throw std::runtime_error(
          fmt::format("expected.csv: \"{}\" is no verdict", text::printable(verdict)));
  }
  return run;
}

}  // namespace nadir::bench
