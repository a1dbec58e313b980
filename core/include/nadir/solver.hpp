// Solving a Problem or a Model, once or again and again.
#pragma once

#include <concepts>
#include <memory>
#include <nadir/conflict.hpp>
#include <nadir/options.hpp>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

namespace nadir {

/// Whatever makes a Problem of itself, as Model does.
template <class Source>
concept ProblemSource = requires(const Source& source) {
  { source.problem() } -> std::same_as<std::unique_ptr<Problem>>;
};

/// Keeps the analysis, the workspace and the last answer of one problem. A Problem passed by
/// reference must outlive it; a Model need not.
/// Misuse throws std::invalid_argument or std::logic_error; a numerical outcome is a Status. It is
/// misuse to call a Solver that is at work, from another thread or from its own callback.
class Solver {
 public:
  explicit Solver(Problem& problem, Options options = {});
  explicit Solver(std::unique_ptr<Problem> problem, Options options = {});
  template <ProblemSource Source>
  explicit Solver(const Source& model, Options options = {})
      : Solver(model.problem(), std::move(options)) {}
  Solver(Solver&& other) noexcept;
  Solver& operator=(Solver&& other) noexcept;
  ~Solver();

  // Every solve reads the bounds and parameters anew.

  /// Starts from the last answer if that was optimal. Otherwise, or if the problem's own start has
  /// changed since, as by Model::set_start, starts from that.
  Result solve();
  /// Starts from the x and the multipliers of `start`.
  Result solve(const Result& start);
  /// Starts from `x` alone, which has an entry for each variable.
  Result solve_from(std::span<const double> x);
  /// As solve(), but goes on from the last point even if a limit or the callback ended that solve.
  /// If nothing has changed since, it takes up that solve where it stopped.
  Result resume();
  /// As solve() and resume(), but they return last_result() and so save the memory for a copy.
  const Result& solve_in_place();
  const Result& resume_in_place();
  /// Forgets the last point, and keeps the analysis.
  void reset();

  /// Moves the last point along a series in time, for the next solve to start from: series[k] takes
  /// the value and the multiplier of series[k + steps]. The last `steps` entries keep their own.
  void shift(std::span<const VariableHandle> series, int steps = 1);
  void shift(std::span<const ConstraintHandle> series, int steps = 1);

  /// What the last solve returned, with any shift since. Valid until the next solve or reset.
  [[nodiscard]] const Result& last_result() const;
  [[nodiscard]] const Options& options() const;
  /// For the solves that follow. Keeps the last point.
  void set_options(Options options);

  // Both come from the factors of the last solve, which must have been optimal.
  [[nodiscard]] Sensitivity sensitivity(const ParameterHandle& parameter);
  [[nodiscard]] Covariance covariance(const std::vector<VariableHandle>& variables,
                                      Estimator estimator = Estimator::automatic);

  /// After an infeasible solve: constraints and bounds that cannot hold together, and of which none
  /// can be spared. To tell whether a bound can be, it evaluates the constraints beyond that bound.
  /// It has the time limit afresh, and the callback can stop it. That sees only `x`, `iteration`
  /// and `elastic`, which is true.
  [[nodiscard]] Conflict conflict();

 private:
  struct State;
  class Turn;
  std::unique_ptr<State> state_;
};

[[nodiscard]] Result solve(Problem& problem, const Options& options = {});

template <ProblemSource Source>
[[nodiscard]] Result solve(const Source& model, const Options& options = {}) {
  return solve(*model.problem(), options);
}

/// "major.minor.patch".
[[nodiscard]] std::string_view version();

}  // namespace nadir
