#include "nl/sol.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <nadir/solver.hpp>

#include "text/files.hpp"

namespace nadir::nl {
namespace {

/// In the fewest digits that read back as the same number.
template <class Number>
void append(std::string& sol, Number value, char end = '\n') {
  std::array<char, 32> digits{};
  sol.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
  sol += end;
}

std::string message_lines(const Result& result) {
  std::string sol = headline(result) + '\n';
  if (!result.message.empty()) sol += text::printable(result.message) + '\n';
  for (const std::string& note : result.notes) sol += text::printable(note) + '\n';
  const Counts& counts = result.counts;
  return sol + fmt::format(
                   "Evaluations: {} functions, {} gradients, {} Hessians; {} factorisations; "
                   "{} CG steps\n",
                   counts.functions, counts.gradients, counts.hessians, counts.factorisations,
                   counts.cg_iterations);
}

/// The header's options, then the numbers of constraints, multipliers, variables and values.
void append_sizes(std::string& sol, const Result& result, const Header& header) {
  // Clients look for three options at least. A second option of 3 announces a tolerance.
  std::vector<int> options = header.ampl_options;
  options.resize(std::max<std::size_t>(options.size(), 3));
  const bool has_tolerance = options[1] == 3;
  sol += "\nOptions\n";
  append(sol, options.size() + (has_tolerance ? 2 : 0));
  for (const int option : options) append(sol, option);
  sol += fmt::format("{}\n{}\n{}\n{}\n", header.constraints, result.multipliers.size(),
                     header.variables, result.x.size());
  if (has_tolerance) append(sol, header.bound_tolerance);
}

/// The multipliers of the lower or the upper bounds: one for each that is finite, zero or not.
void append_bound_multipliers(std::string& sol, const File& file, const Result& result,
                              bool of_upper) {
  const expressions::Items& variables = file.data().variables;
  const std::vector<double>& bounds = of_upper ? variables.upper : variables.lower;
  const std::vector<double>& opposite = of_upper ? variables.lower : variables.upper;
  // Raising a lower bound raises a minimum, and lowers a maximum.
  const double sign = of_upper == file.maximize ? 1 : -1;
  std::string lines;
  int count = 0;
  for (std::size_t j = 0; j < result.x.size(); ++j) {
    if (std::isinf(bounds[j])) continue;
    const double multiplier = result.bound_multipliers[j];
    append(lines, j, ' ');
    append(lines, sign * multiplier > 0 || std::isinf(opposite[j]) ? multiplier : 0);
    ++count;
  }
  const std::string_view name = of_upper ? "ipopt_zU_out" : "ipopt_zL_out";
  sol += fmt::format("suffix {} {} {} 0 0\n{}\n", kRealSuffix + kOfVariables, count,
                     name.size() + 1, name);
  sol += lines;
}

/// AMPL shows each value of iis by the word that the table gives it.
void append_members(std::string& sol, int kind, const std::vector<int>& members,
                    const std::vector<Conflict::Side>& sides) {
  constexpr std::string_view kTable =
      "0\tnon\tnot in the conflict\n1\tlow\tits lower bound\n2\tfix\tboth bounds\n3\tupp\tits "
      "upper bound\n";
  constexpr std::string_view kName = "iis";
  if (members.empty()) return;
  sol += fmt::format("suffix {} {} {} {} {}\n{}\n{}", kind, members.size(), kName.size() + 1,
                     kTable.size(), std::ranges::count(kTable, '\n'), kName, kTable);
  for (std::size_t k = 0; k < members.size(); ++k) {
    append(sol, members[k], ' ');
    append(sol, sides[k] == Conflict::Side::both ? 2 : sides[k] == Conflict::Side::lower ? 1 : 3);
  }
}

}  // namespace

int result_code(Status status) {
  // clang-format off
  switch (status) {
    case Status::optimal: return 0;
    case Status::loosely_optimal: return 100;
    case Status::infeasible: return 200;
    case Status::unbounded: return 300;
    case Status::iteration_limit: return 400;
    case Status::time_limit: return 401;
    case Status::stopped: return 402;
    case Status::undefined: return 501;
    case Status::too_large: return 502;
    case Status::stalled: break;
  }
  // clang-format on
  return 500;
}

std::string headline(const Result& result) {
  return fmt::format("nadir {}: {}; {} iterations; {:.6f} seconds", version(),
                     to_string(result.status), result.iterations, result.seconds);
}

Wording own_wording(const Result& result) {
  return {.message = message_lines(result), .code = result_code(result.status)};
}

std::string sol_text(const File& file, const Result& result, const Wording& wording) {
  std::string sol = wording.message;
  append_sizes(sol, result, file.header);
  for (const double multiplier : result.multipliers) append(sol, multiplier);
  for (const double value : result.x) append(sol, value);
  if (wording.code) sol += fmt::format("objno 0 {}\n", *wording.code);
  if (file.header.takes_suffixes) {
    append_bound_multipliers(sol, file, result, wording.upper_bounds_first);
    append_bound_multipliers(sol, file, result, !wording.upper_bounds_first);
  }
  return sol;
}

std::string conflict_suffixes(const Conflict& conflict) {
  std::string sol;
  append_members(sol, kOfVariables, conflict.variables, conflict.variable_sides);
  append_members(sol, kOfConstraints, conflict.constraints, conflict.constraint_sides);
  return sol;
}

}  // namespace nadir::nl
