#include <fmt/core.h>

#include <nadir/solver.hpp>
#include <new>
#include <stdexcept>
#include <utility>

#include "core/report/log.hpp"
#include "core/report/report.hpp"

namespace nadir {
namespace {

void copy_start(const std::vector<double>& from, Vector& to, const char* name) {
  if (std::ssize(from) != to.size())
    throw std::invalid_argument(fmt::format(
        "the start has {} entries in {}, and the problem needs {}", from.size(), name, to.size()));
  to = Eigen::Map<const Vector>(from.data(), to.size());
  if (!all_finite(to))
    throw std::invalid_argument(
        fmt::format("the start has an entry in {} that is not finite", name));
}

Problem& require(const std::unique_ptr<Problem>& problem) {
  if (!problem) throw std::invalid_argument("the Solver was given a null Problem");
  return *problem;
}

}  // namespace

struct Solver::State {
  State(Problem& problem, Options settings)
      : user(problem, counts),
        options(with_table(resolve_options(std::move(settings), user.shape))) {}

  const UserMultipliers* read_start(const Result* start);
  void attempt(const Result* start, const Deadline& deadline, Result& result);
  Result solve(const Result* start);

  std::unique_ptr<Problem> owned;
  Counts counts;
  UserProblem user;
  Options options;
  std::unique_ptr<Phases> phases;
  UserMultipliers multipliers;
  std::optional<Result> answer;  // of the last solve, if that was optimal
};

// Sets user.x, and returns the multipliers to start from, if any.
const UserMultipliers* Solver::State::read_start(const Result* start) {
  if (start == nullptr && !options.warm_start) return nullptr;
  multipliers.constraints.setZero(user.shape.constraints);
  multipliers.bounds.setZero(user.shape.variables);
  if (start != nullptr) {
    copy_start(start->x, user.x, "x");
    copy_start(start->multipliers, multipliers.constraints, "multipliers");
    copy_start(start->bound_multipliers, multipliers.bounds, "bound_multipliers");
    return &multipliers;
  }
  user.problem.start_multipliers(as_span(multipliers.constraints), as_span(multipliers.bounds));
  if (!all_finite(multipliers.constraints) || !all_finite(multipliers.bounds))
    throw std::invalid_argument("a starting multiplier is not finite");
  return &multipliers;
}

void Solver::State::attempt(const Result* start, const Deadline& deadline, Result& result) {
  const UserMultipliers* warm = read_start(start);
  if (phases && !phases->form.still_fits()) phases.reset();
  if (!phases) phases = std::make_unique<Phases>(user, options, counts);
  result.status = phases->solve(warm, deadline);
  report_point(*phases, options, result);
  explain(*phases, options, result);
}

Result Solver::State::solve(const Result* start) {
  const Deadline deadline(options.time_limit);
  counts = {};
  user.begin_solve();
  Result result{.objective = kUnknown,
                .multipliers = std::vector<double>(user.shape.constraints),
                .bound_multipliers = std::vector<double>(user.shape.variables),
                .violation = kUnknown,
                .stationarity = kUnknown,
                .lowest_curvature = kUnknown,
                .owner = user.shape.owner};
  const auto refuse = [&](std::string reason) {
    phases.reset();
    result.status = Status::too_large;
    result.message = std::move(reason);
    const Vector x =
        user.x.cwiseMax(user.variable_bounds.lower).cwiseMin(user.variable_bounds.upper);
    result.x.assign(x.begin(), x.end());
    result.constraints.assign(user.shape.constraints, kUnknown);
  };
  try {
    attempt(start, deadline, result);
  } catch (const TooLarge& refusal) {
    refuse(refusal.reason);
  } catch (const std::bad_alloc&) {
    refuse("memory ran out; hessian=lbfgs and method=cg need the least");
  }
  result.counts = counts;
  result.seconds = deadline.elapsed();
  if (options.log_level >= kSummaryLevel) log_summary(options, result);
  return result;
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

Result Solver::solve() {
  const std::optional<Result> last = std::exchange(state_->answer, std::nullopt);
  Result result = state_->solve(last ? &*last : nullptr);
  if (result.status <= Status::loosely_optimal) state_->answer = result;
  return result;
}

Result Solver::solve(const Result& start) {
  state_->answer = start;
  return solve();
}

void Solver::reset() { state_->answer.reset(); }

Sensitivity Solver::sensitivity(ParameterHandle parameter) {
  if (parameter.owner != state_->user.shape.owner)
    throw std::invalid_argument(
        fmt::format("parameter {} belongs to another model than this Solver", parameter.index));
  if (!state_->answer) throw std::logic_error("a sensitivity needs an optimal solve before it");
  return find_sensitivity(*state_->phases, parameter.index);
}

Result solve(Problem& problem, const Options& options) { return Solver(problem, options).solve(); }

std::string_view version() { return NADIR_VERSION; }

}  // namespace nadir
