// The goal of a run on the problem itself. It puts each of the loop's questions to the part that
// can answer it.
#pragma once

#include "core/path/convergence.hpp"
#include "core/path/monitor.hpp"
#include "core/path/unit_revision.hpp"

namespace nadir {

class OptimumGoal final : public Goal {
 public:
  OptimumGoal(StandardForm& form, const Options& options, Monitor& monitor, UnitRevision& revision)
      : form_(form), options_(options), monitor_(monitor), revision_(revision) {}

  bool is_stationary(const State& state, const SymmetricMatrix* hessian) override;
  bool is_settled(const State& state, const Direction& step, Factors factors) override {
    return convergence_.is_settled(state, step, factors);
  }
  std::optional<Ending> review(const Sighting& sighting) override;
  Pause pause() override { return monitor_.pause(); }
  [[nodiscard]] double least_mu() const override;
  [[nodiscard]] double worthwhile_gain() const override;
  [[nodiscard]] double damping() const override;
  std::optional<Units> revise_units(const State& state, const SymmetricMatrix* hessian) override;
  [[nodiscard]] bool is_feasible() const override {
    return monitor_.is_feasible(convergence_.violation);
  }
  bool is_near_root(const State& state, const Vector& step) override {
    return convergence_.is_near_root(state, step);
  }
  bool wants_finish(const State& state, bool stationary) override;

  bool is_impatient = false;  ///< Whether a poor start ends the run.

 private:
  [[nodiscard]] bool has_run_far(const State& state) const;
  bool runs_away(const State& state);

  StandardForm& form_;
  const Options& options_;
  Monitor& monitor_;
  UnitRevision& revision_;
  Stagnation stagnation_;
  Convergence convergence_{form_, options_, stagnation_};

  bool was_stationary_ = false;
  double lowest_objective_ = kUnknown;  // that is no sign of a runaway, in the user's units
  double last_extent_ = 0;
  int runaway_steps_ = 0;
  double residuals_at_finish_ = kInfinity;
};

}  // namespace nadir
