#include "core/path/elastic_goal.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {

bool ElasticGoal::is_stationary(const State& state, const SymmetricMatrix* /*hessian*/) {
  return state.residuals.error() <= tolerance_ && state.residuals.average_gap <= worthwhile_gain();
}

bool ElasticGoal::is_settled(const State& state, const Direction& step, Factors /*factors*/) {
  return std::abs(state.dual_residual.dot(step.x)) <= worthwhile_gain();
}

double ElasticGoal::worthwhile_gain() const {
  return enough_ == kToTheEnd ? tolerance_ : kViolationPrecision * violation();
}

double ElasticGoal::least_mu() const {
  return kLeastMuOverTolerance * std::min(tolerance_, worthwhile_gain());
}

std::optional<Ending> ElasticGoal::review(const Sighting& sighting) {
  point_.x = sighting.state.point.x.head(point_.x.size());
  form_.evaluate(point_);
  if (std::isnan(first_objective_)) first_objective_ = sighting.state.point.objective;
  const ViolationMeasure measure = measure_violation(form_, point_, sighting.state.jacobian);
  monitor_.record(sighting, point_, measure);
  if (enough_ != kToTheEnd && (violation() <= enough_ || monitor_.is_feasible(measure)) &&
      sighting.step.taken())
    outcome = Outcome::restored;
  else if (violation() > too_much_ || sighting.state.point.objective < first_objective_ - too_much_)
    outcome = Outcome::strayed;
  if (outcome != Outcome::undecided) return Ending::called_off;
  if (sighting.converged) return Ending::converged;
  stagnation_.observe(sighting.state, sighting.step);
  if (stagnation_.iterations >= kInfeasiblePatience) return Ending::stuck;
  return std::nullopt;
}

}  // namespace nadir
