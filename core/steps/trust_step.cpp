#include "core/steps/trust_step.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir {
namespace {

/// The radius at the start of a run. It is in the norm |dx / weights|.
constexpr double kFirstRadius = 1;
/// A step starts with at least the first of these radii, and gives up below the second.
constexpr double kLeastOpeningRadius = 1e-4;
constexpr double kLeastRadius = 1e-14;
// The ratios of the actual to the predicted fall, and what they do to the radius (Byrd, Hribar and
// Nocedal, 1999, section 3.4).
constexpr double kAcceptedRatio = 1e-8;
constexpr double kGoodRatio = 0.3;
constexpr double kExcellentRatio = 0.9;
constexpr double kGoodGrowth = 2;
constexpr double kExcellentGrowth = 7;
constexpr double kShrinkage = 0.3;
/// The conjugate gradients reduce their residual at least this far, and further near a solution.
constexpr double kCoarsestPrecision = 0.01;
constexpr double kFinestPrecision = 1e-6;
/// Conjugate-gradient steps of a fallback. The next Newton step gains more than further ones would.
constexpr Index kMostFallbackSteps = 30;

}  // namespace

TrustStep::TrustStep(const State& state, LocalModel& model, NewtonStep& newton,
                     const BarrierParameter& mu, Point& trial)
    : state_(state), model_(model), newton_(newton), mu_(mu), trial_(trial) {}

void TrustStep::forget() {
  radius_ = kFirstRadius;
  penalty_.forget();
}

void TrustStep::collect(Counts& counts) {
  if (composite_)
    counts.cg_iterations += std::exchange(composite_->conjugate_gradients().iterations, 0);
}

double TrustStep::norm(const Vector& step) const {
  return step.cwiseQuotient(model_.weights).norm();
}

void TrustStep::follow(const Vector& displacement) { radius_ = 2 * norm(displacement); }

void TrustStep::shape_region() {
  const Vector& x = state_.point.x;
  metric_ = model_.weights.cwiseMax(kTiny).cwiseAbs2().cwiseInverse();
  lower_ = mu_.fraction_to_boundary() * (state_.form.bounds.lower - x);
  upper_ = mu_.fraction_to_boundary() * (state_.form.bounds.upper - x);
  model_.barrier_gradient = state_.gradient;
  state_.barrier.add_gradient(x, mu_.value(), model_.barrier_gradient);
}

bool TrustStep::move() {
  ++trials_;
  state_.barrier.hold_inside(state_.point.x, mu_.fraction_to_boundary(), trial_.x);
  return state_.evaluate(trial_);
}

// The shortest step that takes out what the linearised constraints missed.
bool TrustStep::correct(StepSolver& projection) {
  change_ += state_.point.constraints - trial_.constraints;
  if (!(change_.norm() > kFinestPrecision * trial_.constraints.norm())) return false;
  projection.solve_for_dx(zero_, change_, correction_, Accuracy::rough);
  trial_.x += correction_;
  return move();
}

Step TrustStep::take() {
  // Most solves never come here, so the workspace is not made before.
  if (!composite_) {
    composite_ = std::make_unique<ByrdOmojokun>(state_.gradient.size(), state_.y.size());
    change_.resize(state_.y.size());
    correction_ = zero_ = Vector::Zero(state_.gradient.size());
  }
  shape_region();
  StepSolver* projection = model_.projection(metric_);
  if (projection == nullptr) return {};
  StepSolver* preconditioner = model_.parts.preconditioner.get();
  if (preconditioner == nullptr || preconditioner->factorise(model_.system) == Factors::failed)
    preconditioner = projection;
  const Vector& c = state_.point.constraints;
  const double precision =
      std::clamp(state_.residuals.error(), kFinestPrecision, kCoarsestPrecision);
  const Index most_steps = model_.parts.newton ? kMostFallbackSteps : ProjectedCg::kNoLimit;
  const ByrdOmojokun::Task task{model_.system,
                                model_.barrier_gradient,
                                c,
                                metric_,
                                *projection,
                                *preconditioner,
                                lower_,
                                upper_,
                                precision,
                                most_steps};

  Direction& step = newton_.step;
  radius_ = std::max(radius_, kLeastOpeningRadius);
  for (trials_ = 0; radius_ > kLeastRadius;) {
    step.curvature = composite_->step(task, radius_, step.x);
    const double length = norm(step.x);
    if (!std::isfinite(length) || model_.system.deadline.passed()) break;
    multiply(state_.jacobian, step.x, change_);
    const double reduction = 1 - (c + change_).norm() / c.norm();
    const double slope = model_.barrier_gradient.dot(step.x);
    const double predicted =
        -step.curvature / 2 - penalty_.begin(state_.point, {mu_.value(), slope, step.curvature,
                                                            change_, state_.y, step.y});

    const auto reaches = [&](double ratio) {
      return penalty_.accepts(trial_, 1, ratio * std::max(0.0, predicted));
    };
    trial_.x = state_.point.x + step.x;
    const bool accepted =
        move() && (reaches(kAcceptedRatio) || (correct(*projection) && reaches(kAcceptedRatio)));
    if (!accepted) {
      radius_ = kShrinkage * std::min(radius_, length);
      continue;
    }
    if (reaches(kGoodRatio))
      radius_ =
          std::max(radius_, length * (reaches(kExcellentRatio) ? kExcellentGrowth : kGoodGrowth));
    step.y = composite_->conjugate_gradients().multipliers() - state_.y;
    newton_.complete(mu_.value());
    return {.kind = StepKind::trust_region,
            .length = 1,
            .trials = trials_,
            .promised_reduction = reduction};
  }
  return {.trials = trials_};
}

}  // namespace nadir
