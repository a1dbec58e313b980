#include "core/path/unit_revision.hpp"

#include <algorithm>
#include <utility>

namespace nadir {
namespace {

/// The units are looked at again after this many steps, or as soon as a variable outgrows its own.
constexpr int kStepsPerRevision = 10;

}  // namespace

std::optional<Units> UnitRevision::find(const State& state, const SymmetricMatrix* hessian,
                                        double objective_size, bool urgent) {
  if (++steps_ <= kStepsPerRevision && !urgent &&
      max_norm(state.point.x.head(form_.curved)) <= kLaterBands.variables)
    return std::nullopt;
  steps_ = 0;
  Vector distances(form_.constraints());
  form_.find_row_distances(state.point, distances);
  const Evidence evidence{state.point.x,  form_.bounds,   distances,
                          state.gradient, state.jacobian, hessian};
  const double least_objective = form_.least_objective();
  Units factors(form_.curved, form_.constraints());
  choose_variable_units(evidence, std::max(least_objective, std::min(1.0, objective_size)),
                        kLaterBands, factors);
  // No unit falls below min(1, its first one). If it shrank with a variable that tends to 0, that
  // variable would always look like 1, and no test would find it near 0.
  factors.variables =
      factors.variables.cwiseMax(first_units_.cwiseMin(1).cwiseQuotient(form_.units.variables));
  choose_row_units(evidence, kLaterBands, factors);

  // The cost of a slack that has reached 0 must not hide the rest of the objective.
  Vector lengths = factors.variables;
  state.clear_resting(lengths);
  ObjectiveChanges changes = objective_changes(state.gradient, hessian, lengths, state.scratch[1]);
  if (changes.largest > 0) changes.largest = std::max(changes.largest, least_objective);
  choose_objective_unit(changes, kLaterBands, factors);
  return factors.all_one() ? std::nullopt : std::optional(std::move(factors));
}

double UnitRevision::extent(const State& state) const {
  return max_norm(state.point.x.head(form_.curved)
                      .cwiseProduct(form_.units.variables)
                      .cwiseQuotient(first_units_));
}

}  // namespace nadir
