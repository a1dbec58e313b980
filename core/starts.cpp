#include "core/starts.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <exception>
#include <mutex>
#include <optional>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

#include "core/form/structure.hpp"
#include "core/spread.hpp"
#include "core/tally.hpp"

namespace nadir {
namespace {

/// The solve from one start.
struct Attempt {
  int index = 0;
  Result result;
  Workplace workplace;
};

/// The kinds of outcome, best first. A feasible point refutes another start's "infeasible".
enum class Outcome : std::uint8_t { minimum, unbounded, feasible, infeasible, unfinished, nothing };

Outcome outcome_of(const Result& result) {
  if (is_solved(result.status)) return Outcome::minimum;
  if (result.status == Status::unbounded) return Outcome::unbounded;
  if (result.status == Status::infeasible) return Outcome::infeasible;
  if (std::isnan(result.objective) || std::isnan(result.violation)) return Outcome::nothing;
  return result.violated.empty() ? Outcome::feasible : Outcome::unfinished;
}

/// Lower is better. No two attempts tie, so the winner does not depend on which thread was first.
std::tuple<Outcome, double, int> rank(const Attempt& attempt, double sign) {
  const Result& result = attempt.result;
  const Outcome outcome = outcome_of(result);
  double measure = 0;
  if (outcome <= Outcome::feasible) measure = sign * result.objective;
  if (outcome > Outcome::feasible && !result.violated.empty())
    measure = std::abs(result.violated.front().amount);
  return {outcome, measure, attempt.index};
}

/// Hands out the starts to any number of threads, and collects what they find.
class Multistart {
 public:
  Multistart(const Options& options, const Deadline& deadline, double sign)
      : options_(options), deadline_(deadline), sign_(sign), tally_(sign) {}

  void collect(Attempt attempt);
  /// Solves from one start after another until none is left. `copy` owns `problem`, or is null.
  void work(Problem& problem, const std::shared_ptr<Problem>& copy, const Spread& spread);
  /// Call once all work has ended. Rethrows an exception of the user's code.
  Attempt conclude(std::span<const double> units);

 private:
  std::optional<int> take_start();
  Options options_of(int index);

  const Options& options_;
  const Deadline& deadline_;
  double sign_;

  std::mutex mutex_;  // Guards the members below, and the user's callback.
  int next_ = 1;
  Tally tally_;
  std::optional<Attempt> best_optimal_;
  std::optional<Attempt> best_other_;
  bool stopped_ = false;
  std::exception_ptr error_;
};

std::optional<int> Multistart::take_start() {
  const std::scoped_lock lock(mutex_);
  if (next_ == options_.starts || stopped_ || deadline_.passed()) return std::nullopt;
  return next_++;
}

Options Multistart::options_of(int index) {
  Options options = options_;
  options.log_level = 0;
  options.warm_start = false;
  options.threads = 1;
  if (!options_.callback) return options;
  options.callback = [this, index](Iterate iterate) {
    iterate.start = index;
    const std::scoped_lock lock(mutex_);
    stopped_ = stopped_ || !options_.callback(iterate);
    return !stopped_;
  };
  return options;
}

void Multistart::collect(Attempt attempt) {
  const std::scoped_lock lock(mutex_);
  tally_.add(attempt.result);
  stopped_ = stopped_ || attempt.result.status == Status::stopped;
  auto& best = attempt.result.status == Status::optimal ? best_optimal_ : best_other_;
  if (!best || rank(attempt, sign_) < rank(*best, sign_)) best = std::move(attempt);
}

// Each start has a new LocalSolver, so that its path does not depend on the starts before it.
void Multistart::work(Problem& problem, const std::shared_ptr<Problem>& copy,
                      const Spread& spread) {
  try {
    while (const std::optional<int> index = take_start()) {
      auto solver = std::make_unique<LocalSolver>(problem, options_of(*index));
      const std::vector<double> x = spread.point(*index);
      Result result = solver->solve({.x = x}, deadline_);
      collect({*index, std::move(result), {copy, std::move(solver)}});
    }
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    if (!error_) error_ = std::current_exception();
    stopped_ = true;
  }
}

Attempt Multistart::conclude(std::span<const double> units) {
  if (error_) std::rethrow_exception(error_);
  // A loosely optimal point beats an optimal one only by more than its own inaccuracy.
  const auto is_clearly_lower = [this](const Result& loose, const Result& optimal) {
    const double margin = options_.loose_tolerance * std::max(1.0, std::abs(optimal.objective));
    return is_solved(loose.status) && sign_ * (optimal.objective - loose.objective) > margin;
  };
  const bool other_wins =
      !best_optimal_ ||
      (best_other_ && is_clearly_lower(best_other_->result, best_optimal_->result));
  Attempt best = std::move(other_wins ? *best_other_ : *best_optimal_);
  Result& result = best.result;
  const bool cut_short = stopped_ || deadline_.passed();
  if (cut_short && outcome_of(result) > Outcome::unbounded) {
    result.status = stopped_ ? Status::stopped : Status::time_limit;
    result.message = "the search was cut short before any start led to a minimum";
  }
  tally_.report(units, options_.starts, result);
  result.seconds = deadline_.elapsed();
  return best;
}

}  // namespace

Result solve_from_starts(Problem& problem, const Options& options, const Start& first,
                         const Deadline& deadline, Workplace& workplace) {
  // The first solve runs alone, since the other starts are placed in the units that it finds.
  Result result = workplace.solver->solve(first, deadline);
  if (result.status == Status::too_large) return result;
  const std::vector<double> units = workplace.solver->variable_units();
  const Spread spread(problem, first.x, units);
  Multistart search(options, deadline, problem.shape().maximize ? -1 : 1);
  search.collect({.result = std::move(result), .workplace = {}});
  {
    std::vector<std::jthread> helpers;
    for (int count = 1; count < std::min(options.threads, options.starts - 1); ++count) {
      const std::shared_ptr<Problem> copy = problem.copy_for_thread();
      if (!copy) break;
      helpers.emplace_back([&search, &spread, copy] { search.work(*copy, copy, spread); });
    }
    search.work(problem, nullptr, spread);
  }
  Attempt best = search.conclude(units);
  if (best.index > 0) std::swap(workplace, best.workplace);
  return std::move(best.result);
}

}  // namespace nadir
