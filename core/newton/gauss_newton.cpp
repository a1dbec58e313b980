#include "core/newton/gauss_newton.hpp"

#include <algorithm>

namespace nadir {
namespace {

/// A step is fast if it leaves less than the first share of the objective, and slow if it leaves
/// more than the second.
constexpr double kFastFit = 0.8;
constexpr double kSlowFit = 0.99;
/// The damping starts at this share of the Hessian's largest entry, and grows by the factor.
constexpr double kFirstDamping = 1e-12;
constexpr double kDampingGrowth = 10;

}  // namespace

void GaussNewton::restart(bool applies) {
  *this = {};
  applies_ = applies;
}

bool GaussNewton::goes_well(double objective) {
  const bool fast = applies_ && objective < kFastFit * objective_;
  was_slow_ = used_ && objective >= kSlowFit * objective_;
  objective_ = objective;
  return used_ = fast;
}

bool GaussNewton::takes_over() { return used_ = applies_ && !was_slow_; }

void GaussNewton::shorten(const State& state, LocalModel& model, NewtonStep& newton, double mu) {
  // A step that has constraints to meet cannot be made short.
  if (state.y.size() > 0) return;
  const auto is_long = [&] {
    return (newton.step.x.cwiseAbs().array() > state.point.x.cwiseAbs().array().max(1)).any();
  };
  const double least = kFirstDamping * max_norm(values(model.hessian.model().matrix));
  damping_ = std::max(least, damping_ / (kDampingGrowth * kDampingGrowth * kDampingGrowth));
  for (; damping_ > 0 && is_long(); damping_ *= kDampingGrowth) {
    model.factorise(mu, false, damping_);
    if (model.factors == Factors::failed || !newton.compute(mu)) return;
  }
}

}  // namespace nadir
