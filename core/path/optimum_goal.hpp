// When a run on the problem itself ends, and with which verdict.
#pragma once

#include "core/path/monitor.hpp"
#include "core/path/stagnation.hpp"
#include "core/path/unit_revision.hpp"

namespace nadir {

class OptimumGoal final : public Goal {
 public:
  OptimumGoal(StandardForm& form, const Options& options, Monitor& monitor, UnitRevision& revision)
      : form_(form), options_(options), monitor_(monitor), revision_(revision) {}

  bool is_stationary(const State& state, const SymmetricMatrix* hessian) override;
  bool is_settled(const State& state, const Direction& step, Factors factors) override;
  std::optional<Ending> review(const Sighting& sighting) override;
  [[nodiscard]] double least_mu() const override;
  [[nodiscard]] double worthwhile_gain() const override;
  [[nodiscard]] double damping() const override;
  std::optional<Units> revise_units(const State& state, const SymmetricMatrix* hessian) override;
  [[nodiscard]] bool is_feasible() const override { return monitor_.is_feasible(violation_); }
  bool is_near_root(const State& state, const Vector& step) override;
  bool wants_finish(const State& state, bool stationary) override;

 private:
  [[nodiscard]] double accepted_error(const State& state) const;
  [[nodiscard]] bool has_run_far(const State& state) const;
  bool runs_away(const State& state);
  bool violation_stalls(const State& state, const Step& step);

  StandardForm& form_;
  const Options& options_;
  Monitor& monitor_;
  UnitRevision& revision_;
  Stagnation stagnation_;

  // Of the point that is_stationary() saw last.
  ViolationMeasure violation_;
  double error_ = kInfinity;  // the largest of the relative measures
  double objective_size_ = 1;

  int refinements_ = 0;  // the steps from stationary points whose Newton step was long
  bool was_stationary_ = false;
  double residuals_at_finish_ = kInfinity;

  double last_extent_ = 0;
  int runaway_steps_ = 0;
  bool was_feasible_ = false;

  double violation_mark_ = kInfinity;
  int weak_steps_ = 0;
};

}  // namespace nadir
