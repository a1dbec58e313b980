#include "cli/ipopt_dialect.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <limits>
#include <memory>
#include <nadir/solver.hpp>
#include <ranges>
#include <span>

#include "bindings/c/include/IpoptConfig.h"
#include "core/options/option_text.hpp"
#include "core/report/log.hpp"
#include "text/files.hpp"

namespace nadir::cli::ipopt_dialect {
namespace {

using expressions::Items;

/// Ipopt words an outcome in one way in the .sol file, and in another at the end of the log.
struct Phrases {
  std::string_view message;
  std::string_view exit;
};

Phrases phrases(Status status, const ipopt::Settings& settings) {
  switch (status) {
    case Status::optimal:
      return {"Optimal Solution Found", "Optimal Solution Found."};
    case Status::loosely_optimal:
      return {"Solved To Acceptable Level.", "Solved To Acceptable Level."};
    case Status::infeasible:
      return {"Converged to a locally infeasible point. Problem may be infeasible.",
              "Converged to a point of local infeasibility. Problem may be infeasible."};
    case Status::unbounded:
      return {"Iterates diverging; problem might be unbounded.",
              "Iterates diverging; problem might be unbounded."};
    case Status::iteration_limit:
      return {"Maximum Number of Iterations Exceeded.", "Maximum Number of Iterations Exceeded."};
    case Status::time_limit:
      if (settings.limits_processor_time()) {
        return {"Maximum CPU Time Exceeded.", "Maximum CPU time exceeded."};
      }
      return {"Maximum Wallclock Time Exceeded.", "Maximum wallclock time exceeded."};
    case Status::stopped:
      return {"User requested stop.",
              "Stopping optimization at current point as requested by user."};
    case Status::undefined:
      return {"Invalid number detected.", "Invalid number in NLP function or derivative detected."};
    case Status::too_large:
      return {"Not enough memory.", "Not enough memory."};
    case Status::stalled:
      break;
  }
  return {"Search Direction becomes Too Small.", "Search Direction is becoming Too Small."};
}

/// How many of some variables or constraints have each kind of bounds.
struct Census {
  Census(const Items& items, int count) {
    for (int k = 0; k < count; ++k) {
      const bool has_lower = std::isfinite(items.lower[k]);
      const bool has_upper = std::isfinite(items.upper[k]);
      if (items.is_fixed(k)) {
        ++equal;
      } else if (has_lower) {
        ++(has_upper ? both : lower);
      } else if (has_upper) {
        ++upper;
      }
    }
    unequal = count - equal;
  }

  int equal = 0, unequal = 0, lower = 0, both = 0, upper = 0;
};

// Ipopt takes the fixed variables out of the model before it counts.
std::string sizes(const nl::File& file) {
  const Census variables(file.data().variables, file.header.variables);
  const Census rows(file.data().constraints, file.header.constraints);
  return fmt::format(
      "Total number of variables............................: {:8}\n"
      "                     variables with only lower bounds: {:8}\n"
      "                variables with lower and upper bounds: {:8}\n"
      "                     variables with only upper bounds: {:8}\n"
      "Total number of equality constraints.................: {:8}\n"
      "Total number of inequality constraints...............: {:8}\n"
      "        inequality constraints with only lower bounds: {:8}\n"
      "   inequality constraints with lower and upper bounds: {:8}\n"
      "        inequality constraints with only upper bounds: {:8}\n",
      variables.unequal, variables.lower, variables.both, variables.upper, rows.equal, rows.unequal,
      rows.lower, rows.both, rows.upper);
}

/// The largest distance outside the bounds, and the largest product of a multiplier and the
/// distance from the bound to which its sign assigns it.
struct Residuals {
  Residuals(const Items& items, std::span<const double> values, std::span<const double> multipliers,
            double sign) {
    for (int k = 0; k < std::ssize(values); ++k) {
      const double above_lower = values[k] - items.lower[k];
      const double below_upper = items.upper[k] - values[k];
      const double outside = -std::min(above_lower, below_upper);
      if (outside > violation || std::isnan(outside)) violation = outside;
      const double gap = sign * multipliers[k] > 0 ? above_lower : below_upper;
      if (items.is_fixed(k) || !std::isfinite(gap)) continue;
      complementarity = std::max(complementarity, std::abs(gap * multipliers[k]));
    }
  }

  double violation = 0, complementarity = 0;
};

std::string evaluations(const nl::File& file, const Result& result) {
  const Census rows(file.data().constraints, file.header.constraints);
  const Counts& counts = result.counts;
  const auto of = [](int kind, int count) { return kind > 0 ? count : 0; };
  return fmt::format(
      "Number of objective function evaluations             = {}\n"
      "Number of objective gradient evaluations             = {}\n"
      "Number of equality constraint evaluations            = {}\n"
      "Number of inequality constraint evaluations          = {}\n"
      "Number of equality constraint Jacobian evaluations   = {}\n"
      "Number of inequality constraint Jacobian evaluations = {}\n"
      "Number of Lagrangian Hessian evaluations             = {}\n"
      "Total seconds in IPOPT                               = {:.3f}\n",
      counts.functions, counts.gradients, of(rows.equal, counts.functions),
      of(rows.unequal, counts.functions), of(rows.equal, counts.gradients),
      of(rows.unequal, counts.gradients), counts.hessians, result.seconds);
}

}  // namespace

bool is_asked_for(std::string_view program) {
  return std::filesystem::path(program).stem() == "ipopt";
}

std::string version_line() {
  return fmt::format("Ipopt {} (nadir {} in its place)", IPOPT_VERSION, version());
}

void check_option(std::string_view name, std::string_view value) {
  constexpr option_text::Range kLinearSolvers = option_text::one_of(
      "ma27, ma57, ma77, ma86, ma97, pardiso, pardisomkl, spral, wsmp, mumps, custom");
  if (option_text::normalised(name) == "linear_solver") (void)kLinearSolvers.parse(name, value);
}

std::string refusal(std::string_view name) {
  return fmt::format(
      "Exception of type: OPTION_INVALID\nRead Option: \"{}\". It is not a valid option as given.",
      text::printable(name));
}

// Clients count lines: the message is a blank one, and then a single one. Ipopt's code for an
// acceptable point is 1, which every client takes for success.
nl::Wording wording(const Result& result, const ipopt::Settings& settings) {
  return {.message = fmt::format(" \nIpopt {}: {} ({}; {})\n", IPOPT_VERSION,
                                 phrases(result.status, settings).message, nl::headline(result),
                                 text::printable(result.message)),
          .code = result.status == Status::loosely_optimal ? 1 : nl::result_code(result.status),
          .upper_bounds_first = true};
}

void move_off_bounds(const nl::File& file, std::span<double> x) {
  const Items& variables = file.data().variables;
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double gap =
        std::min(std::numeric_limits<double>::epsilon() * std::max(std::abs(x[j]), 1.0),
                 (variables.upper[j] - variables.lower[j]) / 2);
    if (x[j] == variables.lower[j]) {
      x[j] += gap;
    } else if (x[j] == variables.upper[j]) {
      x[j] -= gap;
    }
  }
}

Transcript::Transcript(const ipopt::Log& log, const nl::File& file)
    : log_(log), file_(file), sign_(file.maximize ? -1 : 1) {
  log.line(fmt::format("This is nadir {} in the place of Ipopt version {}, running with linear "
                       "solver nadir.\n",
                       version(), IPOPT_VERSION),
           kSummaryLevel);
  log.line(sizes(file), kTableLevel);
}

void Transcript::show(const Iterate& iterate) {
  // The first row waits for the second, since finish may have to put another before it.
  if (iterates_.size() == 1) write_row(iterates_.front());
  if (!iterates_.empty()) write_row(iterate);
  iterates_.push_back(iterate);
}

// The column lg(rg) stays empty. An r marks Ipopt's restoration, which is nadir's elastic phase.
void Transcript::write_row(const Iterate& iterate) const {
  constexpr int kRowsBetweenHeadings = 10;
  if (iterate.start > 0) return;
  if (iterate.iteration % kRowsBetweenHeadings == 0) {
    log_.line("iter    objective    inf_pr   inf_du lg(mu)  ||d||  lg(rg) alpha_du alpha_pr  ls",
              kTableLevel);
  }
  log_.line(fmt::format("{:4}{}{:14.7e} {:8.2e} {:8.2e} {:5.1f} {:8.2e}    -  {:8.2e} {:8.2e} {:3}",
                        iterate.iteration, iterate.elastic ? 'r' : ' ', sign_ * iterate.objective,
                        iterate.violation, iterate.stationarity, std::log10(iterate.mu),
                        iterate.step_norm, iterate.dual_step, iterate.primal_step, iterate.trials),
            kTableLevel);
}

// Presolve can reach the answer before the first iteration. Ipopt has none, so its clients take a
// count of 0 to mean that the start was the answer, and IDAES's homotopy divides by the count.
void Transcript::end_table_of_one_row(Result& result) const {
  const expressions::ModelData& data = file_.data();
  Iterate answer = iterates_.front();
  std::vector<double> start = data.variables.values;
  double distance = 0;
  for (std::size_t j = 0; j < start.size(); ++j) {
    start[j] = std::clamp(start[j], data.variables.lower[j], data.variables.upper[j]);
    distance = std::max(distance, std::abs(result.x[j] - start[j]));
  }
  if (result.status == Status::optimal && result.iterations == 0 && distance > 0) {
    const std::unique_ptr<Problem> problem = file_.model.problem();
    std::vector<double> rows(result.constraints.size());
    problem->begin_solve();
    problem->constraints(start, rows);
    write_row({.objective = problem->objective(start),
               .violation = Residuals(data.constraints, rows, result.multipliers, sign_).violation,
               .stationarity = std::numeric_limits<double>::quiet_NaN(),
               .mu = answer.mu});
    answer.iteration = result.iterations = 1;
    answer.step_norm = distance;
    answer.primal_step = answer.dual_step = 1;
  }
  write_row(answer);
}

// The scaled column has nadir's relative measures, where it has one, and the other column the
// absolute ones.
std::string Transcript::measures(const Result& result) const {
  const expressions::ModelData& data = file_.data();
  const Residuals bounds(data.variables, result.x, result.bound_multipliers, sign_);
  const Residuals rows(data.constraints, result.constraints, result.multipliers, sign_);
  const double complementarity = std::max(bounds.complementarity, rows.complementarity);
  // The answer need not be the last iterate. It is the last of those nearest to it in value.
  const auto distance = [&](const Iterate& at) {
    return std::abs(at.objective - result.objective);
  };
  const double dual =
      iterates_.empty()
          ? result.stationarity
          : std::ranges::min(std::views::reverse(iterates_), {}, distance).stationarity;

  const auto line = [](std::string_view name, double scaled, double unscaled) {
    return fmt::format("{:.<24}: {:24.16e}  {:24.16e}\n", name, scaled, unscaled);
  };
  return fmt::format("{:>43}{:>27}\n", "(scaled)", "(unscaled)") +
         line("Objective", sign_ * result.objective, sign_ * result.objective) +
         line("Dual infeasibility", result.stationarity, dual) +
         line("Constraint violation", result.violation, rows.violation) +
         line("Variable bound violation", bounds.violation, bounds.violation) +
         line("Complementarity", complementarity, complementarity) +
         line("Overall NLP error", std::max(result.stationarity, result.violation),
              std::max({dual, rows.violation, complementarity}));
}

// Clients look for the table's last row two lines above the count of iterations.
void Transcript::finish(Result& result, const ipopt::Settings& settings) const {
  if (iterates_.size() == 1) end_table_of_one_row(result);
  std::string summary = fmt::format("\nNumber of Iterations....: {}\n\n{}\n\n{}\nnadir: {}: {}\n",
                                    result.iterations, measures(result), evaluations(file_, result),
                                    to_string(result.status), text::printable(result.message));
  for (const std::string& note : result.notes) summary += "nadir: " + text::printable(note) + '\n';
  log_.line(fmt::format("{}\nEXIT: {}", summary, phrases(result.status, settings).exit),
            kSummaryLevel);
}

}  // namespace nadir::cli::ipopt_dialect
