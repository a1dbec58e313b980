#include "core/iteration/barrier_parameter.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir {
namespace {

/// The fraction to the boundary is 1 - mu, within these limits.
constexpr double kLeastFraction = 0.95;
constexpr double kLeastRemainder = 1e-8;
/// The residuals make progress by falling below this share of the worst of the last few.
constexpr double kProgress = 0.9999;
/// mu never exceeds this, nor this many times the first average gap.
constexpr double kLargestMu = 1e5;
constexpr double kLargestMuOverGap = 1e3;
/// On turning monotone, mu is this share of the average gap.
constexpr double kHeldShare = 0.8;
/// mu falls at most this far below the gap, until the residuals are smaller than this too.
constexpr double kFastestFall = 0.01;

/// A barrier problem is solved once its residuals are this many times mu.
constexpr double kSolved = 10;
// Waltz et al., section 3.5: a barrier problem that took few iterations lets mu fall further.
constexpr int kFewIterations = 3;
constexpr double kQuickFall = 0.01;
constexpr double kSlowFall = 0.2;

// lambda = 0.1 min(0.05 (1 - rho) / rho, 2)^3, where rho is the least t z over the average.
double centrality_share(const State& state) {
  const double rho = state.gaps.cwiseProduct(state.z).minCoeff() / state.residuals.average_gap;
  return 0.1 * std::pow(std::min(0.05 * (1 - rho) / rho, 2.0), 3);
}

double root_mean_square(const Vector& vector) {
  return vector.norm() / std::sqrt(static_cast<double>(std::max<Index>(1, vector.size())));
}

}  // namespace

void BarrierParameter::restart(double mu, MuFormula formula) {
  *this = {};
  formula_ = formula;
  mu_ = mu;
  monotone_ = formula == MuFormula::monotone;
}

void BarrierParameter::convert(double factor) {
  mu_ /= factor;
  errors_ = 0;
}

double BarrierParameter::fraction_to_boundary() const {
  return std::clamp(1 - mu_, kLeastFraction, 1 - kLeastRemainder);
}

void BarrierParameter::hold(const State& state) {
  if (std::exchange(monotone_, true)) return;
  mu_ = std::min(largest_, kHeldShare * state.residuals.average_gap);
  iterations_at_mu_ = 0;
}

void BarrierParameter::watch_progress(const State& state) {
  const double error = root_mean_square(state.dual_residual) +
                       root_mean_square(state.point.constraints) + state.residuals.average_gap;
  if (errors_ == 0)
    largest_ = std::min(kLargestMu, std::max(mu_, kLargestMuOverGap * state.residuals.average_gap));
  if (errors_ >= kMemory && error > kProgress * std::ranges::max(recent_errors_))
    return hold(state);
  recent_errors_[errors_++ % kMemory] = error;
  monotone_ = false;
}

void BarrierParameter::lower_if_solved(const State& state, double least) {
  const Residuals& residuals = state.residuals;
  const double scale =
      residuals.complementarity > 0 ? residuals.complementarity / state.complementarity(0) : 1;
  while (mu_ > least && std::max({residuals.dual, residuals.primal,
                                  scale * state.complementarity(mu_)}) <= kSolved * mu_) {
    const bool quick = iterations_at_mu_ > 0 && iterations_at_mu_ < kFewIterations;
    mu_ *= quick ? kQuickFall : kSlowFall;
    iterations_at_mu_ = 0;
  }
  ++iterations_at_mu_;
}

void BarrierParameter::choose(const State& state, double least, NewtonStep* newton) {
  if (state.z.size() == 0) {
    mu_ = least;
    return;
  }
  if (formula_ != MuFormula::monotone) watch_progress(state);
  if (monotone_ || newton == nullptr) {
    lower_if_solved(state, least);
  } else {
    const double gap = state.residuals.average_gap;
    const double share =
        formula_ == MuFormula::probe ? std::pow(newton->probe() / gap, 3) : centrality_share(state);
    const double least_share = std::min(kFastestFall, state.residuals.error());
    mu_ = std::min(largest_, gap * std::max(least_share, std::min(share, 1.0)));
  }
  mu_ = std::max(least, mu_);
}

}  // namespace nadir
