#include "core/newton/barrier_parameter.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir {
namespace {

/// The fraction to the boundary is 1 - mu, but at least this, and at most 1 - sqrt(epsilon).
constexpr double kLeastFraction = 0.95;
/// On turning monotone, mu is this share of the average t z (Nocedal, Waechter and Waltz, 2009).
constexpr double kHeldShare = 0.8;
/// mu is at least this share of the average t z, or the residuals' size times it if that is less.
constexpr double kFastestFall = 0.01;

/// A barrier problem is solved once its residuals are this many times mu.
constexpr double kSolved = 10;
// Waltz et al., section 3.5: a barrier problem that took few iterations lets mu fall further.
constexpr int kFewIterations = 3;
constexpr double kQuickFall = 0.01;
constexpr double kSlowFall = 0.2;

// Luksan, Matonoha and Vlcek (2004), formula (19): mu is lambda times the average t z, with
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
  return std::clamp(1 - mu_, kLeastFraction, 1 - std::sqrt(kEpsilon));
}

// The residuals make progress while they are below the largest of the last few.
void BarrierParameter::watch_progress(const State& state) {
  const double error = root_mean_square(state.dual_residual) +
                       root_mean_square(state.point.constraints) + state.residuals.average_gap;
  if (errors_ < kMemory || error < std::ranges::max(recent_errors_)) {
    recent_errors_[errors_++ % kMemory] = error;
    monotone_ = false;
  } else if (!std::exchange(monotone_, true)) {
    mu_ = kHeldShare * state.residuals.average_gap;
    iterations_at_mu_ = 0;
  }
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
    // Mehrotra's rule is the cube of the share of t z that a step towards mu = 0 would leave.
    const double share = formula_ == MuFormula::probe || newton->has_definite_factors()
                             ? std::pow(newton->probe() / gap, 3)
                             : centrality_share(state);
    const double least_share = std::min(kFastestFall, state.residuals.error());
    mu_ = gap * std::max(least_share, std::min(share, 1.0));
  }
  mu_ = std::max(least, mu_);
}

}  // namespace nadir
