#include "core/verdict/terrain.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

namespace nadir {
namespace {

/// A probe is corrected at most this often.
constexpr int kMostProbeCorrections = 8;
/// Falling entries are told by the slopes at this length, where even x^8 has one above rounding.
constexpr double kSiftLength = 0.25;

}  // namespace

Terrain::Terrain(UserProblem& user, const Claim& claim, const Rows& rows, bool of_violation)
    : base(claim.x),
      sizes(claim.x.cwiseAbs().cwiseMax(claim.units.cwiseMin(1))),
      user_(user),
      claim_(claim),
      rows_(rows),
      of_violation_(of_violation),
      sign_(user.shape.maximize ? -1 : 1),
      face_(user, rows, sizes, !of_violation),
      multipliers_(sign_ * claim.multipliers.constraints),
      values_(user.constraints(face_.rows())),
      row_sizes_(values_.size()) {
  for (Index k = 0; const int i : face_.rows()) row_sizes_[k++] = rows.size(i).size();
  // The gradient of the violation is that of a Lagrangian with these multipliers and no objective.
  if (of_violation) multipliers_ = -rows.excess.cwiseSign().cwiseProduct(claim.row_weights);
  base_height = height();
  find_pressures();
}

// At the problem's x: g - J^T y, and the sum of the magnitudes of its terms.
void Terrain::find_slopes(Vector& slopes, Vector& terms) {
  user_.find_derivatives();
  slopes = (of_violation_ ? 0 : sign_) * user_.gradient;
  terms = slopes.cwiseAbs();
  for (Index k = 0; const auto [row, column] : user_.jacobian_entries()) {
    const double force = multipliers_[row] * user_.jacobian[k++];
    slopes[column] -= force;
    terms[column] += std::abs(force);
  }
}

// The height presses on a bound if its entry of g - J^T y points outwards, and is more than what
// the terms of that entry leave by cancelling. Likewise on a row, if its y has a share in an entry.
void Terrain::find_pressures() {
  Vector slopes;
  Vector terms;
  find_slopes(slopes, terms);
  descent = of_violation_ ? -1 * slopes : -sign_ * user_.gradient;
  descent = descent.array().isFinite().select(descent.cwiseProduct(sizes.cwiseAbs2()), 0);

  const double least = kResting * max_norm(terms.cwiseProduct(sizes));
  const Bounds& bounds = user_.variable_bounds;
  pressed_variables_.resize(base.size());
  for (Index j = 0; j < base.size(); ++j) {
    const double inwards = bounds.nearer(j, base[j]) == bounds.lower[j] ? 1 : -1;
    pressed_variables_[j] =
        bounds.pinned(j) || (face_.rests(j) && inwards * slopes[j] * sizes[j] > least);
    resting_ += face_.rests(j) ? 1 : 0;
  }
  for (const int i : face_.rows()) {
    const bool is_equation = user_.constraint_bounds.pinned(i);
    pressed_rows_.push_back(is_equation ||
                            std::abs(multipliers_[i]) * rows_.size(i).size() > least);
    resting_ += is_equation ? 0 : 1;
  }
}

bool Terrain::make_ray(const Vector& direction, bool releases, Ray& ray) {
  const Bounds& bounds = user_.variable_bounds;
  ray.direction = direction;
  for (Index j = 0; j < base.size(); ++j) {
    const bool outwards = (bounds.nearer(j, base[j]) == bounds.lower[j]) == (direction[j] < 0);
    if (bounds.pinned(j) || (pressed_variables_[j] && !releases) || (face_.rests(j) && outwards))
      ray.direction[j] = 0;
  }
  const double given = max_norm(ray.direction.cwiseQuotient(sizes));
  if (!std::isnormal(given)) return false;
  ray.direction /= given;

  face_.find_rates(ray.direction, ray.rates);
  for (Index k = 0; const int i : face_.rows()) {
    const Bounds& limits = user_.constraint_bounds;
    const bool outwards = (limits.nearer(i, values_[k]) == limits.lower[i]) == (ray.rates[k] < 0);
    const bool kept = limits.pinned(i) || outwards || (pressed_rows_[k] && !releases);
    if (kept) ray.rates[k] = 0;
    ++k;
  }
  return true;
}

bool Terrain::project(Ray& ray) {
  face_.find_rates(ray.direction, misses_);
  misses_ = ray.rates - misses_;
  face_.move(misses_, ray.direction, Accuracy::refined);
  const double left = max_norm(ray.direction.cwiseQuotient(sizes));
  ray.direction /= left;
  ray.rates /= left;
  return left > std::sqrt(kEpsilon);
}

// A gain that a little more violation buys is no gain. Twice its price |y| is charged for it, which
// is enough even where a constraint has no gradient at the answer, as x^2 <= 0.
double Terrain::height() const {
  double sum = of_violation_ ? 0 : sign_ * user_.objective;
  for (Index i = 0; i < user_.shape.constraints; ++i) {
    if (user_.stated_bounds.is_free(i)) continue;
    if (!std::isfinite(user_.constraints[i])) return kInfinity;
    const double excess = std::abs(user_.stated_bounds.excess(i, user_.constraints[i]));
    const double more = excess - std::abs(rows_.excess[i]);
    if (of_violation_) sum += claim_.row_weights[i] * excess;
    if (of_violation_ || more <= 0) continue;
    const RowSize size = rows_.size(i);
    if (more > kCancelled * size.terms + size.rounding()) return kInfinity;
    sum += 2 * std::abs(multipliers_[i]) * more;
  }
  return std::isfinite(user_.objective) ? sum : kInfinity;
}

// Returns the largest miss of a target, relative to the row's size.
double Terrain::evaluate(Vector& point) {
  point = point.cwiseMax(user_.variable_bounds.lower).cwiseMin(user_.variable_bounds.upper);
  user_.x = point;
  user_.find_values();
  misses_.resize(targets_.size());
  for (Index k = 0; k < misses_.size(); ++k)
    misses_[k] = targets_[k] - user_.constraints[face_.rows()[k]];
  return max_norm(misses_.cwiseQuotient(row_sizes_));
}

// The chord method, with the Jacobian of the claim.
double Terrain::correct(Vector& point, bool may_estimate) {
  if (!all_finite(point)) return kInfinity;
  double miss = evaluate(point);
  if (!all_finite(misses_)) return kInfinity;
  if (may_estimate && miss > kEpsilon) {
    // Meeting the targets would change the objective by y^T misses, to first order. Only a point
    // that may be lower is worth the corrections.
    const double estimate =
        sign_ * user_.objective + multipliers_(std::span(face_.rows())).dot(misses_);
    if (estimate >= base_height - margin) return estimate;
  }
  for (int count = 0; count < kMostProbeCorrections && miss > kEpsilon; ++count) {
    face_.move(misses_, point, Accuracy::rough);  // The next one corrects its error.
    const double last = miss;
    miss = evaluate(point);
    if (!(miss < last / 2) || !all_finite(misses_)) break;
  }
  return height();
}

double Terrain::probe(const Ray& ray, double length, Vector& point) {
  point = base + length * ray.direction;
  for (Index j = 0; j < base.size() && ray.is_geometric; ++j)
    if (base[j] != 0) point[j] = base[j] * std::exp(length * ray.direction[j] / base[j]);
  targets_ = values_ + length * ray.rates;
  return correct(point, !of_violation_);
}

// One variable that falls, as -x^4 does, is hidden in a direction that also moves many that rise.
// The slopes at a point along that direction tell them apart. Where variables are coupled, the rest
// is sifted again, as long as that halves it.
Vector Terrain::falling_entries(const Vector& direction) {
  const Bounds& bounds = user_.variable_bounds;
  Vector step = kSiftLength * direction;
  for (Index j = 0; j < base.size(); ++j)
    if (pressed_variables_[j]) step[j] = 0;
  face_.clear_held(step);
  Vector slopes;
  Vector terms;
  for (Index count = (step.array() != 0).count(), before = 2 * count;
       count > 0 && 2 * count <= before;) {
    user_.x = (base + step).cwiseMax(bounds.lower).cwiseMin(bounds.upper);
    user_.find_values();
    if (!std::isfinite(user_.objective) || !all_finite(user_.constraints)) return 0 * step;
    find_slopes(slopes, terms);
    step = ((user_.x - base).cwiseProduct(slopes).array() < 0).select(step, 0);
    before = std::exchange(count, (step.array() != 0).count());
  }
  return step;
}

double Terrain::boundary(const Ray& ray) const {
  const Bounds& bounds = user_.variable_bounds;
  double length = kInfinity;
  for (Index j = 0; j < base.size(); ++j)
    if (const double rate = ray.direction[j]; rate != 0)
      length = std::min(length, ((rate < 0 ? bounds.lower : bounds.upper)[j] - base[j]) / rate);
  return length;
}

double Terrain::span(const Ray& ray) const {
  return 1 / max_norm(ray.direction.cwiseQuotient(sizes.cwiseMax(claim_.units).cwiseMax(1)));
}

double Terrain::settle(Vector& point) {
  targets_ = values_;
  return correct(point, false);
}

double Terrain::move_base(Vector point) {
  targets_ = values_;
  for (Index k = 0; k < targets_.size(); ++k)
    targets_[k] = user_.constraint_bounds.nearer(face_.rows()[k], values_[k]);
  const double gain = base_height - correct(point, false);
  if (gain > 0) {
    base = point;
    base_height -= gain;
    values_ = targets_;
  }
  return gain;
}

}  // namespace nadir
