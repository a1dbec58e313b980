// What the executable says when it is called under Ipopt's name. Ipopt's clients read its text by
// phrase and by position, so the layout is Ipopt 3.14's. The figures are those of nadir's solve.
#pragma once

#include <nadir/result.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ipopt/log.hpp"
#include "nl/read.hpp"
#include "nl/sol.hpp"

namespace nadir::cli::ipopt_dialect {

/// Whether the executable has Ipopt's name, from the path by which it was called.
[[nodiscard]] bool is_asked_for(std::string_view program);

[[nodiscard]] std::string version_line();

/// Clients try a linear_solver to learn whether it exists, so one that Ipopt lacks is refused.
/// Throws std::invalid_argument.
void check_option(std::string_view name, std::string_view value);

/// What is printed before nadir's own reason for refusing an option.
[[nodiscard]] std::string refusal(std::string_view name);

[[nodiscard]] nl::Wording wording(const Result& result, const ipopt::Settings& settings);

/// With bound_relax_factor=0, Ipopt's answer lies strictly inside its bounds, and Pyomo's reduced
/// Hessian divides by the gaps. So a variable that is on a bound moves off it by a rounding error.
void move_off_bounds(const nl::File& file, std::span<double> x);

/// The log of one solve.
class Transcript {
 public:
  /// Writes the banner and the sizes of the model.
  Transcript(const ipopt::Log& log, const nl::File& file);

  void show(const Iterate& iterate);
  /// Takes the result of the file's model, with its hidden variables and rows. Where presolve alone
  /// has moved the start to the answer, that counts as one iteration.
  void finish(Result& result, const ipopt::Settings& settings) const;

 private:
  void write_row(const Iterate& iterate) const;
  void end_table_of_one_row(Result& result) const;
  [[nodiscard]] std::string measures(const Result& result) const;

  const ipopt::Log& log_;
  const nl::File& file_;
  double
      sign_;  ///< Ipopt minimises the negative of an objective that is maximised, and shows that.
  std::vector<Iterate> iterates_;
};

}  // namespace nadir::cli::ipopt_dialect
