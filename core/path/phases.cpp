#include "core/path/phases.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/path/evidence.hpp"
#include "core/start/first_point.hpp"
#include "core/steps/multipliers.hpp"

namespace nadir {
namespace {

/// The objective's weight beside the violation, for a gradient of size 1, in the order tried. Only
/// a minimum with the weight 0 shows that the problem is infeasible.
constexpr std::array kObjectiveWeights{1e-2, 1e-5, 0.0};
/// The stiffness of the term that holds an elastic phase near its start, over that weight.
constexpr double kStiffness = 0.1;
/// The tolerance of an elastic phase, over its weight. Such a phase need only lead back to
/// feasibility.
constexpr double kWeightedTolerance = 1e-4;
/// The first elastic phase ends at this share of the violation, the second at its square, and so
/// on.
constexpr double kRestoredShare = 0.1;
/// A weight is too large if it lets the violation grow this many times.
constexpr double kStrayFactor = 100;
/// The first mu of an elastic phase, over the largest violation.
constexpr double kElasticMuOverViolation = 0.1;
/// The standard form takes over with at least this mu, since the objective may be far from its
/// least.
constexpr double kLeastMuAfterElastic = 1e-3;
/// A path goes to the elastic form and back at most this often.
constexpr int kMostEpisodes = 30;

}  // namespace

Phases::Elastic::Elastic(Phases& phases, const Options& options)
    : form(phases.form, phases.main.state.jacobian),
      iteration(form, options, phases.form.user.shape),
      point(phases.main.state.make_point()) {}

Phases::Phases(UserProblem& user, const Options& options, Counts& counts, Progress& progress)
    : form(user),
      main(form, options, user.shape),
      monitor(form, options, progress),
      options_(options),
      counts_(counts),
      progress_(progress),
      revision_(form) {
  ++counts.analyses;
}

void Phases::go_to(const Vector& x) {
  main.state.point.x = x;
  main.state.evaluate(main.state.point);
  main.state.differentiate();
}

bool Phases::start_elastic(const Point& from, double weight, double stiffness, double least_mu) {
  if (!elastic_) elastic_ = std::make_unique<Elastic>(*this, options_);
  auto& [elastic_form, iteration, point] = *elastic_;
  State& state = iteration.state;
  const double mu = std::max(kElasticMuOverViolation * max_norm(from.constraints), least_mu);
  // The iterates may be jammed against their bounds.
  point = from;
  push_inside(form.bounds, std::min(options_.bound_push, mu), 0, form.variables(), point.x);
  if (!form.evaluate(point)) point = from;
  elastic_form.weight = weight;
  elastic_form.stiffness = stiffness;
  elastic_form.start_from(point, mu, state.point.x);
  state.load_bounds();
  if (!state.evaluate(state.point) || !state.differentiate()) return false;
  state.z = mu * state.gaps.cwiseInverse();
  // The y that balances the multipliers of v and w.
  const Index rows = form.constraints();
  state.y = (state.z.tail(rows) - state.z.segment(state.z.size() - 2 * rows, rows)) / 2;
  iteration.restart(mu, false);
  return true;
}

void Phases::leave_elastic() {
  const Iteration& iteration = elastic_->iteration;
  go_to(elastic_->point.x);
  const double mu =
      std::max({iteration.mu.value(), iteration.state.residuals.average_gap, kLeastMuAfterElastic});
  main.state.z = mu * main.state.gaps.cwiseInverse();
  main.estimate_multipliers();
  main.restart(mu, false);
}

// Runs the elastic form with one weight after another, until the violation has fallen enough.
Task<Phases::Restoration> Phases::restore(int episode) {
  Point& from = main.state.point;
  const double violation = from.constraints.lpNorm<1>();
  const double enough = std::pow(kRestoredShare, episode + 1) * violation;
  const double steepness = std::max(1.0, max_norm(main.state.gradient));
  for (const double relative_weight : kObjectiveWeights) {
    const double weight = relative_weight / steepness;
    if (!start_elastic(from, weight, kStiffness * relative_weight, kEpsilon))
      co_return Restoration::failed;
    const double tolerance = std::max(options_.tolerance, kWeightedTolerance * weight);
    ElasticGoal goal(form, monitor, elastic_->point, tolerance, enough,
                     weight > 0 ? kStrayFactor * std::max(1.0, violation) : kInfinity);
    const Ending ending = co_await elastic_->iteration.run(goal, progress_.deadline);
    elastic_->iteration.collect(counts_);
    if (goal.outcome == ElasticGoal::Outcome::strayed) continue;
    if (goal.outcome == ElasticGoal::Outcome::restored || monitor.is_feasible(monitor.violation)) {
      leave_elastic();
      co_return Restoration::restored;
    }
    go_to(elastic_->point.x);
    if (weight == 0 && ending == Ending::converged) co_return Restoration::infeasible;
  }
  co_return Restoration::failed;
}

// Where the constraints leave no interior, the barrier's multipliers grow without bound, and prove
// nothing. The elastic form always has an interior and bounded multipliers, and with a small weight
// it has the same minimum. So it is solved from the best point, and its answer is put to the tests.
Task<Belief> Phases::solve_with_soft_rows() {
  State& state = main.state;
  if (monitor.best.violation > 0 || form.constraints() == 0) co_return Belief::nothing;
  go_to(monitor.best.x);
  const double weight = kObjectiveWeights[0] / std::max(1.0, max_norm(state.gradient));
  if (!start_elastic(state.point, weight, 0, weight * kLeastMuAfterElastic))
    co_return Belief::nothing;
  elastic_->iteration.restart(elastic_->iteration.mu.value(), true);
  const double tolerance =
      weight * options_.tolerance *
      std::min(1.0, std::max(form.least_objective(), std::abs(state.point.objective)));
  ElasticGoal goal(form, monitor, elastic_->point, tolerance, ElasticGoal::kToTheEnd, kStrayFactor);
  co_await elastic_->iteration.run(goal, progress_.deadline);
  elastic_->iteration.collect(counts_);
  if (goal.outcome == ElasticGoal::Outcome::strayed) co_return Belief::nothing;

  const State& soft = elastic_->iteration.state;
  state.point = elastic_->point;
  state.point.barrier = state.barrier.value(state.point.x);
  state.differentiate();
  state.y = soft.y / weight;
  state.z = soft.z.head(state.z.size()) / weight;
  main.restart(elastic_->iteration.mu.value() / weight, true);
  const std::optional<Ending> ending = co_await open(Opening::barrier);
  co_return ending == Ending::converged || ending == Ending::called_off ? monitor.belief
                                                                        : Belief::nothing;
}

// Nothing is returned if the opening has failed in a way that calls for a new start.
Task<std::optional<Ending>> Phases::open(Opening opening) {
  OptimumGoal goal(form, options_, monitor, revision_);
  goal.is_impatient = std::exchange(is_first_run_, false) && opening == Opening::barrier;
  if (opening == Opening::equations)
    co_return co_await main.run_on_equations(goal, progress_.deadline);
  if (opening == Opening::finish) {
    const std::optional<Ending> ending = co_await main.finish_at_once(goal, progress_.deadline);
    if (ending) co_return ending;
  }
  co_return co_await main.run(goal, progress_.deadline);
}

// One path: the standard form and the elastic form in turns, until either has a claim.
Task<Belief> Phases::alternate(Opening opening) {
  for (int episode = 0; episode < kMostEpisodes; ++episode, opening = Opening::barrier) {
    if (opening != Opening::elastic) {
      const std::optional<Ending> ending = co_await open(opening);
      started_poorly_ = !ending || ending == Ending::poor_start;
      if (started_poorly_) co_return Belief::nothing;
      if (ending == Ending::converged || ending == Ending::called_off) co_return monitor.belief;
      if (monitor.is_feasible(monitor.violation)) co_return Belief::nothing;
    }
    const Restoration restoration = co_await restore(episode);
    if (restoration == Restoration::failed) co_return Belief::nothing;
    if (restoration == Restoration::infeasible)
      co_return monitor.best.violation > 0 ? Belief::least_violation : Belief::nothing;
  }
  co_return Belief::nothing;
}

Beginning Phases::start(const StartRequest& request) {
  form.user.x = first_x_;
  const Beginning beginning =
      find_start(form, main.state, main.model.hessian, options_, request, measured_size);
  if (least_size > 0) form.least_user_objective = least_size;
  const Structure* structure = form.user.structure;
  // With linear constraints the first step does not depend on y.
  if (beginning.defined && beginning.opening != Opening::equations && request.warm == nullptr &&
      !form.user.shape.linear_constraints)
    main.estimate_multipliers();
  if (beginning.defined && beginning.opening != Opening::equations)
    main.restart(beginning.mu, structure != nullptr && structure->has_rounded_norms());
  revision_.restart();
  for (int k = 0; k < beginning.steps; ++k) progress_.count(StepKind::newton);
  return beginning;
}

// Goes back to the user's start, with units that are chosen anew.
bool Phases::start_again(bool with_units) {
  ++progress_.restarts;
  const Units old = form.units;
  const bool defined =
      start({.bands = with_units ? kFirstBands : kLaterBands, .barrier_only = true}).defined;
  Units factors = form.units;
  monitor.convert(main.state, factors /= old);
  return defined;
}

// Leaves in the state the point that the user gets where there is no minimum.
void Phases::settle_for(Belief belief, State& state) {
  if (belief == Belief::nothing && monitor.best.objective < kInfinity) {
    state.point.x = monitor.best.x;
    state.y = monitor.best.y;
    state.z = monitor.best.z;
  }
  if (belief == Belief::least_violation) {
    state.y.setZero();
    state.z.setZero();
  }
  // The rows that a rewrite has added then hold, so that the user's own rows show the violation.
  if (form.user.structure != nullptr) {
    form.move_user_to(state.point.x);
    form.user.structure->complete_point(as_span(form.user.x));
    form.take_user_point(state.point.x);
  }
  form.evaluate(state.point);
  state.differentiate();
}

// If the first steps make no headway, the path begins again: without the units of small starts,
// which may only stand for 0, and then towards feasibility first. If that fails too, the barrier
// method gets its time after all.
Task<Belief> Phases::take_first_path(Opening opening) {
  Belief belief = co_await alternate(opening);
  const bool has_small_unit = (form.units.variables.array() < 1).any();
  if (started_poorly_ && opening == Opening::barrier && has_small_unit && start_again(false)) {
    is_first_run_ = true;
    belief = co_await alternate(opening);
  }
  began_elastic_ = started_poorly_ && start_again(true);
  if (began_elastic_) {
    belief = co_await alternate(Opening::elastic);
    if (belief == Belief::nothing && monitor.best.violation > 0 && start_again(true))
      belief = co_await alternate(Opening::barrier);
  }
  if (belief == Belief::nothing) belief = co_await solve_with_soft_rows();
  co_return belief;
}

// It differs from the first in all that can: units only for extreme sizes, a monotone mu, the exact
// Hessian, and the other opening.
Task<Belief> Phases::take_second_path() {
  if (!start_again(false)) co_return Belief::nothing;
  main.restart(options_.mu_start, true);
  const bool feasible =
      monitor.is_feasible(measure_violation(form, main.state.point, main.state.jacobian));
  const Opening opening = feasible || began_elastic_ ? Opening::barrier : Opening::elastic;
  Belief belief = co_await alternate(opening);
  if (belief == Belief::nothing) belief = co_await solve_with_soft_rows();
  co_return belief;
}

void Phases::make_claim(Belief belief, Claim& claim) {
  claim.belief = belief;
  solved_last_ = is_minimum(belief);
  if (solved_last_) refit_bound_multipliers(main.state);
  if (!solved_last_) settle_for(belief, main.state);
  main.state.find_dual_residual();
  gather_evidence(form, main.state, main, monitor, claim);
}

// The run may go on later, so its state stays as it is.
void Phases::show_best(Claim& claim) {
  if (!spare_) spare_ = std::make_unique<State>(main.state);
  spare_->load_bounds();
  spare_->point = main.state.point;
  spare_->y = main.state.y;
  spare_->z = main.state.z;
  claim.clear();
  settle_for(Belief::nothing, *spare_);
  spare_->find_dual_residual();
  gather_evidence(form, *spare_, main, monitor, claim);
  main.collect(counts_);
  if (elastic_) elastic_->iteration.collect(counts_);
}

Task<Belief> Phases::follow(Origin origin, const UserMultipliers* warm, Claim& claim) {
  const bool is_sequel = std::exchange(follows_pause, false) && warm != nullptr;
  monitor.begin_solve(is_sequel);
  first_x_ = form.user.x;
  is_first_run_ = origin == Origin::cold;
  const Beginning beginning = start({.warm = warm,
                                     .least_mu = is_sequel ? main.mu.value() : 0,
                                     .keep_units = is_sequel || (warm != nullptr && solved_last_),
                                     .stays_near = origin == Origin::witness});
  solved_last_ = false;
  if (beginning.defined) {
    const Belief first = co_await take_first_path(beginning.opening);
    make_claim(first, claim);
    const bool has_other_path = form.constraints() + main.state.z.size() > 0 || form.has_squares();
    if ((first == Belief::nothing || first == Belief::least_violation) && has_other_path) {
      const double violation = monitor.best.violation;
      const Belief second = co_await take_second_path();
      // A minimum of the violation stands unless the second path does better.
      if (first != Belief::least_violation || second != Belief::nothing ||
          monitor.best.violation < violation / 2)
        make_claim(second, claim);
    }
  } else {
    claim.belief = Belief::undefined;
    gather_evidence(form, main.state, main, monitor, claim);
  }
  main.collect(counts_);
  co_return claim.belief;
}

}  // namespace nadir
