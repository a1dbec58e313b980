// What a solve reports, on the way and at the end. Every figure is in the user's units.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// A handle is cheap to copy, so `for (const Variable x : variables)` is sound. It holds a shared
// pointer, and -Wall would warn of that loop in programs that build with -Werror.
#if defined(__clang__) || __GNUC__ >= 11
#pragma GCC diagnostic ignored "-Wrange-loop-construct"
#endif

namespace nadir {

/// docs/statuses.md says what was checked for each, and what to try next.
enum class Status : std::uint8_t {
  optimal,
  loosely_optimal,
  infeasible,
  unbounded,
  iteration_limit,
  time_limit,
  stopped,
  undefined,
  stalled,
  too_large,
};

/// The status in words: "optimal", "loosely optimal", "iteration limit", ...
[[nodiscard]] std::string_view to_string(Status status);

/// An index into a model, with the model that gave it out.
template <class Kind>
struct Handle {
  int index = -1;
  const void* owner = nullptr;
  /// Keeps the model's data alive, so that the handle never dangles.
  std::shared_ptr<const void> lifetime{};
};
using VariableHandle = Handle<struct VariableKind>;
using ConstraintHandle = Handle<struct ConstraintKind>;
using ParameterHandle = Handle<struct ParameterKind>;

enum class StepKind : std::uint8_t {
  none,          ///< The start of a phase.
  newton,        ///< The unit step of the true Hessian.
  modified,      ///< The unit step of a Hessian made positive definite.
  lin,           ///< A step whose length the line search chose.
  curvilinear,   ///< An arc along negative curvature.
  trust_region,  ///< A Byrd-Omojokun step.
};

/// One point on the way, and the step that led to it.
struct Iterate {
  int iteration = 0;
  std::span<const double> x{};  ///< Valid during the callback only.
  double objective = 0;
  double violation = 0;
  double stationarity = 0;
  double mu = 0;
  double lowest_curvature = 0;  ///< NaN where it was not computed.
  StepKind step = StepKind::none;
  double step_norm = 0;
  double primal_step = 0;
  double dual_step = 0;
  int trials = 0;
  bool elastic = false;
  int start = 0;  ///< Which of several starts this point belongs to. The user's own is 0.
  /// With the signs of Result, and valid during the callback only. They are 0 in an elastic phase.
  std::span<const double> multipliers{};
  std::span<const double> bound_multipliers{};
  double relative_violation = 0;  ///< As Result::violation, whereas `violation` is absolute.
  int restarts = 0;               ///< How often this solve has gone back to its start so far.
};

struct Counts {
  int functions = 0;  ///< Evaluations of the objective and the constraints together.
  int gradients = 0;  ///< Evaluations of the gradient and the Jacobian together.
  int hessians = 0;
  int analyses = 0;  ///< Times that the structure was analysed: 0 in a repeated solve.
  int factorisations = 0;
  std::int64_t cg_iterations = 0;
  int newton_steps = 0;
  int modified_steps = 0;
  int lin_steps = 0;
  int curvilinear_steps = 0;
  int trust_region_steps = 0;
  int elastic_steps = 0;  ///< Those of the steps above that were taken in the elastic form.
};

struct Violation {
  int constraint = 0;
  double amount = 0;  ///< Negative below the lower bound, positive above the upper.
};

/// One of the distinct minima that several starts have led to.
struct Minimum {
  double objective = 0;
  std::vector<double> x{};
  int found = 0;  ///< The number of starts that ended here.
};

struct Result {
  Status status = Status::stalled;
  /// The reason for the status, in one line with the model's names.
  std::string message{};
  /// Further findings, a line each: dependent constraints, flat directions, runaway variables.
  std::vector<std::string> notes{};

  double objective = 0;
  std::vector<double> x{};
  std::vector<double> constraints{};
  /// The rate at which the objective changes with a bound, so that
  /// grad f = J^T multipliers + bound_multipliers, whether f is minimised or maximised.
  std::vector<double> multipliers{};
  std::vector<double> bound_multipliers{};

  /// The two relative measures of the stopping test; docs/statuses.md defines them.
  double violation = 0;
  double stationarity = 0;
  /// The least d^T W d / d^T d found along the constraints, with the sign of a minimisation.
  /// Infinite where they leave no freedom, and NaN where it was not computed.
  double lowest_curvature = 0;
  bool second_order_checked = false;
  /// The constraints that x violates by more than the tolerance, worst first.
  std::vector<Violation> violated{};

  int iterations = 0;
  double seconds = 0;
  Counts counts{};
  const void* owner = nullptr;
  /// With several starts: the distinct minima, best first.
  std::vector<Minimum> minima{};
  /// The values that a Model's parameters had in this solve.
  std::vector<double> parameters{};
  /// Keeps a later model from taking the address `owner`.
  std::weak_ptr<const void> lifetime{};

  // Each throws std::invalid_argument for a handle of another model.
  [[nodiscard]] double value(const VariableHandle& variable) const;
  [[nodiscard]] double value(const ConstraintHandle& constraint) const;
  [[nodiscard]] double multiplier(const VariableHandle& variable) const;
  [[nodiscard]] double multiplier(const ConstraintHandle& constraint) const;
};

/// The derivatives of a solution with respect to one parameter.
struct Sensitivity {
  std::vector<double> x{};
  std::vector<double> multipliers{};
  const void* owner = nullptr;
  std::weak_ptr<const void> lifetime{};  ///< As in Result.

  [[nodiscard]] double value(const VariableHandle& variable) const;
  [[nodiscard]] double multiplier(const ConstraintHandle& constraint) const;
};

/// What the objective of a fit stands for.
enum class Estimator : std::uint8_t {
  automatic,      ///< least_squares for a sum of squares or nadir::losses, else likelihood.
  least_squares,  ///< Squares or losses of residuals, which estimate the variance of the data.
  likelihood,     ///< A log-likelihood that is maximised, or its negative that is minimised.
};

/// The uncertainty of chosen variables of a fit, in the order in which they were chosen.
struct Covariance {
  bool exists = false;
  std::string message{};         ///< Why it does not exist, or else any guess that was made.
  std::vector<double> matrix{};  ///< Row by row.
  std::vector<double> standard_errors{};
};

}  // namespace nadir
