// What a run of the loop is for.
#pragma once

#include <optional>

#include "core/iteration/task.hpp"
#include "core/newton/newton_step.hpp"
#include "core/steps/step.hpp"

namespace nadir {

enum class Ending : std::uint8_t {
  converged,          ///< At a second-order point.
  violation_stalled,  ///< The elastic form should take over.
  poor_start,         ///< The first steps have made no headway.
  stuck,              ///< No step is accepted any more.
  called_off,         ///< By the Goal, which knows why.
};

/// One iterate, as the loop shows it to its goal.
struct Sighting {
  const State& state;
  const Step& step;  ///< The step that led here.
  double mu;
  double curvature;  ///< The lowest found, or NaN.
  bool converged;
};

/// The loop knows how to step, and its goal knows when to stop. `hessian` is null where the Hessian
/// of the Lagrangian is not at hand as a matrix.
class Goal {
 public:
  virtual ~Goal() = default;

  /// Whether the first-order conditions hold well enough.
  virtual bool is_stationary(const State& state, const SymmetricMatrix* hessian) = 0;
  /// At a stationary point: whether the Newton step promises nothing that is worth going on for.
  virtual bool is_settled(const State& /*state*/, const Direction& /*step*/, Factors /*factors*/) {
    return true;
  }
  /// Sees each iterate once, and may end the run.
  virtual std::optional<Ending> review(const Sighting& sighting) = 0;
  /// Follows each review. The run pauses there if the solve has been interrupted.
  virtual Pause pause() { return {}; }

  /// The mu below which nothing is gained.
  [[nodiscard]] virtual double least_mu() const = 0;
  /// The least fall of the objective for which a stationary point is left.
  [[nodiscard]] virtual double worthwhile_gain() const = 0;
  /// The weight of a proximal term in the next step.
  [[nodiscard]] virtual double damping() const { return 0; }

  /// May change the units of the form. It then returns the factors, and the state must follow.
  virtual std::optional<Units> revise_units(const State& /*state*/,
                                            const SymmetricMatrix* /*hessian*/) {
    return std::nullopt;
  }
  /// Of the point that is_stationary() saw last.
  [[nodiscard]] virtual bool is_feasible() const { return true; }
  /// Where Newton's method for the constraints can go no further: whether `step`, which meets them
  /// to first order, is so short that the point will do.
  virtual bool is_near_root(const State& /*state*/, const Vector& /*step*/) { return false; }
  /// Whether the end is so near that the finish on the active set is worth a try.
  virtual bool wants_finish(const State& /*state*/, bool /*stationary*/) { return false; }
};

}  // namespace nadir
