#include <fmt/format.h>

#include <nadir/solver.hpp>
#include <optional>
#include <stdexcept>
#include <utility>

#include "core/local_solver.hpp"
#include "core/report/log.hpp"

namespace nadir {
namespace {

Problem& require(const std::unique_ptr<Problem>& problem) {
  if (!problem) throw std::invalid_argument("the Solver was given a null Problem");
  return *problem;
}

}  // namespace

struct Solver::State {
  State(Problem& problem, Options settings)
      : options(std::move(settings)), local(problem, options) {}

  Result solve(const Result* last) {
    Start start;
    if (last != nullptr) start = {last->x, true, last->multipliers, last->bound_multipliers};
    Result result = local.solve(start, Deadline(options.time_limit));
    if (options.log_level >= kSummaryLevel) log_summary(options, result);
    return result;
  }

  std::unique_ptr<Problem> owned;
  Options options;
  LocalSolver local;
  std::optional<Result> answer;  // of the last solve, if that was optimal
};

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
  if (!state_->answer) throw std::logic_error("a sensitivity needs an optimal solve before it");
  if (parameter.owner != state_->answer->owner)
    throw std::invalid_argument(
        fmt::format("parameter {} belongs to another model than this Solver", parameter.index));
  return state_->local.sensitivity(parameter.index);
}

Result solve(Problem& problem, const Options& options) { return Solver(problem, options).solve(); }

std::string_view version() { return NADIR_VERSION; }

}  // namespace nadir
