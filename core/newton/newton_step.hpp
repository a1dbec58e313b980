// Steps from the factors of the primal-dual system (Doyle, section 4.1).
#pragma once

#include <optional>

#include "core/newton/local_model.hpp"

namespace nadir {

struct Direction {
  Vector x, y, z;
  double curvature = 0;  ///< dx^T W dx, with W as the step solver modified it.
};

class NewtonStep {
 public:
  NewtonStep(const State& state, LocalModel& model);

  /// Steps towards mu = 0, and returns the average of t z at the longest step that stays inside.
  double probe();
  [[nodiscard]] bool has_definite_factors() const { return model_.factors == Factors::definite; }
  /// The step towards t z = mu. After a probe of unmodified factors, Mehrotra's corrector is tried
  /// too, and kept if it closes the gap further. Returns false if the step is not finite.
  bool compute(double mu, Accuracy accuracy = Accuracy::assured);
  /// Goes back to the step without the corrector, and says whether that is another.
  bool drop_corrector(double mu);
  /// dz for the dx in `step`, which need not be a Newton step.
  void complete(double mu);

  Direction step;

 private:
  /// Of the longest steps along a direction that stay inside.
  struct Outcome {
    double primal, dual;
    double gap;  ///< The average of t z after them.
  };

  /// What a step aims at for each t z: mu, less the probe's dt dz if it has Mehrotra's corrector.
  struct Target {
    double mu;
    const double* second_order = nullptr;

    double operator[](Index k) const { return second_order == nullptr ? mu : mu - second_order[k]; }
  };

  Outcome solve(const Target& target, Accuracy accuracy, Direction& result);
  Outcome find_bound_steps(const Target& target, Direction& direction) const;

  const State& state_;
  LocalModel& model_;
  Direction other_;               // of the probe, which needs no dy
  std::optional<Outcome> probe_;  // until compute() has used it
  bool corrected_ = false;
  Vector second_order_, a_, b_;
};

}  // namespace nadir
