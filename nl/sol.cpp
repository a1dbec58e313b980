#include "nl/sol.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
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

/// The multipliers of one side of the bounds: those with the given sign.
void append_suffix(std::string& sol, std::string_view name, const std::vector<double>& values,
                   double sign) {
  constexpr int kRealOfVariables = 4;
  const auto on_this_side = [sign](double value) { return sign * value > 0; };
  sol += fmt::format("suffix {} {} {} 0 0\n{}\n", kRealOfVariables,
                     std::ranges::count_if(values, on_this_side), name.size() + 1, name);
  for (std::size_t j = 0; j < values.size(); ++j) {
    if (!on_this_side(values[j])) continue;
    append(sol, j, ' ');
    append(sol, values[j]);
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

std::string sol_text(const Result& result, const Header& header, bool maximize) {
  std::string sol = message_lines(result);
  append_sizes(sol, result, header);
  for (const double multiplier : result.multipliers) append(sol, multiplier);
  for (const double value : result.x) append(sol, value);
  sol += fmt::format("objno 0 {}\n", result_code(result.status));
  if (header.takes_suffixes) {
    // Raising a lower bound raises a minimum, and lowers a maximum.
    append_suffix(sol, "ipopt_zL_out", result.bound_multipliers, maximize ? -1 : 1);
    append_suffix(sol, "ipopt_zU_out", result.bound_multipliers, maximize ? 1 : -1);
  }
  return sol;
}

}  // namespace nadir::nl
