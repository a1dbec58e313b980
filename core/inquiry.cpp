#include "core/inquiry.hpp"

#include <algorithm>
#include <utility>

#include "core/form/rounded_start.hpp"
#include "core/report/report.hpp"
#include "core/shortcuts/bounds_shortcut.hpp"
#include "core/shortcuts/fit_shortcut.hpp"
#include "core/verdict/resolution.hpp"

namespace nadir {
namespace {

/// A solve has stalled once this many of its claims have been refuted.
constexpr int kMostClaims = 8;

Vector leading(const Vector& vector, Index count) {
  return vector.head(std::min(count, vector.size()));
}

}  // namespace

Inquiry::Inquiry(UserProblem& solved, UserProblem& own, const Options& given,
                 const Options& options, Counts& counts)
    : solved_(solved),
      own_(own),
      options_(options),
      counts_(counts),
      progress_(options, counts),
      patterns_(dynamic_cast<Patterns*>(&own.problem)),
      checker_(options) {
  for (const auto make : {make_fit_shortcut, make_bounds_shortcut})
    if (auto shortcut = make(solved, given, options, counts))
      shortcuts_.push_back(std::move(shortcut));
}

Limits Inquiry::limits() const {
  return {as_span(own_.variable_bounds.lower), as_span(own_.variable_bounds.upper),
          as_span(own_.constraint_bounds.lower), as_span(own_.constraint_bounds.upper)};
}

Phases& Inquiry::barrier() {
  if (barrier_ && !barrier_->form.still_fits()) barrier_.reset();
  if (!barrier_) barrier_ = std::make_unique<Phases>(solved_, options_, counts_, progress_);
  return *barrier_;
}

// Returns whether it has found a minimum. If so, the claim has the multipliers, and solved.x is
// there.
Task<bool> Inquiry::start_in_logarithms() {
  if (patterns_ == nullptr || &solved_ != &own_ || options_.scaling != Scaling::gradient)
    co_return false;
  std::unique_ptr<Logarithms> logarithms = patterns_->in_logarithms(limits(), as_span(own_.x));
  if (!logarithms) co_return false;
  barrier_.reset();  // with the units of another answer
  const Vector start = own_.x;
  prelude_ =
      std::make_unique<LogarithmicStart>(own_, std::move(logarithms), options_, counts_, progress_);
  while (!prelude_->advance()) co_await Pause{&progress_.paused};
  const bool has_minimum = prelude_->show_best(claim_);
  prelude_.reset();
  own_.x = has_minimum ? claim_.x : start;
  co_return has_minimum;
}

// Complementarity is relaxed, and a model of powers begins in logarithms.
Task<Belief> Inquiry::follow_barrier(Origin origin, const UserMultipliers* warm) {
  const Relaxation::Solve solve = [this](Origin from, const UserMultipliers* multipliers) {
    claim_.clear();
    barrier_was_last_ = true;
    barrier().least_size = least_size_;
    barrier().measured_size = measured_size_;
    return barrier().follow(from, multipliers, claim_);
  };
  if (!relaxation_.rows.empty()) co_return co_await relaxation_.follow(origin, warm, solve);
  if (origin == Origin::cold) {
    const bool has_minimum = co_await start_in_logarithms();
    if (has_minimum) {
      const UserMultipliers multipliers = claim_.multipliers;
      co_return co_await solve(Origin::warm, &multipliers);
    }
  }
  co_return co_await solve(origin, warm);
}

// The first shortcut that applies, and the barrier method from where that gives up.
Task<Belief> Inquiry::follow(Origin origin, const UserMultipliers* warm) {
  claim_.clear();
  barrier_was_last_ = false;
  const auto shortcut = std::ranges::find_if(shortcuts_, &Shortcut::applies);
  if (shortcut != shortcuts_.end()) {
    (*shortcut)->follow(origin, progress_, claim_);
    const bool gave_up = claim_.belief == Belief::nothing || claim_.belief == Belief::undefined;
    if (!gave_up || progress_.interruption || (*shortcut)->is_exclusive()) co_return claim_.belief;
    solved_.x = claim_.x;
  }
  co_return co_await follow_barrier(origin, warm);
}

// The variables and rows that a rewrite adds come last.
Claim& Inquiry::own_claim(Claim& claim) {
  if (&solved_ == &own_) return claim;
  translated_ = claim;
  for (Vector* entries : {&translated_.x, &translated_.multipliers.bounds, &translated_.units,
                          &translated_.step, &translated_.flattest, &translated_.earlier})
    *entries = leading(*entries, own_.shape.variables);
  for (Vector* entries : {&translated_.multipliers.constraints, &translated_.row_weights})
    *entries = leading(*entries, own_.shape.constraints);
  return translated_;
}

void Inquiry::start_from(const Vector& own_x) {
  solved_.x.head(own_x.size()) = own_x;
  if (&solved_ != &own_) solved_.structure->complete_point(as_span(solved_.x));
}

// Where the probes have found no way on from a feasible point, the method may have stalled on
// digits that the objective does not have. Returns whether its values show a far larger size.
bool Inquiry::raises_least_size(const Claim& claim) {
  const bool is_feasible =
      claim.earlier.size() > 0 && checker_.rows.largest_relative <= options_.tolerance;
  if (verdict_.objection != Objection::none || !is_feasible) return false;
  own_.is_probed = true;
  measured_size_ = size_at_stall(own_, first_x_, claim.x);
  own_.is_probed = false;
  return measured_size_ > 10 * claim.objective_size;
}

Task<Status> Inquiry::pursue(const UserMultipliers* warm) {
  Vector feasible;  // the first such point of an earlier round
  Vector start;
  first_x_ = solved_.x.head(own_.shape.variables);
  least_size_ = measured_size_ = 0;
  Origin origin = warm != nullptr ? Origin::warm : Origin::cold;
  for (int round = 1;; ++round, origin = Origin::witness, warm = nullptr) {
    verdict_ = {};
    co_await follow(origin, warm);
    Claim& claim = own_claim(claim_);
    if (claim.belief == Belief::undefined)
      co_return round == 1 ? Status::undefined : Status::stalled;
    if (claim.belief == Belief::nothing && progress_.interruption)
      co_return *progress_.interruption;
    if (!is_minimum(claim.belief) && feasible.size() > 0) claim.earlier = feasible;

    own_.is_probed = true;
    verdict_ = checker_.check(own_, claim, progress_.deadline);
    own_.is_probed = false;
    if (claim.remark.empty()) claim.remark = own_.differences.remark();
    if (verdict_.status != Status::stalled) co_return verdict_.status;
    // The next round pauses by itself at the limit of iterations.
    if (!progress_.may_go_on() && progress_.interruption != Status::iteration_limit)
      co_return *progress_.interruption;
    if (round == kMostClaims) co_return Status::stalled;
    const bool is_new = verdict_.witness.size() > 0 && (round == 1 || verdict_.witness != start);
    // Differences may have misled the method. Better ones are a way forward too.
    own_.x = claim.x;
    const bool is_sharper = own_.improves_derivatives();
    // The objective's size gets a floor, so that the tolerance asks for no gain that the probes
    // could not tell from rounding.
    least_size_ = std::min(1.0, verdict_.blur / options_.tolerance);
    measured_size_ = 0;
    if (!is_new && !is_sharper && !raises_least_size(claim)) co_return Status::stalled;

    if (feasible.size() == 0 && claim.belief == Belief::runaway) feasible = claim.earlier;
    if (feasible.size() == 0 && verdict_.objection == Objection::lower_point) feasible = claim.x;
    start = is_new ? verdict_.witness : claim.x;
    start_from(start);
    ++progress_.restarts;
  }
}

void Inquiry::solve(const UserMultipliers* warm, bool is_sequel, const Deadline& deadline,
                    Result& result) {
  if (barrier_) barrier_->follows_pause = is_sequel && is_paused();
  task_.reset();
  prelude_.reset();
  progress_.begin_solve(deadline);
  if (patterns_ != nullptr) relaxation_.rows = patterns_->product_rows(limits());
  if (warm == nullptr) round_start_to_zero(solved_);
  task_.emplace(pursue(warm));
  report(result);
}

bool Inquiry::resume(const Deadline& deadline, Result& result) {
  if (!is_paused() || !snapshot_.restore(solved_)) return false;
  progress_.resume(deadline);
  report(result);
  return true;
}

void Inquiry::report(Result& result) {
  if (is_paused()) {
    snapshot_.take(solved_);
    if (prelude_) prelude_->show_best(best_);
    if (!prelude_) barrier_->show_best(best_);
  }
  result.status = is_paused() ? progress_.interruption.value_or(Status::stopped) : task_->result();
  result.iterations = progress_.iterations;
  Claim& claim = is_paused() ? own_claim(best_) : &solved_ == &own_ ? claim_ : translated_;
  if (verdict_.witness.size() > 0) {
    claim.x = verdict_.witness;
    claim.stationarity = kUnknown;
  }
  if (result.status > Status::loosely_optimal) checker_.rows.measure(own_, claim.x, claim.units);
  report_point(own_, claim, checker_.rows, options_, result);
  explain(own_, claim, verdict_, options_, result);
  if (barrier_was_last_) explain_path(*barrier_, result);
}

// A shortcut leaves no factors. From its answer, the barrier method needs only its finish.
Phases& Inquiry::factors() {
  if (barrier_was_last_) return *barrier_;
  progress_.begin_solve({}, Progress::Audience::none);
  solved_.x = claim_.x;
  Claim again;
  const Task<Belief> run = barrier().follow(Origin::warm, &claim_.multipliers, again);
  if (run.has_ended()) run.result();
  barrier_was_last_ = true;
  return *barrier_;
}

}  // namespace nadir
