#include "core/shortcuts/fit_shortcut.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/form/fit_problem.hpp"
#include "core/shortcuts/fit_run.hpp"

namespace nadir {
namespace {

/// A fit is poor if it leaves this share of the first objective.
constexpr double kPoorFit = 0.1;
/// The start is tried at so many other sizes, this factor apart: from 1e-12 to 1e12 of its own.
constexpr int kOtherUnits = 16;
constexpr double kUnitRatio = 32;
constexpr int kMostSearches = 3;

class FitShortcut final : public Shortcut {
 public:
  FitShortcut(UserProblem& user, FitResiduals& residuals, const Options& options)
      : user_(user), residuals_(residuals), options_(options) {}

  // A linear row of one variable has become a bound, and is free.
  [[nodiscard]] bool applies() const override {
    for (int i = 0; i < user_.shape.constraints; ++i)
      if (!user_.constraint_bounds.is_free(i)) return false;
    return true;
  }

  // The barrier method would come to rest on the same plateau.
  [[nodiscard]] bool is_exclusive() const override { return is_lost_; }

  // Long steps come first, and short ones try again if those have ended in doubt.
  void follow(Origin origin, Progress& progress, Claim& claim) override {
    const Vector start = within_bounds(user_.x);
    const int steps =
        std::max(kSideIterations, static_cast<int>(kTrialShare * options_.max_iterations));
    FitRun first(user_, residuals_, options_, progress, FitRun::Metric::effect);
    user_.x = start;
    lowest_ = first.run(steps, claim);
    met_plateau_ = first.met_plateau;
    // A long step may leap over a pole, into the valley of a poor fit.
    const bool has_leapt =
        lowest_ > kPoorFit * first.first_objective && (start.array() * claim.x.array() < 0).any();
    if (claim.belief != Belief::undefined && (has_leapt || !is_settled(claim)))
      try_from(start, FitRun::Metric::size, steps, progress, claim);
    if (origin != Origin::witness) {
      guess_ = start;
      first_objective_ = first.first_objective;
      searches_left_ = origin == Origin::cold ? kMostSearches : 0;
    }
    // Each gain may leave other variables idle.
    for (double before = kInfinity;
         met_plateau_ && !is_settled(claim) && lowest_ < before && searches_left_ > 0;
         --searches_left_) {
      before = lowest_;
      try_other_units(progress, claim);
    }
    is_lost_ = is_minimum(claim.belief) && !is_settled(claim) && has_drifted_off(claim.x);
    if (is_lost_) claim.belief = Belief::nothing;
    residuals_.differencer.order = Differencer::Order::automatic;
  }

 private:
  [[nodiscard]] Vector within_bounds(const Vector& x) const {
    return x.cwiseMax(user_.variable_bounds.lower).cwiseMin(user_.variable_bounds.upper);
  }

  // An isolated minimum, or one whose residuals are only rounding.
  [[nodiscard]] bool is_settled(const Claim& claim) const {
    return is_minimum(claim.belief) && (!claim.is_flat || lowest_ < claim.objective_size);
  }

  // Keeps the better claim.
  void try_from(const Vector& start, FitRun::Metric metric, int steps, Progress& progress,
                Claim& claim) {
    if (!progress.may_go_on()) return;
    FitRun run(user_, residuals_, options_, progress, metric);
    Claim other;
    user_.x = start;
    const double objective = run.run(steps, other);
    met_plateau_ = met_plateau_ || run.met_plateau;
    const double margin = options_.tolerance * claim.objective_size + claim.noise;
    const bool is_firmer = is_minimum(other.belief) && !is_minimum(claim.belief);
    if (other.belief == Belief::undefined ||
        !(objective < lowest_ + (is_firmer ? margin : -margin)))
      return;
    lowest_ = objective;
    claim = std::move(other);
  }

  // Those that hardly change the residuals at x.
  std::vector<Index> idle_variables(const Vector& x) {
    residuals_.move_to(as_span(x));
    const double least = residuals_.values().norm() / (kUnitRatio * kUnitRatio);
    std::vector<Index> idle;
    for (Index j = 0; j < x.size(); ++j)
      if (residuals_.triangle().col(j).norm() * std::abs(x[j]) <= least) idle.push_back(j);
    return idle;
  }

  // A poor fit that is flat and far from its guess is on its way to infinity, as where a peak has
  // widened into a constant.
  [[nodiscard]] bool has_drifted_off(const Vector& x) const {
    const auto sizes = (guess_.array() == 0).select(1, guess_.array().abs());
    return lowest_ > kPoorFit * first_objective_ &&
           (x.array().abs() > kUnitRatio * kUnitRatio * sizes).any();
  }

  // A term dies out when its guess is in other units than the data, as exp(-t / 1) does for times
  // of 1000. So the guesses for its variables are tried at other sizes, the nearest first.
  void try_other_units(Progress& progress, Claim& claim) {
    std::vector<Index> idle = idle_variables(claim.x);
    if (idle.empty()) {
      idle.resize(claim.x.size());
      std::iota(idle.begin(), idle.end(), 0);
    }
    Vector start = claim.x;
    user_.is_probed = true;
    for (int count = 2; count < 2 + kOtherUnits && !is_settled(claim); ++count) {
      const int power = count / 2 * (count % 2 == 0 ? 1 : -1);
      start(idle) = std::pow(kUnitRatio, power) * guess_(idle);
      try_from(within_bounds(start), FitRun::Metric::size, kSideIterations, progress, claim);
    }
    user_.is_probed = false;
  }

  UserProblem& user_;
  FitResiduals& residuals_;
  const Options& options_;
  double lowest_ = kUnknown;  // the objective of the claim
  bool met_plateau_ = false;
  bool is_lost_ = false;
  Vector guess_;  // the user's start
  double first_objective_ = kUnknown;
  int searches_left_ = 0;
};

}  // namespace

std::unique_ptr<Shortcut> make_fit_shortcut(UserProblem& user, const Options& given,
                                            const Options& options, Counts& counts) {
  auto* fit = dynamic_cast<FitProblem*>(&user.problem);
  if (fit == nullptr || !fit->residuals.is_dense() || user.shape.variables == 0 ||
      given.method != Method::automatic || given.hessian != Hessian::automatic)
    return nullptr;
  ++counts.analyses;
  return std::make_unique<FitShortcut>(user, fit->residuals, options);
}

}  // namespace nadir
