#include "core/start/linear_rows.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/iteration/iteration.hpp"
#include "core/start/first_point.hpp"

namespace nadir {
namespace {

/// The barrier keeps this weight, so that the point ends well inside the inequalities.
constexpr double kProjectionMu = 1e-2;
/// Rows that are not met by then are taken to contradict each other.
constexpr int kMostProjectionSteps = 50;

/// Minimise |x - x0|^2 / 2 subject to the bounds and the linear rows of the standard form.
class ProjectionForm final : public Form {
 public:
  ProjectionForm(const StandardForm& standard, const State& state)
      : origin_(state.point.x.head(standard.curved)) {
    curved = standard.curved;
    std::vector<int> sources(curved);  // of each variable, in the standard form
    std::iota(sources.begin(), sources.end(), 0);
    std::vector<Eigen::Triplet<double>> entries;
    for (Index i = 0; i < standard.constraints(); ++i) {
      if (!standard.user.is_linear(standard.user_rows[i])) continue;
      const auto row = static_cast<int>(constraints());
      const int slack = standard.slacks[i];
      slacks.push_back(slack == kAbsent ? kAbsent : static_cast<int>(sources.size()));
      if (slack != kAbsent) sources.push_back(slack);
      offsets_.push_back(state.point.constraints[i]);
      for (Jacobian::InnerIterator entry(state.jacobian, i); entry; ++entry) {
        entries.emplace_back(row, entry.col() < curved ? entry.index() : slacks[row],
                             entry.value());
        offsets_[row] -= entry.value() * state.point.x[entry.col()];
      }
    }
    bounds = {standard.bounds.lower(sources), standard.bounds.upper(sources)};
    matrix_.resize(constraints(), variables());
    matrix_.setFromTriplets(entries.begin(), entries.end());
  }

  bool evaluate(Point& point) override {
    point.objective = (point.x.head(curved) - origin_).squaredNorm() / 2;
    multiply(matrix_, point.x, point.constraints);
    point.constraints += VectorView(offsets_.data(), constraints());
    return std::isfinite(point.objective) && all_finite(point.constraints);
  }
  bool differentiate(const Vector& x, Vector& gradient, Jacobian& /*jacobian*/) override {
    gradient.setZero();
    gradient.head(curved) = x.head(curved) - origin_;
    return true;
  }
  bool find_hessian(const Vector& /*x*/, const Vector& /*y*/,
                    SymmetricMatrix& /*hessian*/) override {
    return true;
  }
  // Both matrices are constant, so they get their values with their pattern.
  void shape_jacobian(Jacobian& jacobian) override { jacobian = matrix_; }
  void shape_hessian(SymmetricMatrix& hessian) override {
    hessian.resize(curved, curved);
    hessian.setIdentity();
  }
  [[nodiscard]] double least_objective() const override { return 1; }

 private:
  Vector origin_;
  Jacobian matrix_;
  std::vector<double> offsets_;
};

/// The first feasible point will do.
class FeasibleGoal final : public Goal {
 public:
  bool is_stationary(const State& /*state*/, const SymmetricMatrix* /*hessian*/) override {
    return false;
  }
  std::optional<Ending> review(const Sighting& sighting) override {
    steps += sighting.step.taken() ? 1 : 0;
    const State& state = sighting.state;
    if (state.residuals.primal <= std::sqrt(kEpsilon) * max_norm(state.point.x))
      return Ending::converged;
    return steps < kMostProjectionSteps ? std::nullopt : std::optional(Ending::stuck);
  }
  [[nodiscard]] double least_mu() const override { return kProjectionMu; }
  [[nodiscard]] double worthwhile_gain() const override { return kInfinity; }

  int steps = 0;
};

}  // namespace

int move_inside_linear_rows(const StandardForm& form, State& state) {
  ProjectionForm projection(form, state);
  if (projection.constraints() == 0) return 0;
  const Options options{.hessian = Hessian::exact};
  Iteration iteration(projection, options, {});
  State& inner = iteration.state;
  inner.load_bounds();
  inner.point.x.head(form.curved) = state.point.x.head(form.curved);
  start_slacks(inner, options.bound_push);
  if (!inner.evaluate(inner.point) || !inner.differentiate()) return 0;
  inner.y.setZero();
  inner.z.setOnes();
  iteration.restart(options.mu_start, false);
  FeasibleGoal goal;
  if (iteration.run(goal, {}).result() == Ending::converged)
    state.point.x.head(form.curved) = inner.point.x.head(form.curved);
  return goal.steps;
}

}  // namespace nadir
