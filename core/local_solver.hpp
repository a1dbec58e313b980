// One solve from one start, and what can be learnt from its factors afterwards.
#pragma once

#include <memory>
#include <nadir/options.hpp>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <span>
#include <vector>

#include "algebra/deadline.hpp"

namespace nadir {

/// How a solve follows on one that a limit or the callback has cut short.
enum class Sequel : std::uint8_t {
  none,
  resumed,  ///< The start is that solve's result.
  shifted,  ///< The caller has moved it.
};

/// Where a solve begins, in the user's units. Every entry must be finite.
struct Start {
  std::span<const double> x{};  ///< Empty for the problem's own start.
  /// Whether the multipliers below are given. They have the signs of Result.
  bool warm = false;
  std::span<const double> multipliers{};
  std::span<const double> bound_multipliers{};
  Sequel sequel = Sequel::none;
};

/// Keeps the analysis and the workspace of one problem, which must outlive it.
class LocalSolver {
 public:
  /// Throws std::invalid_argument for options that are out of range or do not suit the problem.
  LocalSolver(Problem& problem, Options options);
  ~LocalSolver();

  /// Keeps the analysis, unless the new options call for another. Throws as the constructor does.
  void set_options(Options options);

  /// Reads the bounds and parameters anew. Prints the table of iterations if the options ask for
  /// it, but no summary. Overwrites `result`, and uses its memory again.
  void solve(const Start& start, const Deadline& deadline, Result& result);
  Result solve(const Start& start, const Deadline& deadline) {
    Result result;
    solve(start, deadline, result);
    return result;
  }

  /// The natural size of each of the user's variables, as the last solve judged it at its end.
  [[nodiscard]] std::vector<double> variable_units() const;

  // Both need the last solve to have been optimal.
  [[nodiscard]] Sensitivity sensitivity(int parameter);
  [[nodiscard]] Covariance covariance(std::span<const int> variables, Estimator estimator);

 private:
  struct Workspace;
  std::unique_ptr<Workspace> workspace_;
};

}  // namespace nadir
