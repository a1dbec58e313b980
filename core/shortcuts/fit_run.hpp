// One descent by the method of Levenberg and Marquardt, and the evidence at its end.
#pragma once

#include <optional>

#include "core/form/fit_residuals.hpp"
#include "core/path/shortcut.hpp"
#include "leastsquares/linear_fit.hpp"

namespace nadir {

class FitRun {
 public:
  /// What the length of a step is measured by. Neither depends on any unit.
  enum class Metric : std::uint8_t {
    /// The most that each variable has changed the residuals (More 1978). It allows long steps,
    /// and so is quick, but may leap onto a plateau where some term has died out.
    effect,
    /// Each variable's own size.
    size,
  };

  FitRun(UserProblem& user, FitResiduals& residuals, const Options& options, Progress& progress,
         Metric metric)
      : user_(user),
        residuals_(residuals),
        options_(options),
        progress_(progress),
        metric_(metric) {}

  /// Goes from the problem's x, which is within the bounds, and fills in a claim that has been
  /// cleared. Returns the objective at its end.
  double run(int most_steps, Claim& claim);

  double first_objective = kUnknown;
  /// Whether a variable had no effect somewhere on the way, or the Jacobian changed its rank.
  bool met_plateau = false;

 private:
  enum class Outcome : std::uint8_t { moved, failed, found_noise };

  double evaluate(const Vector& point);
  bool linearise();
  void show();
  [[nodiscard]] bool has_converged() const;
  [[nodiscard]] bool needs_central_differences() const;
  [[nodiscard]] Vector point_after(const Vector& step) const;
  Vector scales();
  bool blames_noise(const Vector& step, double predicted, int failures);
  Outcome take_step();
  Belief descend(int most_steps);
  [[nodiscard]] Vector bound_multipliers() const;
  std::optional<double> bending_along(const Vector& direction);
  double least_curvature(Claim& claim);
  void gather_evidence(Claim& claim);
  void take_last_step(Claim& claim);

  UserProblem& user_;
  FitResiduals& residuals_;
  const Options& options_;
  Progress& progress_;
  Metric metric_;

  Vector x_;
  double objective_ = kUnknown;
  // At x: the model, the variables' sizes, and the errors of the residuals and of the objective.
  std::optional<LinearFit> model_;
  Vector sizes_;
  double residual_rounding_ = 0, rounding_ = 0, noise_ = 0;

  Vector effects_;  // the largest norm of each column so far
  double radius_ = 0;
  Vector step_;                   // the last one
  std::vector<bool> may_land_;    // on a bound, since the last step was cut short of it
  double last_gain_ = kInfinity;  // of the Newton step, if the last step was one
  bool has_sampled_noise_ = false;
  bool has_sought_jumps_ = false;
};

}  // namespace nadir
