#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <nadir/solver.hpp>
#include <stdexcept>
#include <utility>

#include "core/conflict/search.hpp"
#include "core/local_solver.hpp"
#include "core/options/options_check.hpp"
#include "core/report/log.hpp"
#include "core/starts.hpp"
#include "core/tally.hpp"

namespace nadir {
namespace {

Problem& require(const std::unique_ptr<Problem>& problem) {
  if (!problem) throw std::invalid_argument("the Solver was given a null Problem");
  return *problem;
}

/// A true multiplier can be infinite, as that of x = 0 under sqrt(x), but it is no place to start.
void copy_finite_part(const std::vector<double>& multipliers, std::vector<double>& copy) {
  copy = multipliers;
  std::ranges::replace_if(
      copy, [](double value) { return !std::isfinite(value); }, 0.0);
}

bool was_cut_short(Status status) {
  return status == Status::iteration_limit || status == Status::time_limit ||
         status == Status::stopped;
}

void solve_in(Workplace& workplace, Problem& problem, const Options& options, const Start& start,
              Result& result) {
  const Deadline deadline(options.time_limit);
  if (options.starts > 1)
    result = solve_from_starts(problem, options, start, deadline, workplace);
  else
    workplace.solver->solve(start, deadline, result);
  if (options.log_level >= kSummaryLevel) log_summary(options, result);
}

/// The indices of `handles`, which must belong to `owner` and lie below `count`.
template <class Kind>
std::vector<int> indices_of(std::span<const Handle<Kind>> handles, const void* owner,
                            std::size_t count, const char* kind) {
  std::vector<int> indices;
  indices.reserve(handles.size());
  for (const Handle<Kind>& handle : handles) {
    if (handle.owner != owner || handle.index < 0 || std::cmp_greater_equal(handle.index, count))
      throw std::invalid_argument(
          fmt::format("{} {} is not in the model that this Solver solved", kind, handle.index));
    indices.push_back(handle.index);
  }
  return indices;
}

void shift_values(std::span<const int> series, int steps, std::vector<double>& values) {
  if (steps < 0)
    throw std::invalid_argument(fmt::format("a shift takes 0 steps or more, not {}", steps));
  for (std::size_t k = steps; k < series.size(); ++k) values[series[k - steps]] = values[series[k]];
}

}  // namespace

struct Solver::State {
  State(Problem& source, Options settings)
      : problem(source),
        options(std::move(settings)),
        workplace{nullptr, std::make_unique<LocalSolver>(problem, options)} {}

  const Result& solve(const Start& start);
  const Result& solve_warm(const Result& start, Sequel sequel = Sequel::none);
  const Result& solve_again(bool even_if_cut_short);
  Result& last_point();
  LocalSolver& factors(const char* purpose) const;
  const std::vector<double>& own_start();

  std::unique_ptr<Problem> owned;
  Problem& problem;
  Options options;
  Workplace workplace;
  /// Whether the LocalSolver has other options than these. It gets these at the next solve, so that
  /// it keeps its factors until then.
  bool options_are_stale = false;
  Result* last = nullptr;  // `answer`, if that holds one
  bool is_shifted = false;
  // These keep their memory from solve to solve.
  Result answer, warm_start;
  std::vector<double> start_of_last, present_start;
  std::atomic_flag is_busy;
};

/// The sole use of a Solver's state, for the length of one call.
class Solver::Turn {
 public:
  explicit Turn(const Solver& solver) : state_(solver.state_.get()) {
    if (state_ == nullptr) throw std::logic_error("this Solver is used after it was moved");
    if (state_->is_busy.test_and_set(std::memory_order_acquire))
      throw std::logic_error(
          "this Solver is busy: each thread needs its own, and so does a callback");
  }
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
  ~Turn() { state_->is_busy.clear(std::memory_order_release); }

  State* operator->() const { return state_; }

 private:
  State* state_;
};

const std::vector<double>& Solver::State::own_start() {
  present_start.assign(answer.x.size(), 0);
  problem.start(present_start);
  return present_start;
}

const Result& Solver::State::solve(const Start& start) {
  last = nullptr;
  is_shifted = false;
  if (options_are_stale) workplace.solver->set_options(options);
  // The winner among several starts has the options of that one start.
  options_are_stale = options.starts > 1;
  solve_in(workplace, problem, options, start, answer);
  start_of_last = own_start();
  last = &answer;
  return answer;
}

// It takes a copy, since `start` may be `answer`.
const Result& Solver::State::solve_warm(const Result& start, Sequel sequel) {
  warm_start.x = start.x;
  copy_finite_part(start.multipliers, warm_start.multipliers);
  copy_finite_part(start.bound_multipliers, warm_start.bound_multipliers);
  return solve({warm_start.x, true, warm_start.multipliers, warm_start.bound_multipliers, sequel});
}

const Result& Solver::State::solve_again(bool even_if_cut_short) {
  const bool resumes = last && even_if_cut_short && was_cut_short(last->status);
  if (!(resumes || (last && is_solved(last->status))) || own_start() != start_of_last)
    return solve({});
  if (!resumes || options.starts > 1) return solve_warm(answer);
  return solve_warm(answer, is_shifted ? Sequel::shifted : Sequel::resumed);
}

Result& Solver::State::last_point() {
  if (!last) throw std::logic_error("a shift needs a solve before it");
  is_shifted = true;
  return *last;
}

LocalSolver& Solver::State::factors(const char* purpose) const {
  if (!last || !is_solved(last->status))
    throw std::logic_error(fmt::format("{} needs an optimal solve before it", purpose));
  return *workplace.solver;
}

Solver::Solver(Problem& problem, Options options)
    : state_(std::make_unique<State>(problem, std::move(options))) {}

Solver::Solver(std::unique_ptr<Problem> problem, Options options)
    : Solver(require(problem), std::move(options)) {
  state_->owned = std::move(problem);
}

Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;
Solver::~Solver() = default;

Result Solver::solve() { return Turn(*this)->solve_again(false); }

Result Solver::resume() { return Turn(*this)->solve_again(true); }

const Result& Solver::solve_in_place() { return Turn(*this)->solve_again(false); }

const Result& Solver::resume_in_place() { return Turn(*this)->solve_again(true); }

Result Solver::solve(const Result& start) { return Turn(*this)->solve_warm(start); }

Result Solver::solve_from(std::span<const double> x) {
  if (x.empty()) throw std::invalid_argument("the start has no entries in x");
  return Turn(*this)->solve({.x = x});
}

void Solver::reset() { Turn(*this)->last = nullptr; }

void Solver::shift(std::span<const VariableHandle> series, int steps) {
  const Turn state(*this);
  Result& point = state->last_point();
  const std::vector<int> indices = indices_of(series, point.owner, point.x.size(), "variable");
  shift_values(indices, steps, point.x);
  shift_values(indices, steps, point.bound_multipliers);
}

void Solver::shift(std::span<const ConstraintHandle> series, int steps) {
  const Turn state(*this);
  Result& point = state->last_point();
  shift_values(indices_of(series, point.owner, point.multipliers.size(), "constraint"), steps,
               point.multipliers);
}

const Result& Solver::last_result() const {
  const Turn state(*this);
  if (!state->last) throw std::logic_error("this Solver has no result: it needs a solve first");
  return *state->last;
}

const Options& Solver::options() const {
  if (!state_) throw std::logic_error("this Solver is used after it was moved");
  return state_->options;
}

void Solver::set_options(Options options) {
  const Turn state(*this);
  check_options(options);
  state->options = std::move(options);
  state->options_are_stale = true;
}

Sensitivity Solver::sensitivity(const ParameterHandle& parameter) {
  const Turn state(*this);
  LocalSolver& solver = state->factors("a sensitivity");
  if (parameter.owner != state->last->owner)
    throw std::invalid_argument(
        fmt::format("parameter {} belongs to another model than this Solver", parameter.index));
  Sensitivity rates = solver.sensitivity(parameter.index);
  rates.lifetime = state->last->lifetime;
  return rates;
}

Covariance Solver::covariance(const std::vector<VariableHandle>& variables, Estimator estimator) {
  const Turn state(*this);
  LocalSolver& solver = state->factors("a covariance");
  const Result& answer = *state->last;
  return solver.covariance(
      indices_of(std::span(variables), answer.owner, answer.x.size(), "variable"), estimator);
}

Conflict Solver::conflict() {
  const Turn state(*this);
  if (!state->last || state->last->status != Status::infeasible)
    throw std::logic_error("a conflict needs an infeasible solve before it");
  return find_conflict(state->problem, state->options, state->last->x,
                       state->workplace.solver->variable_units());
}

Result solve(Problem& problem, const Options& options) {
  Workplace workplace{nullptr, std::make_unique<LocalSolver>(problem, options)};
  Result result;
  solve_in(workplace, problem, options, {}, result);
  return result;
}

std::string_view version() { return NADIR_VERSION; }

}  // namespace nadir
