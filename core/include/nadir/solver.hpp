// Solving a Problem or a Model, once or again and again.
#pragma once

#include <concepts>
#include <memory>
#include <nadir/options.hpp>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <string_view>
#include <utility>

namespace nadir {

/// Whatever makes a Problem of itself, as Model does.
template <class Source>
concept ProblemSource = requires(const Source& source) {
  { source.problem() } -> std::same_as<std::unique_ptr<Problem>>;
};

/// Keeps the analysis, the workspace and the last answer of one problem, which must outlive it.
/// Misuse throws std::invalid_argument or std::logic_error; a numerical outcome is a Status.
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

  /// Reads the bounds and parameters anew. Starts from the last answer if that was optimal, and
  /// otherwise from the problem's own start.
  Result solve();
  /// Starts from the x and the multipliers of `start`.
  Result solve(const Result& start);
  /// Forgets the last answer, and keeps the analysis.
  void reset();

  /// From the factors of the last solve, which must have been optimal.
  [[nodiscard]] Sensitivity sensitivity(ParameterHandle parameter);

 private:
  struct State;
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
