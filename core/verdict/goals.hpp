// When the loop stops: at an optimum of the problem, or at the end of an elastic phase.
#pragma once

#include "core/form/elastic_form.hpp"
#include "core/verdict/monitor.hpp"

namespace nadir {

/// Counts the iterations since the residuals or the objective last fell.
class Stagnation {
 public:
  void observe(const State& state, const Step& step);
  [[nodiscard]] bool is_closer(const State& state) const;

  int iterations = 0;
  double error = kInfinity;  ///< Where the residuals last made progress.

 private:
  double objective_ = kInfinity;
  double violation_ = kInfinity;
};

class OptimumGoal final : public Goal {
 public:
  /// `work` has an entry for each variable.
  OptimumGoal(const StandardForm& form, const Options& options, Monitor& monitor, Vector& work)
      : form_(form), options_(options), monitor_(monitor), work_(work) {}

  bool is_stationary(Iteration& iteration) override;
  std::optional<Ending> review(Iteration& iteration, const Step& step, bool converged) override;
  [[nodiscard]] double least_mu(const State& state) const override;
  [[nodiscard]] double damping() const override;

 private:
  bool meets(Iteration& iteration, double tolerance);
  bool violation_stalls(const State& state, const Step& step);

  const StandardForm& form_;
  const Options& options_;
  Monitor& monitor_;
  Vector& work_;
  Stagnation stagnation_;
  bool loose_ = false;
  double violation_mark_ = kInfinity;
  int weak_steps_ = 0;
};

class ElasticGoal final : public Goal {
 public:
  enum class Outcome : std::uint8_t { undecided, restored, strayed, stopped };

  /// The phase ends once the sum of the violations is below `enough`, or above `too_much`.
  /// `point` follows the iterates, in the standard form.
  ElasticGoal(StandardForm& form, Monitor& monitor, Point& point, double tolerance, double enough,
              double too_much)
      : form_(form),
        monitor_(monitor),
        point_(point),
        tolerance_(tolerance),
        enough_(enough),
        too_much_(too_much) {}

  bool is_stationary(Iteration& iteration) override;
  std::optional<Ending> review(Iteration& iteration, const Step& step, bool converged) override;
  [[nodiscard]] double least_mu(const State& state) const override;

  Outcome outcome = Outcome::undecided;

 private:
  StandardForm& form_;
  Monitor& monitor_;
  Point& point_;
  double tolerance_, enough_, too_much_;
  Stagnation stagnation_;
};

}  // namespace nadir
