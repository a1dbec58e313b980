#include "cli/history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace nadir::cli {

void History::record(const Iterate& iterate) {
  const auto rank = [this](const Iterate& point) {
    return std::pair(std::max(point.violation, tolerance_), sense_ * point.objective);
  };
  if (iterates_.empty() || rank(iterate) <= rank(iterates_[best_])) {
    best_ = iterates_.size();
    best_x_.assign(iterate.x.begin(), iterate.x.end());
  }
  iterates_.push_back(iterate);
  iterates_.back().x = {};
}

void History::restore_best(Problem& problem, Result& result) const {
  if (best_ + 1 >= iterates_.size()) return;
  const Iterate& best = iterates_[best_];
  result.x = best_x_;
  result.objective = best.objective;
  problem.constraints(result.x, result.constraints);
  result.violation = best.violation;
  // These were measured at the last point.
  result.stationarity = result.lowest_curvature = std::numeric_limits<double>::quiet_NaN();
  result.violated.clear();
  result.notes = {fmt::format(
      "The point given is the best so far, iterate {}, with objective {:.10g} and violation "
      "{:.2e}. The multipliers are those of the last.",
      best.iteration, best.objective, best.violation)};
}

}  // namespace nadir::cli
