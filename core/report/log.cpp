#include "core/report/log.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <cstdio>

namespace nadir {
namespace {

constexpr int kRowsPerHeading = 20;
constexpr std::array kStepWords{"-", "newton", "modified", "lin", "curvilinear", "trust region"};

// Unlike fmt::print, fputs does not throw when the output has been closed.
void emit(const Options& options, const std::string& line) {
  if (options.log) return options.log(line);
  std::fputs((line + '\n').c_str(), stdout);
}

void log_iterate(const Options& options, const Iterate& iterate) {
  if (iterate.iteration % kRowsPerHeading == 0)
    emit(options,
         "iter     objective    inf_pr   inf_du lg(mu)  ||d||   alpha_du alpha_pr ls "
         "curvature step");
  const std::string curvature =
      std::isnan(iterate.lowest_curvature) ? "-" : fmt::format("{:.2e}", iterate.lowest_curvature);
  emit(options,
       fmt::format("{:4}{} {:14.7e} {:8.2e} {:8.2e} {:5.1f} {:8.2e} {:8.2e} {:8.2e} {:2} {:>9} {}",
                   iterate.iteration, iterate.elastic ? 'e' : ' ', iterate.objective,
                   iterate.violation, iterate.stationarity, std::log10(iterate.mu),
                   iterate.step_norm, iterate.dual_step, iterate.primal_step, iterate.trials,
                   curvature, kStepWords.at(static_cast<std::size_t>(iterate.step))));
}

}  // namespace

Options with_table(Options options) {
  if (options.log_level < kTableLevel) return options;
  options.callback = [user = options](const Iterate& iterate) {
    log_iterate(user, iterate);
    return !user.callback || user.callback(iterate);
  };
  return options;
}

void log_summary(const Options& options, const Result& result) {
  if (options.log_level >= kTableLevel) emit(options, "");
  emit(options, fmt::format("status            {}: {}", to_string(result.status), result.message));
  emit(options, fmt::format("objective         {:.12g}", result.objective));
  emit(options, fmt::format("violation         {:.2e}", result.violation));
  emit(options, fmt::format("stationarity      {:.2e}", result.stationarity));
  if (result.second_order_checked)
    emit(options, fmt::format("lowest curvature  {:.2e}", result.lowest_curvature));
  emit(options, fmt::format("iterations        {} in {:.3g} s", result.iterations, result.seconds));
  for (const std::string& note : result.notes) emit(options, "note              " + note);
}

}  // namespace nadir
