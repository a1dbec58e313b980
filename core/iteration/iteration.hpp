// The primal-dual barrier iteration: the one loop of every method.
#pragma once

#include <optional>

#include "core/iteration/search.hpp"
#include "core/iteration/trust_step.hpp"

namespace nadir {

enum class Ending : std::uint8_t {
  converged,          ///< At a second-order point.
  violation_stalled,  ///< The elastic form should take over.
  stuck,              ///< No step is accepted any more.
  called_off,         ///< By the Goal, which knows why.
};

class Iteration;

/// What a run of the loop is for.
class Goal {
 public:
  virtual ~Goal() = default;
  /// Whether the first-order conditions hold well enough.
  virtual bool is_stationary(Iteration& iteration) = 0;
  /// Sees each iterate once, with the step that led to it, and may end the run.
  virtual std::optional<Ending> review(Iteration& iteration, const Step& step, bool converged) = 0;
  /// The mu below which nothing is gained.
  [[nodiscard]] virtual double least_mu(const State& state) const = 0;
  /// The weight of a proximal term in the next step.
  [[nodiscard]] virtual double damping() const { return 0; }
};

class Iteration {
 public:
  Iteration(Form& form, const Options& options, const Shape& shape);

  /// Forgets all earlier points. The state must hold a point, its derivatives and multipliers.
  void restart(double first_mu, bool monotone);
  /// Replaces y by the least-squares estimate, unless that is huge.
  void estimate_multipliers();
  Ending run(Goal& goal, const Deadline& deadline);
  /// Moves the counts of the linear algebra into `counts`.
  void collect(Counts& counts);

  State state;
  LocalModel model;
  BarrierParameter mu;

 private:
  bool find_direction(const Goal& goal, bool stationary);
  bool nothing_to_gain(bool has_direction);
  [[nodiscard]] double worthwhile_gain() const;
  bool move(Step& step);

  double tolerance_;
  NewtonStep newton_;
  Point trial_;
  Search search_;
  TrustStep trust_step_;
  int refinements_ = 0;
  Vector work_;
};

}  // namespace nadir
