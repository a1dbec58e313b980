#include "ipopt/table.hpp"

#include <fmt/format.h>

#include <cmath>

namespace nadir::ipopt {

// Ipopt's column lg(rg) stays empty. Its r marks restoration, which is nadir's elastic phase. The
// lowest curvature stands at the end, where Ipopt may print free text.
std::string table_row(const Iterate& iterate) {
  constexpr int kRowsPerHeading = 20;
  constexpr const char* kHeadings =
      "iter     objective    inf_pr   inf_du lg(mu)  ||d||   lg(rg) alpha_du alpha_pr ls "
      "curvature\n";
  const double curvature = iterate.lowest_curvature;
  return fmt::format(
      "{}{:4}{} {:14.7e} {:8.2e} {:8.2e} {:5.1f} {:8.2e}     -  {:8.2e} {:8.2e} {:2} {:>9}",
      iterate.iteration % kRowsPerHeading == 0 ? kHeadings : "", iterate.iteration,
      iterate.elastic ? 'r' : ' ', iterate.objective, iterate.violation, iterate.stationarity,
      std::log10(iterate.mu), iterate.step_norm, iterate.dual_step, iterate.primal_step,
      iterate.trials, std::isnan(curvature) ? "-" : fmt::format("{:.2e}", curvature));
}

std::string table_end(const Result& result) {
  return fmt::format("\nNumber of Iterations....: {}", result.iterations);
}

}  // namespace nadir::ipopt
