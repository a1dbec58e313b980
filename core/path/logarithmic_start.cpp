#include "core/path/logarithmic_start.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir {

LogarithmicStart::LogarithmicStart(UserProblem& user, std::unique_ptr<Logarithms> logarithms,
                                   const Options& options, Counts& counts, Progress& progress)
    : user_(user),
      logarithms_(std::move(logarithms)),
      options_(options),
      progress_(progress),
      own_options_(options),
      own_progress_(own_options_, counts),
      own_problem_(logarithms_->problem(), logarithms_->problem().shape(), counts) {
  own_problem_.problem.begin_solve();
  own_problem_.begin_solve();
  // These limits are in the user's units, and the solve that follows will meet them.
  own_options_.max_violation = kInfinity;
  own_options_.max_dual_residual = own_options_.max_complementarity = kInfinity;
  phases_.emplace(own_problem_, own_options_, counts, own_progress_);
}

void LogarithmicStart::convert(const Iterate& iterate, Claim& claim) const {
  const Bounds& bounds = user_.variable_bounds;
  claim.x.resize(user_.x.size());
  for (Index j = 0; j < claim.x.size(); ++j)
    claim.x[j] = std::clamp(std::exp(iterate.x[j]), bounds.lower[j], bounds.upper[j]);
  claim.units = claim.x;
  auto& [of_rows, of_bounds] = claim.multipliers;
  of_rows = Vector::Zero(user_.shape.constraints);
  of_bounds = Vector::Zero(user_.shape.variables);
  logarithms_->convert_multipliers(iterate.x, iterate.multipliers, iterate.bound_multipliers,
                                   as_span(of_rows), as_span(of_bounds));
}

// The other figures of the iterate stay those of the problem in logarithms.
bool LogarithmicStart::show(Iterate iterate) {
  Claim shown;
  convert(iterate, shown);
  Rows rows;
  rows.measure(user_, shown.x, user_.variable_units);
  iterate.x = as_span(shown.x);
  iterate.multipliers = as_span(shown.multipliers.constraints);
  iterate.bound_multipliers = as_span(shown.multipliers.bounds);
  iterate.objective = user_.objective;
  iterate.violation = max_norm(rows.excess);
  iterate.relative_violation = rows.largest_relative;
  progress_.iterations = earlier_iterations_ + iterate.iteration;
  progress_.show(iterate);
  return !progress_.interruption;
}

bool LogarithmicStart::advance() {
  const auto iterations_left = [this] { return kSideIterations - own_progress_.all_iterations(); };
  earlier_iterations_ = progress_.iterations;
  own_options_.max_iterations =
      std::min(options_.max_iterations - earlier_iterations_, iterations_left());
  own_options_.callback = nullptr;
  if (options_.callback) own_options_.callback = [this](const Iterate& at) { return show(at); };
  if (run_) {
    own_progress_.resume(progress_.deadline);
  } else {
    own_progress_.begin_solve(progress_.deadline);
    run_.emplace(phases_->follow(Origin::cold, nullptr, claim_));
  }
  progress_.iterations = earlier_iterations_ + own_progress_.iterations;
  if (run_->has_ended()) run_->result();
  return run_->has_ended() || iterations_left() <= 0 || progress_.may_go_on();
}

bool LogarithmicStart::show_best(Claim& claim) {
  if (!run_->has_ended()) phases_->show_best(claim_);
  claim.clear();
  convert({.x = as_span(claim_.x),
           .multipliers = as_span(claim_.multipliers.constraints),
           .bound_multipliers = as_span(claim_.multipliers.bounds)},
          claim);
  return is_minimum(claim_.belief) && all_finite(claim.x) &&
         all_finite(claim.multipliers.constraints) && all_finite(claim.multipliers.bounds);
}

}  // namespace nadir
