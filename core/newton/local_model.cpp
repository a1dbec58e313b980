#include "core/newton/local_model.hpp"

#include <algorithm>
#include <utility>

#include "trustregion/preconditioners.hpp"

namespace nadir {
namespace {

/// A variable's weight is at most its unit. A slack's may be this many times more, so that idle
/// slacks are the first choice for a basis, and the trust region does not hold them back.
constexpr double kSlackWeightCap = 1e4;
/// The curvature that holds a variable on its bound.
constexpr double kHeldCurvature = 1e25;
/// Curvature above minus this share of the objective's size is never called negative.
constexpr double kFlat = 1e-8;
/// Up to this many variables the curvature is estimated for the log, and found precisely at a stop.
constexpr Index kCheapCurvatureVariables = 150;

/// For a method whose factors do not hold the true Hessian, so that only this search can find a
/// saddle.
constexpr InverseIteration::Effort kSearchWithoutFactors{.most_steps = 300, .least_gain = 1e-6};

}  // namespace

LocalModel::LocalModel(State& state, const Options& options, const Shape& shape)
    : hessian(state, options, shape),
      parts(choose_parts(state, hessian, options)),
      direction(state.form.variables()),
      weights(direction.size()),
      barrier_gradient(direction.size()),
      state_(state),
      diagonal_(direction.size()) {
  system = {&hessian.model(), &diagonal_, &state.jacobian, &weights, &barrier_gradient};
  system.threads = options.threads;
}

double LocalModel::lowest_curvature(const NewtonSystem& of, StepSolver& solver,
                                    InverseIteration::Effort effort) {
  if (!inverse_iteration_)
    inverse_iteration_.emplace(direction.size(), state_.y.size(), state_.form.curved);
  return inverse_iteration_->lowest(of, solver, effort, direction);
}

void LocalModel::update(const Deadline& deadline, bool gauss_newton) {
  const Index curved = state_.form.curved;
  is_gauss_newton = gauss_newton;
  hessian_defined = hessian.update(gauss_newton);
  // A quasi-Newton matrix says little of the size of H.
  const double size = hessian.is_explicit() ? max_norm(values(system.hessian->matrix)) : 1;
  diagonal_.setZero();
  damping_ = 0;
  weights.setConstant(kSlackWeightCap);
  weights.head(curved).setOnes();
  for (Index k = 0; k < state_.z.size(); ++k) {
    const int j = state_.barrier[k].variable;
    const double gap = state_.gaps[k];
    diagonal_[j] += gap > 0 ? state_.z[k] / gap : kHeldCurvature * std::max(1.0, size);
    weights[j] = std::min(weights[j], gap > 0 ? gap : 1 / kHeldCurvature);
  }
  // The solvers may divide by the curvature of a slack.
  auto of_slacks = diagonal_.tail(diagonal_.size() - curved);
  of_slacks = (of_slacks.array() > 0).select(of_slacks, 1 / kHeldCurvature);
  system.reach = std::max(1.0, max_norm(state_.point.x.head(curved)));
  system.flat = std::max(kFlat * state_.form.least_objective(), hessian.relative_noise() * size);
  system.deadline = deadline;
}

void LocalModel::factorise(double mu, bool stationary, double damping) {
  barrier_gradient = state_.gradient;
  state_.barrier.add_gradient(state_.point.x, mu, barrier_gradient);
  system.nearly_stationary = stationary;
  if (damping > damping_) {
    hessian.sharpen();
    diagonal_.head(state_.form.curved).array() += damping - damping_;
    damping_ = damping;
  }
  factors = parts.newton ? parts.newton->factorise(system) : Factors::failed;
  curvature = kUnknown;
  if (factors == Factors::modified && parts.shows_inertia && hessian_defined)
    curvature = parts.newton->negative_curvature(direction);
}

bool LocalModel::factorise_if_definite(const Deadline& deadline, bool gauss_newton) {
  update(deadline, gauss_newton);
  system.may_modify = false;
  factors = parts.newton->factorise(system);
  system.may_modify = true;
  curvature = kUnknown;
  return hessian_defined && factors == Factors::definite;
}

StepSolver* LocalModel::projection(const Vector& diagonal) {
  if (!parts.projection) factors = Factors::failed;
  const NewtonSystem without_hessian{.diagonal = &diagonal,
                                     .jacobian = system.jacobian,
                                     .weights = &weights,
                                     .threads = system.threads};
  return parts.projector().factorise(without_hessian) == Factors::failed ? nullptr
                                                                         : &parts.projector();
}

double LocalModel::estimate_curvature() {
  if (factors != Factors::definite || !parts.shows_inertia || !std::isnan(curvature) ||
      direction.size() > kCheapCurvatureVariables)
    return curvature;
  return lowest_curvature(system, *parts.newton, InverseIteration::kEstimate);
}

void LocalModel::confirm_curvature() {
  if (!hessian_defined || !std::isnan(curvature)) return;
  if (parts.shows_inertia && factors == Factors::definite) {
    // The inertia has shown that no curvature is negative. This finds its size, for the result.
    const bool cheap = direction.size() <= kCheapCurvatureVariables;
    curvature = std::max(
        0.0, lowest_curvature(system, *parts.newton,
                              cheap ? InverseIteration::kThorough : InverseIteration::kEstimate));
    return;
  }
  positive_diagonal(system, preconditioner_diagonal_);
  NewtonSystem truth = system;
  truth.hessian = &hessian.truth();
  if (StepSolver* solver = projection(preconditioner_diagonal_))
    curvature = lowest_curvature(truth, *solver, kSearchWithoutFactors);
}

void LocalModel::collect(Counts& counts) const {
  for (StepSolver* solver :
       {parts.newton.get(), parts.projection.get(), parts.preconditioner.get()}) {
    if (solver == nullptr) continue;
    counts.factorisations += std::exchange(solver->factorisations, 0);
    counts.cg_iterations += std::exchange(solver->cg_iterations, 0);
  }
}

}  // namespace nadir
