// Options by name, for the programs that stand in Ipopt's place: nadir's own names and Ipopt's.
#pragma once

#include <nadir/options.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/form/structure.hpp"

namespace nadir::ipopt {

/// nadir's Options, and those options of Ipopt that the caller has to carry out itself.
struct Settings {
  Options options{.log_level = 2};
  double second_time_limit = infinity;  ///< Ipopt has two, and stops at the earlier.
  double objective_factor = 1;          ///< obj_scaling_factor
  double no_lower_bound = -kMissingBound;
  double no_upper_bound = kMissingBound;
  std::string output_file{};
  bool append_to_file = false;
  std::optional<int> file_log_level{};  ///< Left out: Options::log_level.
  bool silent = false;                  ///< suppress_all_output
  bool has_strict_bounds = false;       ///< bound_relax_factor=0
  bool approximates_gradient = false;
  bool approximates_jacobian = false;
  /// Lines for the top of the log.
  std::vector<std::string> notices{};

  /// The options to solve with.
  [[nodiscard]] Options solver_options() const;
  /// Whether max_cpu_time is the earlier of the two limits on time.
  [[nodiscard]] bool limits_processor_time() const {
    return second_time_limit < options.time_limit;
  }
  /// Whether a client's callbacks lack first derivatives, so that all must come from differences.
  [[nodiscard]] bool takes_differences() const {
    return approximates_gradient || approximates_jacobian;
  }
  /// Ipopt minimises the objective times its factor, so a negative one turns minimising into
  /// maximising. `user_factor` is the model's own, which counts only with Scaling::user.
  [[nodiscard]] bool reverses_sense(double user_factor = 1) const;
  /// Makes infinite the bounds that count as missing. Throws std::runtime_error for one that
  /// counts, yet is too large for nadir to hold.
  void adjust_bounds(double& lower, double& upper) const;
};

/// Throws std::invalid_argument for a wrong value, or for a name that neither solver has. That
/// message suggests the nearest name, which may be one of the caller's `own_names`.
void set(Settings& settings, std::string_view name, std::string_view value,
         std::span<const std::string_view> own_names = {});

/// The options of Ipopt that have an effect, and that nadir knows by another name or not at all.
[[nodiscard]] std::vector<OptionDescription> describe_settings();

}  // namespace nadir::ipopt
