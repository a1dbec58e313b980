// Prints what nadir makes of an .nl file at a point, as JSON, for the tests to compare with Pyomo.
// Usage: nadir-evaluate MODEL.nl X...
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include "nl/read.hpp"

namespace {

using Values = std::vector<double>;

/// The entries of a sparse matrix, each as [row, column, value].
std::string entries(const std::vector<nadir::Entry>& pattern, const Values& values) {
  std::vector<std::string> list;
  list.reserve(pattern.size());
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    list.push_back(fmt::format("[{}, {}, {}]", pattern[k].row, pattern[k].column, values[k]));
  }
  return fmt::format("[{}]", fmt::join(list, ", "));
}

/// The Hessian is that of the objective plus each constraint times its index plus 2.
void print_at(nadir::Problem& problem, const Values& x) {
  problem.begin_solve();
  const nadir::Shape shape = problem.shape();
  const auto jacobian_pattern = shape.jacobian.value_or(std::vector<nadir::Entry>());
  const auto hessian_pattern = shape.hessian.value_or(std::vector<nadir::Entry>());
  Values constraints(shape.constraints);
  Values weights(shape.constraints);
  Values gradient(shape.variables);
  Values jacobian(jacobian_pattern.size());
  Values hessian(hessian_pattern.size());
  for (int i = 0; i < shape.constraints; ++i) weights[i] = i + 2;
  problem.constraints(x, constraints);
  problem.gradient(x, gradient);
  problem.jacobian(x, jacobian);
  problem.hessian(x, 1, weights, hessian);
  fmt::print(
      R"({{"objective": {}, "constraints": {}, "gradient": {}, "jacobian": {}, "hessian": {}}})",
      problem.objective(x), constraints, gradient, entries(jacobian_pattern, jacobian),
      entries(hessian_pattern, hessian));
}

}  // namespace

int main(int count, char** words) try {
  const nadir::nl::File file = nadir::nl::read(count > 1 ? words[1] : "");
  Values x(file.header.variables);
  for (int j = 0; j + 2 < count; ++j) x.at(j) = std::stod(words[j + 2]);
  print_at(*file.model.problem(), x);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
