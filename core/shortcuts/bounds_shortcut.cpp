#include "core/shortcuts/bounds_shortcut.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "core/newton/method.hpp"
#include "core/shortcuts/bounds_run.hpp"

namespace nadir {
namespace {

/// With few free variables, so many steps of the projection cost as much as the barrier method.
constexpr int kTrialSteps = 40;
/// With the entries of the Hessian, the projection is tried from this many variables on.
constexpr int kLeastTrialVariables = 100;

class BoundsShortcut final : public Shortcut {
 public:
  BoundsShortcut(UserProblem& user, const Options& options, Hessian source, Counts& counts)
      : user_(user), options_(options), source_(source), counts_(counts) {}

  [[nodiscard]] bool is_exclusive() const override { return is_active_set(options_.method); }

  // A linear row of one variable has become a bound, and is free.
  [[nodiscard]] bool applies() const override {
    for (int i = 0; i < user_.shape.constraints; ++i) {
      if (user_.constraint_bounds.is_free(i)) continue;
      if (!is_exclusive()) return false;
      throw std::invalid_argument(fmt::format(
          "method={} takes bounds alone, and constraint {} is no bound; use method=automatic",
          options_.method == Method::slqp ? "slqp" : "projection",
          user_.problem.constraint_name(i)));
    }
    return is_exclusive() || source_ == Hessian::lbfgs || is_large_and_bounded();
  }

  // Unless the barrier method has only the same L-BFGS to offer, an automatic run is a trial. If it
  // fails, the barrier method gets the start as it was. That also takes the starts that it is
  // better at: a witness, and an earlier answer for its finish.
  void follow(Origin origin, Progress& progress, Claim& claim) override {
    if (is_exclusive() || options_.hessian == Hessian::lbfgs)
      return run(options_.max_iterations, origin, progress, claim);
    Vector start = user_.x;
    if (origin == Origin::cold || (origin == Origin::warm && source_ == Hessian::lbfgs)) {
      run(trial_steps(), origin, progress, claim);
      // L-BFGS can come to rest far along a flat valley.
      const bool is_sure = source_ != Hessian::lbfgs || claim.firmness > 0;
      if ((claim.belief == Belief::minimum && is_sure) || progress.interruption) return;
      if (claim.x != start) ++progress.restarts;
    }
    claim.clear();
    claim.x.swap(start);
  }

 private:
  void run(int most_steps, Origin origin, Progress& progress, Claim& claim) {
    if (!std::exchange(has_run_, true)) ++counts_.analyses;
    BoundsRun(user_, options_, source_, origin, progress, claim).run(most_steps, counts_);
  }

  // Only then can the projection save work, by factorising for the free variables alone.
  [[nodiscard]] bool is_large_and_bounded() const {
    const Bounds& bounds = user_.variable_bounds;
    int bounded = 0;
    for (Index j = 0; j < bounds.lower.size(); ++j)
      bounded += bounds.is_free(j) || bounds.pinned(j) ? 0 : 1;
    return user_.shape.variables >= kLeastTrialVariables && 2 * bounded > user_.shape.variables;
  }

  // A Hessian by differences costs the barrier method a gradient for each variable, and a step of
  // L-BFGS costs one in all. Most of the iterations are left to the barrier method in any case.
  [[nodiscard]] int trial_steps() const {
    const double share = source_ == Hessian::lbfgs ? 1.0 + user_.shape.variables : 1;
    return static_cast<int>(std::min(kTrialSteps * share, kTrialShare * options_.max_iterations));
  }

  UserProblem& user_;
  const Options& options_;
  Hessian source_;
  Counts& counts_;
  bool has_run_ = false;
};

}  // namespace

std::unique_ptr<Shortcut> make_bounds_shortcut(UserProblem& user, const Options& given,
                                               const Options& options, Counts& counts) {
  const bool has_gradient_alone =
      user.shape.derivatives == Derivatives::first && !user.shape.hessian;
  const Hessian source =
      given.hessian == Hessian::automatic && has_gradient_alone ? Hessian::lbfgs : options.hessian;
  const bool may_win = source == Hessian::lbfgs || source == Hessian::exact;
  if (!is_active_set(options.method) && !(options.method == Method::automatic && may_win))
    return nullptr;
  return std::make_unique<BoundsShortcut>(user, options, source, counts);
}

}  // namespace nadir
