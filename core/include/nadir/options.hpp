// The settings of a solve. docs/options.md describes each.
#pragma once

#include <cstdint>
#include <functional>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace nadir {

enum class Method : std::uint8_t {
  automatic,
  nullspace,
  fullspace,
  direct,
  cg,
  filter,
  projection,
  slqp,
};
enum class Hessian : std::uint8_t { automatic, exact, bfgs, sr1, lbfgs, differences };
enum class Preconditioner : std::uint8_t { none, diagonal, cholesky };
enum class MuRule : std::uint8_t { adaptive, monotone };
enum class Scaling : std::uint8_t { gradient, none, user };

/// Programs name these fields in order, so a new one goes at the end.
struct Options {
  double tolerance = 1e-8;
  int max_iterations = 3000;
  double time_limit = infinity;
  Method method = Method::automatic;
  Hessian hessian = Hessian::automatic;
  Preconditioner preconditioner = Preconditioner::none;
  int log_level = 0;
  double loose_tolerance = 1e-6;
  double max_violation = infinity;
  double max_dual_residual = infinity;
  double max_complementarity = infinity;
  double unbounded_objective = 1e20;
  MuRule mu_rule = MuRule::adaptive;
  double mu_start = 0.1;
  double bound_push = 1e-2;
  Scaling scaling = Scaling::gradient;
  bool warm_start = false;
  int filter_size = 50;
  /// Sees each iterate, and stops the solve by returning false. With several starts and threads,
  /// any of the threads may call it, but never two at once.
  std::function<bool(const Iterate&)> callback{};
  /// Takes each line of the log, without its newline, in place of standard output. There are no
  /// lines unless log_level is above 0.
  std::function<void(std::string_view)> log{};
  int starts = 1;
  int threads = 1;
};

/// One option, as text.
struct OptionDescription {
  std::string name;
  std::string value;
  std::string range;
  std::string help;
};

/// Every option that set_option takes, with its value in `options`.
[[nodiscard]] std::vector<OptionDescription> describe_options(const Options& options = {});

/// Throws std::invalid_argument for an unknown name or a value out of range, and changes nothing.
void set_option(Options& options, std::string_view name, std::string_view value);

}  // namespace nadir
